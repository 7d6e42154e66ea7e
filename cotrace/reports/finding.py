"""A finding as lines of text."""

import difflib
from collections.abc import Iterable, Iterator
from itertools import zip_longest

from cotrace.reports.lines import LEAST_WIDTH, Line, plural
from cotrace.results import Finding
from semantics.bril.text import format_value
from semantics.languages import Language
from semantics.text.errors import shorten

_MOST_LINES = 60
_TRACE_CONTEXT = 4
_DIFFABLE_LINES = 5000
_UNREDUCED = 20
"""A reduction that had the time to finish seldom leaves more statements."""


def finding_lines(finding: Finding) -> Iterator[Line]:
    times = f" in {finding.count:,} programs" if finding.count > 1 else ""
    after = (
        "" if finding.found_after_seconds is None else f", first after {finding.found_after_seconds:.1f} s"
    )
    yield Line(f"FINDING in phase {finding.phase}: {finding.kind}{times}{after}", "bold red")
    yield from _indented(map(Line, finding.message.splitlines()))
    language, text = source_of(finding)
    facts = [
        language,
        plural(finding.statements, "statement"),
        *([bound] if (bound := bound_of(finding)) else []),
    ]
    yield Line(f"source ({', '.join(facts)})", "bold")
    yield from _indented(map(Line, _code(text)))
    stimulus = [f"{name} = {format_value(value)}" for name, value in finding.inputs.items()]
    if finding.replies != [0]:
        stimulus.append(f"replies {', '.join(map(str, finding.replies))}")
    if stimulus and not states_its_inputs(finding):
        yield Line(f"with {shorten(', '.join(stimulus), 1000)}", "bold")
    yield from _change(finding)
    yield from _traces(finding)
    if finding.statements > _UNREDUCED:
        yield Line("more --reduce-seconds may make this smaller", "dim")
    if finding.attachments and finding.path:
        yield Line(f"beside the case: {', '.join(finding.attachments)}", "dim")
    if finding.reproduce and (finding.path or len(finding.reproduce) < _DIFFABLE_LINES):
        yield Line("reproduce", "bold")
        yield Line("  " + finding.reproduce, "cyan", unbroken=True)


def source_of(finding: Finding) -> tuple[str, str]:
    """Its language and text, as the subject was given it: a C compiler never saw the case itself."""
    _, language, text = finding.stages[0] if finding.stages else ("", finding.language, "")
    return language, text if states_its_inputs(finding) or language != finding.language else finding.program


def states_its_inputs(finding: Finding) -> bool:
    """What a Bril pass was given has them in its `# ARGS:` line."""
    return bool(finding.stages) and finding.stages[0][1] == Language.BRIL


def bound_of(finding: Finding) -> str:
    """The register bound and the spiller, if the program came as far as they matter."""
    matters = not finding.needs or "spill" in (finding.phase, *[name for name, _, _ in finding.stages])
    return f"k = {finding.k}, {finding.spiller or 'your spiller'}" if finding.k and matters else ""


def without_semantics(text: str) -> str:
    """Without the line that only names the language."""
    return text.partition("\n")[2] if text.startswith("// semantics:") else text


def change_of(finding: Finding) -> tuple[str, str, str] | None:
    """The name of the stage before the phase at fault, and the text before and after that phase."""
    if len(finding.stages) < 2 or finding.stages[-1][0] != finding.phase:
        return None
    (earlier, _, before), (_, _, after) = finding.stages[-2:]
    return earlier, without_semantics(before), without_semantics(after)


def _code(text: str) -> list[str]:
    return without_semantics(text).expandtabs(2).splitlines()


def _indented(lines: Iterable[Line]) -> Iterator[Line]:
    listed = list(lines)
    for line in listed[:_MOST_LINES]:
        yield Line("  " + shorten(line.text, 400), line.style)
    if len(listed) > _MOST_LINES:
        yield Line(f"  ({len(listed) - _MOST_LINES:,} more lines)", "dim")


def _change(finding: Finding) -> Iterator[Line]:
    if change := change_of(finding):
        earlier, before, after = change
        yield Line(f"- after {earlier}, + after {finding.phase}", "bold")
        old, new = _code(before)[:_DIFFABLE_LINES], _code(after)[:_DIFFABLE_LINES]
        difference = list(difflib.unified_diff(old, new, lineterm="", n=8))[3:] or ["(the same text)"]
        styles = {"-": "red", "+": "green", "@": "dim"}
        yield from _indented(
            Line(f"{line[0]} {line[1:]}" if line[0] in "-+ " else line, styles.get(line[0], ""))
            for line in difference
        )
    elif len(finding.stages) > 1:
        yield Line(f"after {finding.stages[-1][0]}", "bold")
        yield from _indented(map(Line, _code(finding.stages[-1][2])))


def _traces(finding: Finding) -> Iterator[Line]:
    if finding.first_difference is None:
        return
    first = max(0, finding.first_difference - _TRACE_CONTEXT)
    shown = slice(first, finding.first_difference + _TRACE_CONTEXT)
    rows = list(zip_longest(finding.expected[shown], finding.actual[shown], fillvalue=""))
    width = max(len("expected"), *[len(left) for left, _ in rows])
    if width + max(len(right) for _, right in rows) + 5 > LEAST_WIDTH:
        yield Line(f"traces, after {plural(finding.first_difference, 'equal call')}", "bold")
        for name, line in zip(("expected", "actual"), rows[finding.first_difference - first], strict=True):
            yield Line(f"> {name:8}  {shorten(line, 400)}", "red")
        return
    yield Line(f"  {'expected':{width}}   actual", "bold")
    if first:
        yield Line(f"  ({first:,} equal calls)", "dim")
    for index, (left, right) in enumerate(rows, first):
        differs = index == finding.first_difference
        yield Line(f"{'>' if differs else ' '} {left:{width}}   {right}".rstrip(), "red" if differs else "")
