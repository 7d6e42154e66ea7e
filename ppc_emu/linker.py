"""Gives an object file's sections their addresses and fills in its relocations.

A symbol that the file calls but does not define is an extern, and gets one of the harness's stubs.
"""

import re
from collections.abc import Container
from functools import partial

from ppc_emu import layout
from ppc_emu.assembly.expressions import quote
from ppc_emu.image import Extern, Linked
from ppc_emu.objects import BRANCH, HALVES, HERE, NEAR_BRANCH, ObjectFile, Relocation, Section, Segment, Value
from ppc_emu.runtime import REGISTER_ROUTINE, UNSUPPORTED_ROUTINE, register_routines
from semantics.symbols import extern_behind
from semantics.text.errors import InputError
from semantics.values import wrap

_EXTERN_NAME = re.compile(r"[A-Za-z_][A-Za-z0-9_]*")
_OFFSET_TABLE = "_GLOBAL_OFFSET_TABLE_"
_BLRL = bytes.fromhex("4e800021")
_MAX_ALIAS_DEPTH = 50


def link(file: ObjectFile, externs: Container[str]) -> Linked:
    """`externs` are known to be externs, whatever else their names may mean to a compiler."""
    return _Linker(file, externs).link()


class _Linker:
    def __init__(self, file: ObjectFile, externs: Container[str]) -> None:
        self._file = file
        self._declared = externs
        self._text, self._constants, self._data = bytearray(), bytearray(), bytearray()
        self._places: dict[Section, tuple[bytearray, int, int]] = {}
        """For each section: the memory that it lies in, its offset there, and its address."""
        self._symbols: dict[str, int] = {}
        self._aliases: dict[tuple[str, int | None], int] = {}
        self._stubs: dict[tuple[str, int | None], int] = {}
        self._externs: list[Extern] = []
        self._offset_table: dict[int, int] = {}
        self._offset_table_at = 0
        self._routines: dict[str, int] = {}

    def link(self) -> Linked:
        file = self._file
        self._symbols = self._place(file)
        for relocation in file.relocations:
            self._fill(relocation)
        indirect = {
            self._places[section][2] + offset: count for section, offset, count in file.indirect_calls
        }
        for name, value in file.aliases.items():
            if len(value.terms) == 1 and value.terms[0][1] == 1 and value.terms[0][0] in self._symbols:
                self._symbols[name] = self._symbols[value.terms[0][0]] + value.constant
        text, constants, data = bytes(self._text), bytes(self._constants), bytes(self._data)
        return Linked(text, constants, data, self._symbols, tuple(self._externs), indirect)

    def _place(self, file: ObjectFile) -> dict[str, int]:
        """Lays the file's sections out, and gives the addresses of its labels."""
        for section in sorted(file.sections, key=lambda section: section.segment is not Segment.SMALL_DATA):
            self._append(section)
        return {name: self._places[section][2] + offset for name, (section, offset) in file.labels.items()}

    def _append(self, section: Section) -> int:
        memory, start, limit = self._data, layout.DATA, layout.MAX_DATA_BYTES
        if section.segment is Segment.TEXT:
            memory, start, limit = self._text, layout.TEXT, layout.CODE_END - layout.TEXT - layout.PAGE
        elif section.segment is Segment.CONSTANTS:
            memory, start = self._constants, layout.CONSTANTS
        offset = layout.align(len(memory), max(section.alignment, 4))
        if offset + len(section.data) > limit:
            what = "code" if section.segment is Segment.TEXT else "data"
            raise self._file.error(None, f"the {what} is larger than the limit of {limit >> 20} MiB")
        memory += bytes(offset - len(memory)) + section.data
        self._places[section] = (memory, offset, start + offset)
        return start + offset

    def _fill(self, relocation: Relocation) -> None:
        section, offset, field, value, origin, _ = relocation
        memory, start, address = self._places[section]
        start, address = start + offset, address + offset
        number = self._evaluate(value, relocation, 0)
        word = int.from_bytes(memory[start : start + field.size])
        if field is BRANCH or field is NEAR_BRANCH:
            number = wrap(number - address)
            if number % 4:
                raise self._file.error(origin, "the branch target is not aligned to 4 bytes")
            if not field.low <= number <= field.high:
                reach = "32 MiB" if field is BRANCH else "32 KiB"
                raise self._file.error(
                    origin, f"the branch goes {abs(number):,} bytes, but reaches only {reach}"
                )
        elif value.modifier in HALVES:
            number = HALVES[value.modifier](number)
        else:
            if value.modifier == "got":
                number = self._offset_table_entry(number)
            elif value.modifier:
                number -= layout.SMALL_DATA_BASE
                if value.modifier == "sda21":
                    word = word & ~(31 << 16) | 13 << 16
            number = wrap(number)
            if not field.low <= number <= field.high:
                raise self._file.error(origin, f"{number} does not fit in {field.mask.bit_count()} bits")
        memory[start : start + field.size] = (word & ~field.mask | number & field.mask).to_bytes(field.size)

    def _offset_table_address(self) -> int:
        """Position-independent code finds the table by calling the `blrl` before it, so it is code."""
        if not self._offset_table_at:
            entries = sum([relocation.value.modifier == "got" for relocation in self._file.relocations])
            table = Section(Segment.TEXT, 4, bytearray(_BLRL + bytes(4 + 4 * entries)))
            self._offset_table_at = self._append(table) + 4
        return self._offset_table_at

    def _offset_table_entry(self, address: int) -> int:
        offset = self._offset_table.setdefault(address, 4 + 4 * len(self._offset_table))
        start = self._offset_table_address() + offset - layout.TEXT
        self._text[start : start + 4] = (address % 2**32).to_bytes(4)
        return offset

    def _evaluate(self, value: Value, use: Relocation, depth: int) -> int:
        number = value.constant
        for name, times in value.terms:
            address = self._symbols.get(name)
            number += times * (self._resolve(name, use, depth) if address is None else address)
        return number

    def _resolve(self, name: str, use: Relocation, depth: int) -> int:
        """The value of a symbol that is not a label."""
        if name == HERE:
            return self._places[use.section][2] + use.offset
        if name in self._file.aliases:
            if depth > _MAX_ALIAS_DEPTH:
                raise self._file.error(use.origin, f"{quote(name)} is defined in terms of itself")
            key = (name, use.arguments)
            if key not in self._aliases:
                self._aliases[key] = wrap(self._evaluate(self._file.aliases[name], use, depth + 1))
            return self._aliases[key]
        if use.arguments is None and name not in self._declared:
            if name == _OFFSET_TABLE:
                return self._offset_table_address()
            if name == "_SDA_BASE_":
                return layout.SMALL_DATA_BASE
            if REGISTER_ROUTINE.fullmatch(name):
                self._routines = self._routines or self._place(register_routines())
                return self._routines[name]
            self._check_could_be_extern(name, use)
            if spelled := extern_behind(name):
                return self._stub(spelled[0], use._replace(arguments=spelled[1]))
        return self._stub(name, use)

    def _check_could_be_extern(self, name: str, use: Relocation) -> None:
        if use.field is NEAR_BRANCH or not _EXTERN_NAME.fullmatch(name):
            raise self._unknown_label(name, use)
        if UNSUPPORTED_ROUTINE.fullmatch(name):
            raise self._file.error(
                use.origin, f"{quote(name)} belongs to the compiler's support library, which is not supported"
            )
        if use.field is not BRANCH and not self._file.indirect_calls:
            raise self._file.error(
                use.origin,
                f"unknown symbol {quote(name)}; if it is an external function, give --extern NAME=COUNT",
            )

    def _unknown_label(self, name: str, use: Relocation) -> InputError:
        return self._file.error(use.origin, f"unknown label {quote(name.partition(':')[0])}")

    def _stub(self, name: str, use: Relocation) -> int:
        key = (name, use.arguments)
        if key not in self._stubs:
            if not _EXTERN_NAME.fullmatch(name):
                raise self._unknown_label(name, use)
            if len(self._stubs) == layout.MAX_EXTERNS:
                raise self._file.error(use.origin, f"there are more than {layout.MAX_EXTERNS:,} externs")
            self._stubs[key] = layout.STUBS + layout.STUB_BYTES * len(self._stubs)
            self._externs.append(Extern(*key, partial(self._file.error, use.origin)))
        return self._stubs[key]
