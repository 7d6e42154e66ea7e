"""Reports and campaigns as lines of text. What matters most comes last, where the eye is."""

from collections.abc import Iterator, Mapping
from itertools import groupby

from cotrace.reports.finding import finding_lines
from cotrace.reports.lines import Line, plural
from cotrace.results import Campaign, Report
from oracles.relations import Verdict

_VERDICT_STYLES = {Verdict.FAIL: "bold red", Verdict.INCONCLUSIVE: "bold yellow"}
_COLUMNS = 2
_MOST_RANGES = 8


def report_lines(report: Report) -> Iterator[Line]:
    for finding in report.findings:
        yield from finding_lines(finding)
        yield Line("")
    yield from (Line(note, unbroken=True) for note in report.notes)
    yield Line(str(report.verdict), _VERDICT_STYLES.get(report.verdict, "bold green"))


def campaign_lines(campaign: Campaign, *, tables: bool = False) -> Iterator[Line]:
    if tables and campaign.programs:
        yield Line("how often each feature occurred", "bold")
        yield from _columns({name: count / campaign.programs for name, count in campaign.features.items()})
        yield Line("how often each phase changed the program", "bold")
        yield from _columns(
            {name: campaign.phases_changed[name] / runs for name, runs in campaign.phases_run.items()}
        )
        yield Line("")
    languages = ", ".join(f"{count:,} {name}" for name, count in sorted(campaign.languages.items()))
    yield Line(f"{'interrupted; ' * campaign.interrupted}seed {campaign.seed}; {languages or 'no programs'}")
    yield Line(
        f"{campaign.mean_statements:.1f} statements on average, {plural(len(campaign.phases_run), 'phase')}"
    )
    if campaign.changed_programs is not None:
        yield Line(
            f"the pass changed {plural(campaign.changed_programs, 'program')} ({campaign.changed:.1%})"
        )
    for file, lines in campaign.unreached.items():
        if lines:
            yield Line(f"never ran in {file}: line{'s' * (len(lines) > 1)} {_ranges(lines, whole=tables)}")
    yield from (Line(note, "yellow") for note in campaign.notes)
    yield from (Line(error, "bold red") for error in campaign.errors)
    for finding in campaign.findings:
        yield Line("")
        yield from finding_lines(finding)
    if campaign.findings:
        yield Line("")
    yield Line(progress_text(campaign), _VERDICT_STYLES.get(campaign.verdict, "bold green"))
    if campaign.verdict is Verdict.INCONCLUSIVE and not campaign.errors:
        unchecked = f", counting {campaign.unchecked:,} that went unchecked" if campaign.unchecked else ""
        yield Line(f"inconclusive: under half of the programs have a verdict{unchecked}", "bold yellow")
    yield from (Line(warning, "bold yellow") for warning in warnings_of(campaign))


def warnings_of(campaign: Campaign) -> list[str]:
    idle = campaign.programs and campaign.changed_programs == 0 and not campaign.findings
    return ["warning: the pass changed no program, so nothing that it does was tested"] if idle else []


def _ranges(numbers: list[int], *, whole: bool) -> str:
    runs = [
        [number for _, number in run]
        for _, run in groupby(enumerate(numbers), lambda each: each[1] - each[0])
    ]
    shown = runs if whole else runs[:_MOST_RANGES]
    text = ", ".join(f"{run[0]}-{run[-1]}" if run[1:] else str(run[0]) for run in shown)
    return f"{text} and {more} more" if (more := len(numbers) - sum(map(len, shown))) else text


def progress_text(campaign: Campaign) -> str:
    rate = campaign.programs / campaign.seconds if campaign.seconds else 0
    return (
        f"{campaign.programs:,} programs checked in {campaign.seconds:.1f} s ({rate:.0f}/s), "
        f"{campaign.conclusive:.1%} conclusive, {plural(len(campaign.findings), 'finding')}"
    )


def _columns(shares: Mapping[str, float]) -> Iterator[Line]:
    cells = [
        f"{'<1%' if 0 < share < 0.005 else f'{share:.0%}':>5} {name:34}" for name, share in shares.items()
    ]
    rows = -(-len(cells) // _COLUMNS)
    for row in range(rows):
        yield Line("".join(cells[row::rows]).rstrip())
