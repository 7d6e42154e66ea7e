"""Reads assembly text into an object file, in one pass.

Generated programs share most of their lines, so a line that is one instruction is kept with its word.
The others are encoded in batches, because each call to Keystone has a fixed cost.
"""

from functools import lru_cache, partial
from typing import NamedTuple

from ppc_emu.assembly.directives import Builder
from ppc_emu.assembly.encoding import Unencodable, encode
from ppc_emu.assembly.expressions import Malformed
from ppc_emu.assembly.instructions import Reference, parse_instruction
from ppc_emu.assembly.lines import Directive, Label, Line, Mnemonic, blank_block_comments, parse_line
from ppc_emu.objects import ObjectFile, Section
from semantics.text.errors import InputError, error_at

_CACHED_LINES = 50_000
_CACHED_LENGTH = 60
_BATCH = 2000


class _Known(NamedTuple):
    word: bytes
    reference: Reference | None
    arguments: int | None


class _Pending(NamedTuple):
    spelling: str
    section: Section
    offset: int
    origin: tuple[int, int]
    cache_as: str | None
    reference: Reference | None
    arguments: int | None


_known: dict[str, _Known] = {}
_parse_short_line = lru_cache(maxsize=2_000)(parse_line)


def read_assembly(text: str, filename: str) -> ObjectFile:
    if not text.strip():
        raise InputError(f"{filename}:1:1: the file is empty")
    return _Reader(ObjectFile(partial(_error, filename, text))).read(text)


def _error(filename: str, text: str, origin: tuple[int, int] | None, problem: str) -> InputError:
    line, column = origin or (0, 0)
    start = len(text) - len(text.split("\n", line)[-1])
    return error_at(filename, text, start + column, problem)


class _Reader:
    def __init__(self, file: ObjectFile) -> None:
        self._file = file
        self._builder = Builder(file)
        self._pending: list[_Pending] = []

    def read(self, text: str) -> ObjectFile:
        builder = self._builder
        data = self._cached_lines_go_to()
        try:
            for number, line in enumerate(blank_block_comments(text).split("\n")):
                known = _known.get(line)
                if known and data is not None:
                    if known.reference and builder.section:
                        builder.line = number
                        builder.refer(builder.section, known.reference, known.arguments)
                    data += known.word
                else:
                    builder.line = number
                    self._read_line(line)
                    data = self._cached_lines_go_to()
        except Malformed as problem:
            raise self._file.error((builder.line, problem.column), str(problem)) from None
        self._encode_pending()
        return self._file

    def _cached_lines_go_to(self) -> bytearray | None:
        """Nowhere if the file's own constants may change what a line means, or if it would be an error."""
        section = self._builder.section
        return section.data if section and not self._builder.constants and not len(section.data) % 4 else None

    def _read_line(self, text: str) -> None:
        short = len(text) <= _CACHED_LENGTH
        line = _parse_short_line(text) if short else parse_line(text)
        for statement in line.statements:
            if isinstance(statement, Mnemonic):
                alone = short and len(line.statements) == 1 and not self._builder.constants
                self._add_instruction(statement, line, text if alone else None)
            elif isinstance(statement, Label):
                self._builder.define(*statement)
            elif isinstance(statement, Directive):
                self._builder.apply(statement)
            elif self._file.inputs is None:
                self._file.inputs = statement.names

    def _add_instruction(self, written: Mnemonic, line: Line, cache_as: str | None) -> None:
        section, column = self._builder.section, written.name.column
        spelling, reference = parse_instruction(written.name, written.operands, self._builder.constants)
        if section is None:
            raise Malformed(
                'this section is not loaded; code belongs in .text or a section with "ax"', column
            )
        offset = len(section.data)
        if offset % 4:
            raise Malformed("the instruction is not aligned to 4 bytes", column)
        if reference:
            self._builder.refer(section, reference, line.arguments)
        elif line.arguments is not None:
            self._file.indirect_calls.append((section, offset + 4, line.arguments))
            cache_as = None
        section.data += b"\0\0\0\0"
        origin = (self._builder.line, column)
        self._pending.append(_Pending(spelling, section, offset, origin, cache_as, reference, line.arguments))
        if len(self._pending) == _BATCH:
            self._encode_pending()

    def _encode_pending(self) -> None:
        try:
            words = encode([pending.spelling for pending in self._pending])
        except Unencodable as failure:
            origin = self._pending[failure.index].origin
            raise self._file.error(origin, "this instruction cannot be encoded with these operands") from None
        if len(_known) >= _CACHED_LINES:
            _known.clear()
        for word, pending in zip(words, self._pending, strict=True):
            pending.section.data[pending.offset : pending.offset + 4] = word
            if pending.cache_as:
                _known[pending.cache_as] = _Known(word, pending.reference, pending.arguments)
        self._pending.clear()
