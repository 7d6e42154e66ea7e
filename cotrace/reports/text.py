"""Findings, reports and campaigns as lines of text, each with a style for terminals that show one."""

import difflib
from collections.abc import Iterable, Iterator, Mapping
from itertools import zip_longest
from typing import NamedTuple

from cotrace.results import Campaign, Finding, Report
from oracles.relations import Verdict
from semantics.text.errors import shorten

_MOST_LINES = 60
_TRACE_CONTEXT = 4
_DIFFABLE_LINES = 5000
_VERDICT_STYLES = {Verdict.FAIL: "bold red", Verdict.INCONCLUSIVE: "bold yellow"}


class Line(NamedTuple):
    text: str
    style: str = ""


def plural(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"


def plain(lines: Iterable[Line]) -> str:
    return "\n".join(line.text for line in lines)


def finding_lines(finding: Finding) -> Iterator[Line]:
    times = f" in {finding.count:,} programs" if finding.count > 1 else ""
    after = (
        "" if finding.found_after_seconds is None else f", first after {finding.found_after_seconds:.1f} s"
    )
    yield Line(f"FINDING in phase {finding.phase}: {finding.kind}{times}{after}", "bold red")
    yield from _indented(map(Line, finding.message.splitlines()))
    facts = [finding.language, plural(finding.statements, "statement")]
    if finding.k and finding.needs != "cc":
        facts.append(f"k = {finding.k}, {finding.spiller or 'your spiller'}")
    yield Line(f"source ({', '.join(facts)})", "bold")
    yield from _indented(map(Line, _code(finding.program)))
    stimulus = [f"{name} = {value}" for name, value in finding.inputs.items()]
    if finding.replies != [0]:
        stimulus.append(f"replies {', '.join(map(str, finding.replies))}")
    if stimulus:
        yield Line(f"with {shorten(', '.join(stimulus), 1000)}", "bold")
    yield from _change(finding)
    yield from _traces(finding)
    if finding.reproduce and (finding.path or len(finding.reproduce) < _DIFFABLE_LINES):
        yield Line("reproduce", "bold")
        yield Line("  " + finding.reproduce, "cyan")


def without_semantics(text: str) -> str:
    """Without the line that only names the language."""
    return text.partition("\n")[2] if text.startswith("// semantics:") else text


def change_of(finding: Finding) -> tuple[str, str, str] | None:
    """The name of the stage before the phase at fault, and the text before and after that phase."""
    if len(finding.stages) < 2 or finding.stages[-1][0] != finding.phase or finding.attachments:
        return None
    (earlier, _, before), (_, _, after) = finding.stages[-2:]
    return earlier, without_semantics(before), without_semantics(after)


def _code(text: str) -> list[str]:
    return without_semantics(text).expandtabs(2).splitlines()


def _indented(lines: Iterable[Line]) -> Iterator[Line]:
    listed = list(lines)
    for text, style in listed[:_MOST_LINES]:
        yield Line("  " + shorten(text, 400), style)
    if len(listed) > _MOST_LINES:
        yield Line(f"  ({len(listed) - _MOST_LINES:,} more lines)", "dim")


def _change(finding: Finding) -> Iterator[Line]:
    if ".c" in finding.attachments:
        yield Line("as C" + (", saved with a driver beside the case" if finding.path else ""), "bold")
        yield from _indented(map(Line, finding.attachments[".c"].splitlines()))
    elif change := change_of(finding):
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
    width = min(max(len("expected"), *[len(left) for left, _ in rows]), 100)
    yield Line(f"  {'expected':{width}}   actual", "bold")
    if first:
        yield Line(f"  ({first:,} equal calls)", "dim")
    for index, (left, right) in enumerate(rows, first):
        differs = index == finding.first_difference
        yield Line(f"{'>' if differs else ' '} {left:{width}}   {right}".rstrip(), "red" if differs else "")


def report_lines(report: Report) -> Iterator[Line]:
    for finding in report.findings:
        yield from finding_lines(finding)
        yield Line("")
    yield from map(Line, report.notes)
    yield Line(str(report.verdict), _VERDICT_STYLES.get(report.verdict, "bold green"))


def campaign_lines(campaign: Campaign) -> Iterator[Line]:
    if campaign.programs:
        yield Line("how often each feature occurred", "bold")
        yield from _columns({name: count / campaign.programs for name, count in campaign.features.items()})
    if campaign.phases_run:
        yield Line("how often each phase changed the program", "bold")
        yield from _columns(
            {name: campaign.phases_changed[name] / runs for name, runs in campaign.phases_run.items()}
        )
        yield Line("")
    for finding in campaign.findings:
        yield from finding_lines(finding)
        yield Line("")
    yield from (Line(note, "yellow") for note in campaign.notes)
    languages = ", ".join(f"{count:,} {name}" for name, count in sorted(campaign.languages.items()))
    yield Line(f"{'interrupted; ' * campaign.interrupted}seed {campaign.seed}; {languages or 'no programs'}")
    yield Line(progress_text(campaign), _VERDICT_STYLES.get(campaign.verdict, "bold green"))


def progress_text(campaign: Campaign) -> str:
    rate = campaign.programs / campaign.seconds if campaign.seconds else 0
    phases, findings = plural(len(campaign.phases_run), "phase"), plural(len(campaign.findings), "finding")
    return (
        f"{campaign.programs:,} programs checked in {campaign.seconds:.1f} s ({rate:.0f}/s), "
        f"{campaign.mean_statements:.1f} statements on average, {phases}, "
        f"{campaign.conclusive:.1%} conclusive, {findings}"
    )


def _columns(shares: Mapping[str, float]) -> Iterator[Line]:
    cells = [
        f"{'<1%' if 0 < share < 0.005 else f'{share:.0%}':>5} {name:32}" for name, share in shares.items()
    ]
    rows = -(-len(cells) // 3)
    for row in range(rows):
        yield Line("".join(cells[row::rows]).rstrip())
