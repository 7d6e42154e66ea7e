"""What directives do: they choose the section, define symbols and lay out data."""

import re

from ppc_emu.assembly.expressions import CONTROLS, SYMBOL, Malformed, parse_expression, quote
from ppc_emu.assembly.lines import Directive, Operand
from ppc_emu.assembly.references import Reference, References, fitted
from ppc_emu.assembly.sections import Sections
from ppc_emu.assembly.symbols import Symbols
from ppc_emu.layout import MAX_DATA_BYTES
from ppc_emu.objects import BYTE, DOUBLE_WORD, HALF, WORD, Field, ObjectFile, Section, Segment

_IGNORED = re.compile(
    r"\.(local|hidden|protected|internal|extern|type|size|file|ident|machine|loc"
    r"|gnu_attribute|abiversion|addrsig|addrsig_sym|cfi_\w+)"
)
_NOT_IGNORED = re.compile(r'"?(vle|pwr[2x]?)"?|.?gnu_indirect_function.?|STT_GNU_IFUNC', re.IGNORECASE)
"""Operands with which `.machine` or `.type` would change what the code means."""
_INTEGERS = {".byte": BYTE}
_INTEGERS |= dict.fromkeys((".short", ".hword", ".word", ".2byte"), HALF)
_INTEGERS |= dict.fromkeys((".long", ".int", ".4byte"), WORD)
_INTEGERS |= dict.fromkeys((".quad", ".8byte"), DOUBLE_WORD)
_STRINGS, _SPACES = (".ascii", ".asciz", ".string"), (".zero", ".space", ".skip")
_ONLY_DATA = {*_INTEGERS, *_STRINGS, *_SPACES, ".align", ".p2align", ".balign", ".uleb128", ".sleb128"}
"""What can be passed over in a section that is not loaded."""
_STRING = re.compile(r'"((?:[^"\\]|\\.)*+)"')
_ESCAPE = re.compile(rb"\\(?:([0-9]{1,3})|[xX]([0-9a-fA-F]*)|(.))")
_NOP = bytes.fromhex("60000000")
_MAX_ALIGNMENT_BITS = 16


