"""Reads a relocatable ELF object for 32-bit big-endian PowerPC."""

import struct
from functools import partial
from io import BytesIO
from typing import NamedTuple

from elftools.common.exceptions import ELFError
from elftools.construct import ConstructError
from elftools.elf.constants import SH_FLAGS
from elftools.elf.elffile import ELFFile

from ppc_emu.assembly.expressions import quote
from ppc_emu.layout import MAX_DATA_BYTES
from ppc_emu.objects import (
    BRANCH,
    HALF,
    HERE,
    NEAR_BRANCH,
    SIGNED,
    WORD,
    Field,
    ObjectFile,
    Relocation,
    Section,
    Segment,
    Value,
    segment_of,
)
from semantics.text.errors import InputError


class _Kind(NamedTuple):
    field: Field
    modifier: str = ""
    relative: bool = False
    uses_addend: bool = True


_SIGNED_HALF = HALF._replace(high=0x7FFF)
_KINDS = {
    1: _Kind(WORD),  # R_PPC_ADDR32
    3: _Kind(HALF),  # R_PPC_ADDR16
    4: _Kind(HALF, "l"),  # R_PPC_ADDR16_LO
    5: _Kind(HALF, "h"),  # R_PPC_ADDR16_HI
    6: _Kind(HALF, "ha"),  # R_PPC_ADDR16_HA
    10: _Kind(BRANCH),  # R_PPC_REL24
    11: _Kind(NEAR_BRANCH),  # R_PPC_REL14
    12: _Kind(NEAR_BRANCH),  # R_PPC_REL14_BRTAKEN
    13: _Kind(NEAR_BRANCH),  # R_PPC_REL14_BRNTAKEN
    14: _Kind(_SIGNED_HALF, "got"),  # R_PPC_GOT16
    18: _Kind(BRANCH, uses_addend=False),  # R_PPC_PLTREL24, whose addend tells a linker what r30 holds
    23: _Kind(BRANCH),  # R_PPC_LOCAL24PC
    24: _Kind(WORD),  # R_PPC_UADDR32
    26: _Kind(WORD, relative=True),  # R_PPC_REL32
    32: _Kind(_SIGNED_HALF, "sdarel"),  # R_PPC_SDAREL16
    109: _Kind(SIGNED, "sda21"),  # R_PPC_EMB_SDA21
    249: _Kind(_SIGNED_HALF, relative=True),  # R_PPC_REL16
    250: _Kind(HALF, "l", relative=True),  # R_PPC_REL16_LO
    251: _Kind(HALF, "h", relative=True),  # R_PPC_REL16_HI
    252: _Kind(HALF, "ha", relative=True),  # R_PPC_REL16_HA
}
_NO_RELOCATION = 0

# pyelftools takes 30 microseconds for an entry, and an object has thousands: these tables are read directly.
_SYMBOL = struct.Struct(">IIIBxH")
_RELOCATION = struct.Struct(">IIi")
_UNDEFINED, _ABSOLUTE, _COMMON = 0, 0xFFF1, 0xFFF2
_MAX_ALIGNMENT = 2**16
_MAX_NAME_BYTES = 2**16


class _Header(NamedTuple):
    name: str
    type: str
    flags: int
    offset: int
    size: int
    link: int
    info: int
    alignment: int


def read_elf(content: bytes, filename: str) -> ObjectFile:
    return _Reader(content, ObjectFile(partial(_error, filename))).read()


def _error(filename: str, _origin: tuple[int, int] | None, problem: str) -> InputError:
    return InputError(f"{filename}: {problem}")


