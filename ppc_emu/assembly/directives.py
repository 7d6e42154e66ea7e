"""What directives do: they choose the section, define symbols and lay out data."""

import re

from ppc_emu.assembly.expressions import SYMBOL, Malformed, check_range, parse_constant, parse_value, quote
from ppc_emu.assembly.instructions import Operand, Reference
from ppc_emu.assembly.lines import Directive
from ppc_emu.layout import MAX_DATA_BYTES
from ppc_emu.objects import (
    BYTE,
    DOUBLE_WORD,
    HALF,
    HERE,
    WORD,
    Field,
    ObjectFile,
    Relocation,
    Section,
    Segment,
    Value,
    segment_of,
)

_IGNORED = re.compile(
    r"\.(globl|global|local|weak|hidden|protected|internal|extern|type|size|file|ident|machine|loc"
    r"|gnu_attribute|abiversion|addrsig|addrsig_sym|cfi_\w+)"
)
_INTEGERS = {".byte": BYTE}
_INTEGERS |= dict.fromkeys((".short", ".hword", ".word", ".2byte"), HALF)
_INTEGERS |= dict.fromkeys((".long", ".int", ".4byte"), WORD)
_INTEGERS |= dict.fromkeys((".quad", ".8byte"), DOUBLE_WORD)
_USUAL_FLAGS = {"text": "ax", "rodata": "a", "sdata2": "a"}
_USUAL_FLAGS |= dict.fromkeys(("data", "bss", "sdata", "sbss", "got2"), "aw")
_STRING = re.compile(r'"((?:[^"\\]|\\.)*+)"')
_ESCAPE = re.compile(rb"\\(?:([0-7]{1,3})|[xX]([0-9a-fA-F]+)|(.))")
_CONTROLS = bytes.maketrans(b"bfnrtv", b"\b\f\n\r\t\v")
_NOP = bytes.fromhex("60000000")
_MAX_ALIGNMENT_BITS = 16


