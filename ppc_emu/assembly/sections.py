"""Which section a line goes to, and with what flags GNU `as` makes it."""

import re
from collections.abc import Sequence

from ppc_emu.assembly.expressions import Malformed, quote
from ppc_emu.assembly.lines import Operand
from ppc_emu.objects import ObjectFile, Section, Segment, segment_of

_USUAL_FLAGS = [
    (re.compile(r"\.text(\..*)?|\.init|\.fini"), "ax"),
    (re.compile(r"\.(s?data|s?bss|tdata|tbss|(pre)?init_array|fini_array)(\..*)?|\.data1|\.got"), "aw"),
    (re.compile(r"\.(rodata|sdata2|sbss2)(\..*)?|\.rodata1"), "a"),
]
_ONLY_ZEROS = re.compile(r"\.(s?bss|tbss)(\..*)?")
_NAME = re.compile(r'[\w.$+-]+|"[\w.$+-]+"', re.ASCII)
_FLAGS = re.compile(r'"[awxeoGMRST]*"')


def _usual_flags(name: str) -> set[str]:
    return next((set(usual) for names, usual in _USUAL_FLAGS if names.fullmatch(name)), set())


class Sections:
    """`current` is `None` in a section that no run needs, as for debugging."""

    def __init__(self, file: ObjectFile) -> None:
        self._file = file
        self._by_name: dict[tuple[str, ...], Section | None] = {
            (name,): self.add(segment)
            for name, segment in ((".text", Segment.TEXT), (".data", Segment.DATA), (".bss", Segment.DATA))
        }
        self._made_as: dict[tuple[str, ...], tuple[set[str], str]] = {}
        self.only_zeros = {file.sections[-1]}
        self.current: Section | None = file.sections[0]
        self._previous: list[Section | None] = []
        """One section, or none before the first change."""
        self._pushed: list[tuple[Section | None, list[Section | None]]] = []

    def add(self, segment: Segment) -> Section:
        self._file.sections.append(Section(segment))
        return self._file.sections[-1]

    def enter(self, name: Operand, options: Sequence[Operand] = ()) -> None:
        if not _NAME.fullmatch(name.text):
            raise Malformed(f"expected a section's name, not {quote(name.text)}", name.column)
        if options and not _FLAGS.fullmatch(options[0].text):
            raise Malformed(f'expected flags such as "ax", not {quote(options[0].text)}', options[0].column)
        flags, kind, *rest = [*[option.text for option in options], "", ""]
        # A group or a unique number makes another section of the same name.
        key = (name.text.strip('"'), *filter(None, rest["M" in flags :]))
        letters = set(flags) & set("awxGMS")
        if key not in self._by_name:
            self._by_name[key], self._made_as[key] = self._new(key[0], letters, kind[1:]), (letters, kind)
        first_letters, first_kind = self._made_as.get(key, (set(), ""))
        # GNU `as` passes over other flags only for a section that it knows by name.
        may_differ = _usual_flags(key[0]) and not {"M", "S"} & {*letters, *first_letters}
        if not may_differ and (
            letters not in (set(), first_letters) or kind[1:] not in ("", first_kind[1:] or "progbits")
        ):
            raise Malformed(f"the section {quote(key[0])} was made with other flags", name.column)
        self.current, self._previous = self._by_name[key], [self.current]

    def _new(self, name: str, flags: set[str], kind: str) -> Section | None:
        usual = _usual_flags(name)
        # Flags that fit the name are completed, and others replace its own.
        if flags <= usual.union("MS" if name.count(".") > 1 else ""):
            flags = usual
        segment = segment_of(name, writable="w" in flags, executable="x" in flags)
        if not segment or "a" not in flags:
            return None
        section = self.add(segment)
        if kind == "nobits" or (not kind and _ONLY_ZEROS.fullmatch(name)):
            self.only_zeros.add(section)
        return section

    def push(self) -> None:
        self._pushed.append((self.current, self._previous))

    def pop(self, column: int) -> None:
        if not self._pushed:
            raise Malformed("there is no `.pushsection` to go back from", column)
        self.current, self._previous = self._pushed.pop()

    def go_back(self, column: int) -> None:
        if not self._previous:
            raise Malformed("there is no previous section", column)
        self.current, self._previous = self._previous[0], [self.current]
