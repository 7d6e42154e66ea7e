"""Gives an object file's sections their addresses and fills in its relocations.

A symbol that the file calls but does not define is an extern, and gets one of the harness's stubs.
"""

import re
from collections.abc import Container
from functools import cache, partial

from ppc_emu import layout
from ppc_emu.assembly.expressions import quote
from ppc_emu.image import Extern, Linked, undefined_variable
from ppc_emu.objects import (
    BRANCH,
    HALVES,
    HERE,
    NEAR_BRANCH,
    Field,
    ObjectFile,
    Relocation,
    Section,
    Segment,
    Value,
)
from ppc_emu.runtime import SUPPLIED_ROUTINE, UNSUPPORTED_ROUTINE, supplied_routines
from semantics.symbols import extern_behind
from semantics.text.errors import InputError
from semantics.values import wrap

_EXTERN_NAME = re.compile(r"[A-Za-z_][A-Za-z0-9_]*")
_OFFSET_TABLE = "_GLOBAL_OFFSET_TABLE_"
_BLRL = bytes.fromhex("4e800021")
_BASE_REGISTER = Field(4, 31 << 16, 0, 0)
_LOADS_AND_STORES = range(32, 56)


def link(file: ObjectFile, externs: Container[str]) -> Linked:
    """`externs` are known to be externs, whatever else their names may mean to a compiler."""
    return _Linker(file, externs).link()


@cache
def _linked_routines() -> Linked:
    """Their branches are relative, so they run wherever they are put."""
    return link(supplied_routines(), ())


class _Linker:
    def __init__(self, file: ObjectFile, externs: Container[str]) -> None:
        self._file = file
        self._declared = externs
        self._text, self._constants, self._data = bytearray(), bytearray(), bytearray()
        self._places: dict[Section, tuple[bytearray, int, int]] = {}
        """For each section: the memory that it lies in, its offset there, and its address."""
        self._symbols: dict[str, int] = {}
        self._pointed_to: set[int] = set()
        self._stubs: dict[tuple[str, int | None], int] = {}
        self._externs: list[Extern] = []
        self._offset_table: dict[int, int] = {}
        self._offset_table_at = 0
        self._routines_at = 0

    def link(self) -> Linked:
        file = self._file
        for section in sorted(file.sections, key=lambda section: section.segment is not Segment.SMALL_DATA):
            self._append(section)
        self._symbols = {name: self._places[home][2] + offset for name, (home, offset) in file.labels.items()}
        for relocation in file.relocations:
            self._fill(relocation)
        indirect = {
            self._places[section][2] + offset: count for section, offset, count in file.indirect_calls
        }
        text, constants, data = bytes(self._text), bytes(self._constants), bytes(self._data)
        externs, pointed_to = tuple(self._externs), tuple(sorted(self._pointed_to))
        return Linked(text, constants, data, self._symbols, externs, indirect, pointed_to)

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
        number = self._evaluate(value, relocation)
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
                    _BASE_REGISTER.fill(memory, start, 13 << 16)
            number = wrap(number)
            if not field.low <= number <= field.high:
                raise self._file.error(origin, f"{number} does not fit in {field.mask.bit_count()} bits")
        field.fill(memory, start, number)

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

    def _evaluate(self, value: Value, use: Relocation) -> int:
        number = value.constant
        for name, times in value.terms:
            address = self._symbols.get(name)
            number += times * (self._resolve(name, use) if address is None else address)
        return number

    def _resolve(self, name: str, use: Relocation) -> int:
        """The value of a symbol that is not a label."""
        if name == HERE:
            return self._places[use.section][2] + use.offset
        if name in self._file.absolutes:
            return self._file.absolutes[name]
        if use.arguments is None and name not in self._declared:
            if name == _OFFSET_TABLE:
                return self._offset_table_address()
            if name == "_SDA_BASE_":
                return layout.SMALL_DATA_BASE
            if SUPPLIED_ROUTINE.fullmatch(name):
                return self._routine(name)
            self._check_could_be_extern(name, use)
            if spelled := extern_behind(name):
                return self._stub(spelled[0], use._replace(arguments=spelled[1]))
        return self._stub(name, use)

    def _routine(self, name: str) -> int:
        routines = _linked_routines()
        if not self._routines_at:
            self._routines_at = self._append(Section(Segment.TEXT, 4, bytearray(routines.text)))
        return self._routines_at + routines.symbols[name] - layout.TEXT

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
        if use.field not in (BRANCH, NEAR_BRANCH):
            if _is_access(use):
                raise self._file.error(use.origin, undefined_variable(name))
            self._pointed_to.add((self._stubs[key] - layout.STUBS) // layout.STUB_BYTES)
        return self._stubs[key]


def _is_access(use: Relocation) -> bool:
    """Is it the displacement of a load or a store?"""
    section, offset, field, value, _, _ = use
    if section.segment is not Segment.TEXT or field.mask != 0xFFFF or value.modifier == "got":
        return False
    return section.data[offset - offset % 4] >> 2 in _LOADS_AND_STORES