class Builder:
    """An object file under construction."""

    def __init__(self, file: ObjectFile) -> None:
        self.file = file
        self.line = 0
        self.sections = Sections(file)
        self.symbols = Symbols(file, self.sections)
        self.references = References(file, self.symbols)
        self._padding = 0

    def apply(self, directive: Directive) -> None:
        (written, column), operands = directive
        sections, section = self.sections, self.sections.current
        match name := written.lower(), operands:
            case ".type" | ".machine", [*_, last] if _NOT_IGNORED.fullmatch(last.text):
                raise _unsupported(directive)
            case ".text" | ".data" | ".bss", []:
                sections.enter(Operand(name, column))
            case ".globl" | ".global" | ".weak", [_, *_]:
                self.file.exported.update(map(_symbol, operands))
            case ".section" | ".pushsection", [named, *options]:
                if name == ".pushsection":
                    sections.push()
                sections.enter(named, options)
            case _ if _IGNORED.fullmatch(name):
                pass
            case ".popsection", []:
                sections.pop(column)
            case ".previous", []:
                sections.go_back(column)
            case ".set" | ".equ", [symbol, value]:
                self.symbols.set(self.line, *symbol, *value)
            case ".comm" | ".lcomm", [symbol, size, *alignment] if len(alignment) < 2:
                self._common(name, symbol, size, *alignment)
            case _ if section:
                start = len(section.data)
                self._lay_out(section, directive)
                if (
                    section in sections.only_zeros
                    and section.data.count(0, start) < len(section.data) - start
                ):
                    raise Malformed("this section can hold only zeros", column)
            case _ if name not in _ONLY_DATA:
                raise _unsupported(directive)

    def _lay_out(self, section: Section, directive: Directive) -> None:
        (written, column), operands = directive
        number = self.symbols.number
        match name := written.lower(), operands:
            case _ if name in _INTEGERS:
                for operand in operands:
                    self._integer(section, _INTEGERS[name], operand)
            case _, [_, *_] if name in _STRINGS:
                for operand in operands:
                    section.data += _string(operand) + b"\0" * (name != ".ascii")
            case _, [size, *fill] if name in _SPACES and len(fill) < 2:
                byte = number(*fill[0], -128, 255) & 0xFF if fill else 0
                self._pad(section, number(*size, 0, MAX_DATA_BYTES), byte, column)
            case ".align" | ".p2align", [bits, *rest] if len(rest) < 3:
                self._align(section, 1 << number(*bits, 0, _MAX_ALIGNMENT_BITS), column, *rest)
            case ".balign", [size, *rest] if len(rest) < 3:
                self._align(section, self._power_of_two(size), column, *rest)
            case _:
                raise _unsupported(directive)

    def _common(self, name: str, symbol: Operand, size: Operand, alignment: Operand | None = None) -> None:
        section, length = self.sections.add(Segment.DATA), self.symbols.number(*size, 0, MAX_DATA_BYTES)
        usual = 8 if name == ".lcomm" else min(16, 1 << max(length - 1, 0).bit_length())
        section.alignment = self._power_of_two(alignment) if alignment else usual
        self.symbols.define(_symbol(symbol), symbol.column, section)
        self._pad(section, length, 0, size.column)

    def _integer(self, section: Section, field: Field, operand: Operand) -> None:
        expr, modifier = parse_expression(*operand)
        number = 0
        if type(bound := self.symbols.bind(expr, operand.column)) is int:
            number = fitted(bound, field, modifier, operand.column)
        elif section in self.sections.only_zeros:
            raise Malformed("this section can hold only zeros", operand.column)
        else:
            self.references.add(section, Reference(field, expr, modifier, operand.column), self.line)
        section.data += (number & field.mask).to_bytes(field.size)

    def _align(self, section: Section, size: int, column: int, *options: Operand) -> None:
        if options and not options[-1].text:
            raise Malformed("an operand is missing", options[-1].column)
        fill = self.symbols.number(*options[0], -128, 255) & 0xFF if options and options[0].text else None
        most = self.symbols.number(*options[1], 0, MAX_DATA_BYTES) if options[1:] else 0
        section.alignment = max(section.alignment, size)
        start, gap = len(section.data), -len(section.data) % size
        if not gap or 0 < most < gap:
            return
        self._pad(section, gap, fill or 0, column)
        if section.segment is Segment.TEXT and fill is None and gap % 4 == 0:
            # GNU `as` jumps over more than four no-ops.
            jump = (0x4800_0000 | gap).to_bytes(4) if gap > 16 else b""
            section.data[start:] = jump + _NOP * ((gap - len(jump)) // 4)

    def _pad(self, section: Section, size: int, byte: int, column: int) -> None:
        self._padding += size
        if self._padding > MAX_DATA_BYTES:
            raise Malformed(f"the data is larger than the limit of {MAX_DATA_BYTES >> 20} MiB", column)
        section.data += bytes([byte]) * size

    def _power_of_two(self, operand: Operand) -> int:
        size = self.symbols.number(*operand, 1, 1 << _MAX_ALIGNMENT_BITS)
        if size.bit_count() != 1:
            raise Malformed("an alignment must be a power of two", operand.column)
        return size


def _unsupported(directive: Directive) -> Malformed:
    return Malformed(
        f"the directive {quote(directive.name.text)} is unknown or not supported in this form;"
        " assemble the file with GNU as and give the .o",
        directive.name.column,
    )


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
        return bytes([(CONTROLS | {"v": 11}).get(chr(character[0]), character[0])])
    if octal:  # GNU `as` takes 8 and 9 for octal digits too
        return bytes([sum(int(chr(digit)) << 3 * place for place, digit in enumerate(octal[::-1])) & 0xFF])
    return bytes([int(b"0" + hexadecimal[-2:], 16)])
