"""Reads assembly text into an object file, in one pass.

Generated programs share most of their lines, so a line that is one instruction is kept with its word.
What is neither known nor fits a template is encoded in batches, because a call to Keystone has a fixed cost.
"""

from functools import lru_cache, partial
from typing import NamedTuple

from ppc_emu.assembly.directives import Builder
from ppc_emu.assembly.encoding import Unencodable, encode
from ppc_emu.assembly.expressions import Malformed
from ppc_emu.assembly.instructions import parse_instruction
from ppc_emu.assembly.lines import Directive, Inputs, Label, Line, Mnemonic, blank_block_comments, parse_line
from ppc_emu.assembly.references import Reference
from ppc_emu.assembly.templates import word_of
from ppc_emu.objects import InputsComment, ObjectFile, Section, Segment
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


def _remember(line: str, known: _Known) -> None:
    if len(_known) >= _CACHED_LINES:
        _known.clear()
    _known[line] = known


class _Reader:
    def __init__(self, file: ObjectFile) -> None:
        self._file = file
        self._builder = Builder(file)
        self._pending: list[_Pending] = []
        self._comments: list[tuple[Inputs, int]] = []
        """Those that wait for the next instruction, with their lines."""

    def read(self, text: str) -> ObjectFile:
        builder = self._builder
        section = self._cached_lines_go_to()
        try:
            for number, line in enumerate(blank_block_comments(text).split("\n")):
                if section and (known := _known.get(line)):
                    word, reference, arguments = known
                    if self._comments:
                        self._place_comments(section, len(section.data))
                    if reference:
                        builder.line = number
                        builder.references.add(section, reference, number, arguments)
                    section.data += word
                elif section and not self._comments and (summed := word_of(line)):
                    section.data += summed
                    _remember(line, _Known(summed, None, None))
                else:
                    builder.line = number
                    self._read_line(line)
                    section = self._cached_lines_go_to()
        except Malformed as problem:
            raise self._file.error((builder.line, problem.column), str(problem)) from None
        code = [each for each in self._file.sections if each.segment is Segment.TEXT and each.data]
        for last in code[-1:]:
            self._place_comments(last, len(last.data) - 1)
        self._encode_pending()
        builder.references.resolve()
        builder.symbols.finish()
        return self._file

    def _cached_lines_go_to(self) -> Section | None:
        """Nowhere if the file's own symbols may change what a line means, or if it would be an error."""
        sections, section = self._builder.sections, self._builder.sections.current
        if not section or len(section.data) % 4 or section in sections.only_zeros:
            return None
        return None if self._builder.symbols.change_lines else section

    def _read_line(self, text: str) -> None:
        short, builder = len(text) <= _CACHED_LENGTH, self._builder
        line = _parse_short_line(text) if short else parse_line(text)
        for statement in line.statements:
            if isinstance(statement, Mnemonic):
                self._add_instruction(statement, line, text if short and len(line.statements) == 1 else None)
            elif isinstance(statement, Label):
                builder.symbols.define(*statement, builder.sections.current)
            elif isinstance(statement, Directive):
                builder.apply(statement)
            else:
                self._comments.append((statement, builder.line))

    def _place_comments(self, section: Section, offset: int) -> None:
        for (names, column), line in self._comments:
            self._file.inputs.append(InputsComment(names, (line, column), section, offset))
        self._comments.clear()

    def _add_instruction(self, written: Mnemonic, line: Line, cache_as: str | None) -> None:
        builder = self._builder
        section, column = builder.sections.current, written.name.column
        spelling, reference = parse_instruction(written.name, written.operands, builder.symbols)
        if section is None:
            raise Malformed(
                'this section is not loaded; code belongs in .text or a section with "ax"', column
            )
        if section in builder.sections.only_zeros:
            raise Malformed("this section can hold only zeros", column)
        if builder.symbols.change_lines:
            cache_as = None
        offset = len(section.data)
        if offset % 4:
            raise Malformed("the instruction is not aligned to 4 bytes", column)
        if self._comments:
            self._place_comments(section, offset)
        if reference:
            builder.references.add(section, reference, builder.line, line.arguments)
        elif line.arguments is not None:
            self._file.indirect_calls.append((section, offset + 4, line.arguments))
            cache_as = None
        section.data += b"\0\0\0\0"
        origin = (builder.line, column)
        self._pending.append(_Pending(spelling, section, offset, origin, cache_as, reference, line.arguments))
        if len(self._pending) == _BATCH:
            self._encode_pending()

    def _encode_pending(self) -> None:
        try:
            words = encode([pending.spelling for pending in self._pending])
        except Unencodable as failure:
            origin = self._pending[failure.index].origin
            raise self._file.error(origin, "this instruction cannot be encoded with these operands") from None
        for word, pending in zip(words, self._pending, strict=True):
            pending.section.data[pending.offset : pending.offset + 4] = word
            if pending.cache_as:
                _remember(pending.cache_as, _Known(word, pending.reference, pending.arguments))
        self._pending.clear()