class _Reader:
    def __init__(self, content: bytes, file: ObjectFile) -> None:
        self._content = content
        self._file = file
        self._sections: dict[int, Section] = {}
        self._bytes_left = 2 * MAX_DATA_BYTES
        """Sections and names may overlap in a damaged file, so its size does not bound theirs."""

    def read(self) -> ObjectFile:
        headers = self._headers()
        for index, header in enumerate(headers):
            self._add_section(index, header)
        table = next((header for header in headers if header.type == "SHT_SYMTAB"), None)
        if table is None or table.link >= len(headers):
            raise self._file.error(None, "the object has no symbol table")
        symbols = self._symbols(table, self._bytes(headers[table.link]))
        for header in headers:
            if header.type in ("SHT_RELA", "SHT_REL") and header.info in self._sections:
                self._add_relocations(header, symbols)
        return self._file

    def _headers(self) -> list[_Header]:
        if not self._content.startswith(b"\x7fELF"):
            raise self._file.error(
                None, "this is not an ELF object" if self._content else "the file is empty"
            )
        try:
            elf = ELFFile(BytesIO(self._content))
            if elf["e_machine"] != "EM_PPC" or elf.elfclass != 32 or elf.little_endian:
                order = "little" if elf.little_endian else "big"
                found = f"{elf.elfclass}-bit {order}-endian {elf.get_machine_arch()}"
                raise self._file.error(None, f"the object is for {found}, not 32-bit big-endian PowerPC")
            if elf["e_type"] != "ET_REL":
                raise self._file.error(None, "this is not a relocatable object; compile with -c")
            # `iter_sections` would also parse what the sections hold, and trust the sizes in them.
            size, start = elf.structs.Elf_Shdr.sizeof(), elf["e_shoff"]
            entries = [
                elf.structs.Elf_Shdr.parse(self._content[at : at + size])
                for at in range(start, start + size * elf.num_sections(), size)
            ]
            names_at = entries[elf.get_shstrndx()]["sh_offset"]
        except (ELFError, ConstructError, LookupError, TypeError, OverflowError):
            raise self._damaged("its headers cannot be read") from None
        fields = ("sh_type", "sh_flags", "sh_offset", "sh_size", "sh_link", "sh_info", "sh_addralign")
        return [
            _Header(self._name(self._content, names_at + entry["sh_name"]), *[entry[f] for f in fields])
            for entry in entries
        ]

    def _add_section(self, index: int, header: _Header) -> None:
        writable, executable = header.flags & SH_FLAGS.SHF_WRITE, header.flags & SH_FLAGS.SHF_EXECINSTR
        segment = segment_of(header.name, writable=bool(writable), executable=bool(executable))
        if segment and header.flags & SH_FLAGS.SHF_ALLOC:
            data = self._zeros(header.size) if header.type == "SHT_NOBITS" else self._bytes(header)
            self._sections[index] = self._new_section(segment, header.alignment, data)

    def _new_section(self, segment: Segment, alignment: int, data: bytes) -> Section:
        if alignment.bit_count() > 1 or alignment > _MAX_ALIGNMENT:
            raise self._file.error(None, f"an alignment of {alignment} bytes is not supported")
        self._file.sections.append(Section(segment, alignment, bytearray(data)))
        return self._file.sections[-1]

    def _symbols(self, table: _Header, names: bytes) -> list[str]:
        """Defines the symbols, and gives the name under which each is known."""
        file, keys = self._file, []
        entries = self._entries(table, _SYMBOL)
        # Local symbols come first and may share a name. Backwards, a global one gets to keep it.
        for index, (name_at, value, size, _, home) in reversed(list(enumerate(entries))):
            name = self._name(names, name_at)
            if not name or name == HERE or name in file.labels or name in file.absolutes:
                name = f"{name}:{index}"
            if home == _ABSOLUTE or index == 0:
                file.absolutes[name] = value
            elif home == _COMMON:
                file.labels[name] = (self._new_section(Segment.DATA, value, self._zeros(size)), 0)
            elif home in self._sections:
                file.labels[name] = (self._sections[home], value)
            elif home != _UNDEFINED:
                name = f"{name}:{index}"
            keys.append(name)
        return keys[::-1]

    def _add_relocations(self, header: _Header, symbols: list[str]) -> None:
        if header.type == "SHT_REL":
            raise self._file.error(None, "relocations without addends are not supported")
        section = self._sections[header.info]
        for offset, info, addend in self._entries(header, _RELOCATION):
            index, number = divmod(info, 256)
            if number == _NO_RELOCATION:
                continue
            if index >= len(symbols):
                raise self._damaged("a relocation names no symbol")
            if number not in _KINDS:
                problem = f"the relocation of type {number} against {quote(symbols[index])} is not supported"
                raise self._file.error(None, problem)
            field, modifier, relative, uses_addend = _KINDS[number]
            if field is SIGNED:
                offset -= offset % 4  # assemblers differ on whether this one points at the word or its half
            if offset + field.size > len(section.data):
                raise self._damaged("a relocation lies outside its section")
            terms = ((symbols[index], 1), (HERE, -1)) if relative else ((symbols[index], 1),)
            value = Value(addend * uses_addend, terms, modifier)
            self._file.relocations.append(Relocation(section, offset, field, value))

    def _entries(self, table: _Header, entry: struct.Struct) -> list[tuple[int, ...]]:
        if table.size % entry.size:
            raise self._damaged(f"the table {quote(table.name)} ends within an entry")
        return list(entry.iter_unpack(self._bytes(table)))

    def _name(self, table: bytes, start: int) -> str:
        end = table.find(b"\0", start, start + _MAX_NAME_BYTES)
        if end < 0:
            raise self._damaged("a name lies outside its table")
        self._spend(end - start)
        return table[start:end].decode("ascii", errors="replace")

    def _bytes(self, header: _Header) -> bytes:
        if header.offset + header.size > len(self._content):
            raise self._damaged(f"the section {quote(header.name)} lies outside the file")
        self._spend(header.size)
        return self._content[header.offset : header.offset + header.size]

    def _zeros(self, size: int) -> bytes:
        self._spend(size)
        return bytes(size)

    def _spend(self, size: int) -> None:
        self._bytes_left -= size
        if self._bytes_left < 0:
            raise self._file.error(None, f"the data is larger than the limit of {MAX_DATA_BYTES >> 20} MiB")

    def _damaged(self, problem: str) -> InputError:
        return self._file.error(None, f"the object is damaged or cut off: {problem}")
