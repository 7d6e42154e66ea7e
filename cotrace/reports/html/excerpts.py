"""The parts of texts, diffs and traces that are worth a place on the page, however long the whole is."""

from collections.abc import Iterator, Sequence
from difflib import SequenceMatcher
from itertools import zip_longest
from typing import NamedTuple

from cotrace.reports.finding import states_its_inputs
from cotrace.results import Finding
from semantics.text.errors import printable, shorten

_MOST_LINES = 400
_MOST_CHARACTERS = 40_000
_LONGEST_LINE = 2000
_DIFFABLE_LINES = 1000
_DIFF_CONTEXT = 5
_TRACE_CONTEXT = 12


class Excerpt(NamedTuple):
    lines: list[str]
    omitted: int


class DiffRow(NamedTuple):
    kind: str
    """`same`, `removed`, `added`, or `gap` for a remark on what is left out."""
    text: str


class TraceRow(NamedTuple):
    number: int
    expected: str
    actual: str
    is_first_difference: bool


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"


def clip(text: str) -> str:
    return printable(shorten(text, _LONGEST_LINE).expandtabs(2))


def excerpt(text: str) -> Excerpt:
    return _first_lines(text.splitlines())


def _first_lines(lines: Sequence[str]) -> Excerpt:
    shown: list[str] = []
    room = _MOST_CHARACTERS
    for line in lines[:_MOST_LINES]:
        shown.append(clip(line))
        room -= len(shown[-1])
        if room <= 0:
            break
    return Excerpt(shown, len(lines) - len(shown))


def diff(before: str, after: str) -> list[DiffRow]:
    """Empty if the texts have the same lines."""
    rows = list(_diff_rows(before.splitlines(), after.splitlines()))
    lines, omitted = _first_lines([row.text for row in rows])
    shown = [DiffRow(row.kind, line) for row, line in zip(rows, lines, strict=False)]
    return [*shown, DiffRow("gap", "the diff goes on")] if omitted else shown


def _diff_rows(old: list[str], new: list[str]) -> Iterator[DiffRow]:
    if old == new:
        return
    # difflib is quadratic, so it gets only a window, which opens at the first change.
    first = next(index for index, (left, right) in enumerate(zip_longest(old, new)) if left != right)
    start = max(0, first - _DIFF_CONTEXT)
    end = start + _DIFFABLE_LINES
    is_partial = max(len(old), len(new)) > end
    old, new = old[start:end], new[start:end]
    hunks = list(SequenceMatcher(None, old, new).get_grouped_opcodes(_DIFF_CONTEXT))
    if is_partial and len(hunks) > 1 and hunks[-1][-1][0] != "equal":
        hunks.pop()  # what differs at the window's edge may only have moved beyond it
    for hunk in hunks:
        if skipped := start + hunk[0][1]:
            yield DiffRow("gap", f"from line {skipped + 1:,}")
        for tag, old_start, old_end, new_start, new_end in hunk:
            for line in old[old_start:old_end]:
                yield DiffRow("same" if tag == "equal" else "removed", line)
            if tag != "equal":
                yield from (DiffRow("added", line) for line in new[new_start:new_end])
    if is_partial:
        yield DiffRow("gap", "the rest is too long to compare")


def trace_rows(finding: Finding) -> list[TraceRow]:
    """From shortly before the first difference. A finding holds only a few lines after it."""
    if finding.first_difference is None:
        return []
    start = max(0, finding.first_difference - _TRACE_CONTEXT)
    pairs = zip_longest(finding.expected[start:], finding.actual[start:], fillvalue="")
    return [
        TraceRow(index + 1, clip(expected), clip(actual), index == finding.first_difference)
        for index, (expected, actual) in enumerate(pairs, start)
    ]


def stimulus(finding: Finding) -> dict[str, str]:
    if states_its_inputs(finding):
        return {}
    inputs = ", ".join(f"{name} = {value}" for name, value in finding.inputs.items())
    return {"Inputs": clip(inputs), "Replies": clip(", ".join(map(str, finding.replies)))}


def command(finding: Finding) -> str | None:
    """All of it or nothing, because a command that is cut would do something else."""
    return finding.reproduce if len(finding.reproduce) <= _MOST_CHARACTERS else None
