"""Whether runs that show no failure amount to a pass.

They do if something was compared, and every branch that any run took was also taken by a conclusive one.
"""

from collections.abc import Collection, Iterable, Mapping
from itertools import islice

from cotrace.checks.exploring import Exploration, Run
from cotrace.reports.lines import plural
from cotrace.results import Report
from oracles.relations import Verdict
from oracles.running import Runner
from semantics.languages import Source
from semantics.text.errors import shorten
from semantics.traces import Budget, Outcome, Step

_MOST_NAMED = 5
_WATCHED_STEPS, _WATCHED_OPEN_RUNS, _WATCHED_RUNS = 400, 8, 200
_SIDES = ("source", "target")


def weigh(
    exploration: Exploration, doubts: Mapping[Run, str], success: str, *, needs_every_branch: bool
) -> Report:
    """`doubts` says why each inconclusive run is so.

    With `needs_every_branch`, a few long runs are not enough if they leave a branch out.
    """
    settled = [run for run in exploration.runs if run not in doubts]
    stuck = [run for run in settled if run.traces[0].outcome is Outcome.STUCK]
    report = Report(Verdict.PASS, conclusive_runs=len(settled) - len(stuck), inconclusive_runs=len(doubts))
    report.stuck_runs = len(stuck)
    if settled:
        aside = f", {len(stuck):,} of them only until the source gets stuck" if stuck else ""
        report.notes.append(f"{success} on {plural(len(settled), 'run')}{aside}")
    if doubts:
        report.notes.append(f"inconclusive on {plural(len(doubts), 'run')}: {_commonest(doubts.values())}")
    if settled and doubts:
        report.notes.append(_how_far(max(settled, key=lambda run: run.steps)))
    unsettled = _unsettled(exploration, settled, doubts) if settled else []
    untaken = [] if exploration.is_one_run else list(exploration.untaken().items())
    named = [f"{_whose(exploration, run.branches[branch.other])}{branch}" for branch, run in untaken]
    report.notes += _listed("no run took", named) + _listed("no conclusive run took", unsettled)
    if named and needs_every_branch and exploration.is_hurried:
        report.notes.append("the runs are too long, and so too few, to say that none can")
        report.verdict = Verdict.INCONCLUSIVE
    if unsettled or not settled:
        report.verdict = Verdict.INCONCLUSIVE
    return report


def _commonest(reasons: Iterable[str]) -> str:
    listed = list(reasons)
    return max(dict.fromkeys(listed), key=listed.count)


def _how_far(run: Run) -> str:
    values = [f"{name} = {value}" for name, value in run.stimulus.inputs.items()]
    if run.traces[0].events:
        values.append(f"replies {', '.join(map(str, run.stimulus.replies))}")
    return f"the longest conclusive run took {run.steps:,} steps" + (
        f", with {shorten(', '.join(values), 200)}" if values else ""
    )


def _whose(exploration: Exploration, side: int) -> str:
    return f"the {_SIDES[side]}'s " if len(exploration.runners) > 1 else ""


def _listed(opening: str, branches: list[str]) -> list[str]:
    distinct = list(dict.fromkeys(branches))
    more = [f"{opening} {len(distinct) - _MOST_NAMED:,} more branches"] if len(distinct) > _MOST_NAMED else []
    return [f"{opening} {branch}" for branch in distinct[:_MOST_NAMED]] + more


def _unsettled(exploration: Exploration, settled: list[Run], doubted: Collection[Run]) -> list[str]:
    taken = {branch for run in settled for branch in run.branches}
    found = [
        f"{_whose(exploration, side)}{branch}"
        for run in doubted
        for branch, side in run.branches.items()
        if branch not in taken
    ]
    for side, runner in enumerate(exploration.runners):
        if not isinstance(runner.program, Source):
            found += [
                f"{_whose(exploration, side)}`{step.text}`"
                for step in _unsettled_steps(runner, settled, doubted)
            ]
    return found


def _unsettled_steps(runner: Runner, settled: list[Run], doubted: Collection[Run]) -> list[Step]:
    """For a language whose fast runs tell no branches, the first steps of some runs are watched instead."""

    def steps_of(run: Run) -> dict[Step, None]:
        steps: dict[Step, None] = {}
        runner.run(
            run.stimulus, Budget(_WATCHED_STEPS), expected=run.traces[0].events, observe=steps.setdefault
        )
        return steps

    left = {step: None for run in islice(doubted, _WATCHED_OPEN_RUNS) for step in steps_of(run)}
    for run in reversed(settled[-_WATCHED_RUNS:]):
        if not left:
            break
        for step in steps_of(run):
            left.pop(step, None)
    return list(left)[:1]