class Builder:
    """An object file under construction. `section` is `None` in one that no run needs, as for debugging."""

    def __init__(self, file: ObjectFile) -> None:
        self.file = file
        self.line = 0
        self.constants: dict[str, int] = {}
        self.section: Section | None = None
        self._sections: dict[str, Section | None] = {}
        self._previous: Section | None = None
        self._pushed: list[tuple[Section | None, Section | None]] = []
        self._numeric_labels: dict[int, int] = {}
        self._padding = 0
        self._enter(".text")

    def define(self, name: str, column: int) -> None:
        if name[0].isdigit():
            number = int(name)
            self._numeric_labels[number] = self._numeric_labels.get(number, 0) + 1
            name = self._numeric_label(f"{number}b")
        self._check_new(name, column)
        if self.section:
            self.file.labels[name] = (self.section, len(self.section.data))

    def refer(self, section: Section, reference: Reference, arguments: int | None = None) -> None:
        """The next bytes of `section` depend on `reference`."""
        field, value, column = reference
        for name, _ in value.terms:
            if name[0].isdigit():
                value = self._with_numeric_labels(value)
                break
        origin = (self.line, column)
        self.file.relocations.append(Relocation(section, len(section.data), field, value, origin, arguments))

    def apply(self, directive: Directive) -> None:
        match name := directive.name.text.lower(), directive.operands:
            case _ if _IGNORED.fullmatch(name):
                pass
            case ".text" | ".data" | ".bss", []:
                self._enter(name)
            case ".section" | ".pushsection", [section, *rest]:
                if name == ".pushsection":
                    self._pushed.append((self.section, self._previous))
                self._enter(section.text.strip('"'), rest[0].text if rest else None)
            case ".popsection", [] if self._pushed:
                self.section, self._previous = self._pushed.pop()
            case ".previous", []:
                self.section, self._previous = self._previous, self.section
            case ".set" | ".equ", [symbol, value]:
                self._set(symbol, value)
            case ".comm" | ".lcomm", [symbol, size, *alignment] if len(alignment) < 2:
                self._common(symbol, size, *alignment)
            case _ if self.section:
                self._lay_out(self.section, directive)

    def _lay_out(self, section: Section, directive: Directive) -> None:
        (written, column), operands = directive
        match name := written.lower(), operands:
            case _ if name in _INTEGERS:
                for operand in operands:
                    self._integer(section, _INTEGERS[name], operand)
            case ".ascii" | ".asciz" | ".string", _:
                for operand in operands:
                    section.data += _string(operand) + b"\0" * (name != ".ascii")
            case ".zero" | ".space" | ".skip", [size, *fill] if len(fill) < 2:
                byte = self._number(fill[0], -128, 255) & 0xFF if fill else 0
                self._pad(section, self._number(size, 0, MAX_DATA_BYTES), byte, column)
            case ".align" | ".p2align", [bits, *rest] if len(rest) < 3:
                self._align(section, 1 << self._number(bits, 0, _MAX_ALIGNMENT_BITS), column, *rest)
            case ".balign", [size, *rest] if len(rest) < 3:
                self._align(section, self._power_of_two(size), column, *rest)
            case _:
                raise Malformed(
                    f"the directive {quote(written)} is unknown or not supported in this form;"
                    " assemble the file with GNU as and give the .o",
                    column,
                )

    def _enter(self, name: str, flags: str | None = None) -> None:
        if name not in self._sections:
            if flags is None:
                flags = _USUAL_FLAGS.get(name.removeprefix(".").partition(".")[0], "")
            segment = segment_of(name, writable="w" in flags, executable="x" in flags)
            self._sections[name] = self._add_section(segment) if segment and "a" in flags else None
        self.section, self._previous = self._sections[name], self.section

    def _add_section(self, segment: Segment) -> Section:
        self.file.sections.append(Section(segment))
        return self.file.sections[-1]

    def _check_new(self, name: str, column: int) -> None:
        if name in self.file.labels or name in self.file.aliases or name == HERE:
            raise Malformed(f"{quote(name)} is already defined", column)

    def _numeric_label(self, reference: str) -> str:
        """`1b` is the latest `1:` and `1f` the next. Each definition gets a name that no symbol can have."""
        number = int(reference[:-1])
        return f"{number}:{self._numeric_labels.get(number, 0) + (reference[-1] == 'f')}"

    def _with_numeric_labels(self, value: Value) -> Value:
        terms = [(self._numeric_label(name) if name[0].isdigit() else name, n) for name, n in value.terms]
        return value._replace(terms=tuple(terms))

    def _set(self, symbol: Operand, operand: Operand) -> None:
        name = _symbol(symbol)
        value = self._with_numeric_labels(parse_value(*operand, self.constants))
        if value.modifier:
            raise Malformed("a symbol's value cannot have a modifier", operand.column)
        if value.terms and self.file.aliases.get(name) == value:
            return
        if value.terms or name not in self.constants:
            self._check_new(name, symbol.column)
        if not value.terms:
            self.constants[name] = check_range(value.constant, operand.column, -(2**63), 2**64 - 1)
            # A use that comes before the first definition means that one.
            self.file.aliases.setdefault(name, value)
            return
        here = f"{HERE}:{name}"
        if self.section:
            self.file.labels[here] = (self.section, len(self.section.data))
        terms = [(here if term == HERE else term, times) for term, times in value.terms]
        self.file.aliases[name] = value._replace(terms=tuple(terms))

    def _common(self, symbol: Operand, size: Operand, alignment: Operand | None = None) -> None:
        self._check_new(_symbol(symbol), symbol.column)
        section = self._add_section(Segment.DATA)
        section.alignment = self._power_of_two(alignment) if alignment else 8
        self.file.labels[symbol.text] = (section, 0)
        self._pad(section, self._number(size, 0, MAX_DATA_BYTES), 0, size.column)

    def _integer(self, section: Section, field: Field, operand: Operand) -> None:
        value = parse_value(*operand, self.constants)
        number = 0
        if value.terms or value.modifier:
            self.refer(section, Reference(field, value, operand.column))
        else:
            number = check_range(value.constant, operand.column, field.low, field.high)
        section.data += (number & field.mask).to_bytes(field.size)

    def _align(self, section: Section, size: int, column: int, *options: Operand) -> None:
        fill, most = [*[option if option.text else None for option in options], None, None][:2]
        section.alignment = max(section.alignment, size)
        start, gap = len(section.data), -len(section.data) % size
        if most and gap > self._number(most, 0, MAX_DATA_BYTES):
            return
        self._pad(section, gap, self._number(fill, -128, 255) & 0xFF if fill else 0, column)
        if section.segment is Segment.TEXT and not fill and gap % 4 == 0:
            # GNU `as` jumps over more than four no-ops.
            jump = (0x4800_0000 | gap).to_bytes(4) if gap > 16 else b""
            section.data[start:] = jump + _NOP * ((gap - len(jump)) // 4)

    def _pad(self, section: Section, size: int, byte: int, column: int) -> None:
        self._padding += size
        if self._padding > MAX_DATA_BYTES:
            raise Malformed(f"the data is larger than the limit of {MAX_DATA_BYTES >> 20} MiB", column)
        section.data += bytes([byte]) * size

    def _number(self, operand: Operand, low: int, high: int) -> int:
        return parse_constant(*operand, self.constants, low, high)

    def _power_of_two(self, operand: Operand) -> int:
        size = self._number(operand, 1, 1 << _MAX_ALIGNMENT_BITS)
        if size.bit_count() != 1:
            raise Malformed("an alignment must be a power of two", operand.column)
        return size


def _symbol(operand: Operand) -> str:
    if not re.fullmatch(SYMBOL, operand.text):
        raise Malformed(f"expected a symbol, not {quote(operand.text)}", operand.column)
    return operand.text


def _string(operand: Operand) -> bytes:
    found = _STRING.fullmatch(operand.text)
    if not found:
        raise Malformed(f"expected a string, not {quote(operand.text)}", operand.column)
    return _ESCAPE.sub(_unescape, found[1].encode(errors="replace"))


def _unescape(escape: re.Match[bytes]) -> bytes:
    octal, hexadecimal, character = escape.groups()
    if character:
        return character.translate(_CONTROLS)
    return bytes([(int(octal, 8) if octal else int(hexadecimal, 16)) & 0xFF])
