"""Chooses the inputs and replies for a user's program, where the user gave none."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from cotrace.reports.text import plural
from cotrace.results import Report
from generators.stimuli import choose_stimuli
from oracles.relations import Verdict
from oracles.running import Runner
from semantics.machine_code import MachineCode
from semantics.traces import Budget, Outcome, Stimulus

_TAME = 2
"""So many of the first stimuli get all the fuel. The others, with their edge values, must end sooner."""
_UNFINISHED = 4
_FEWEST, _AT_ANY_COST, _MOST = 3, 24, 500
_WORK = 40_000
"""No more stimuli are taken once their runs add up to so many steps: every phase repeats them."""
_STEPS_FOR_SETTING_UP = 30


class Chosen(NamedTuple):
    finishing: tuple[Stimulus, ...]
    """The source returns, gets stuck or diverges on these."""
    unfinished: tuple[Stimulus, ...]
    """It runs on for more than `short_fuel` steps on these, so only the calls up to there can be compared."""
    short_fuel: int


def choose(
    runners: Sequence[Runner],
    names: Sequence[str],
    inputs: Mapping[str, int] | None,
    replies: tuple[int, ...] | None,
    fuel: int,
    first: Stimulus | None = None,
) -> Chosen:
    """The first runner is the source. Given inputs stay as they are, and come with the reply 0 by default."""
    programs = [runner.program for runner in runners if not isinstance(runner.program, MachineCode)]
    size = max([program.size for program in programs], default=1)
    given = {name: value for name, value in (inputs or {}).items() if name in names}
    replies = replies or ((0,) if inputs else None)
    drawn = [Stimulus()]
    if len(given) < len(names) or not replies:
        drawn = choose_stimuli(programs, names, max(_FEWEST, min(_MOST, _WORK // size // 4)))
    if first:
        drawn.insert(0, Stimulus({name: first.inputs.get(name, 0) for name in names}, first.replies))
    short_fuel = min(fuel, 10_000 + 10 * size)
    finishing: list[Stimulus] = []
    unfinished: list[Stimulus] = []
    seen: set[object] = set()
    work = 0
    for index, each in enumerate(drawn):
        if work > _WORK and index >= _AT_ANY_COST:
            break
        stimulus = Stimulus(dict(sorted({**each.inputs, **given}.items())), replies or each.replies)
        values = tuple(stimulus.inputs.values())
        if values in seen or (values, stimulus.replies) in seen:
            continue
        trace = runners[0].run(stimulus, Budget(fuel if index < _TAME else short_fuel))
        seen.add((values, stimulus.replies) if trace.events else values)
        if trace.outcome is Outcome.OUT_OF_FUEL:
            unfinished.append(stimulus)
            work += trace.steps // 20  # most of these are dropped, and so run only once
        else:
            finishing.append(stimulus)
            work += trace.steps + _STEPS_FOR_SETTING_UP
    if not finishing:
        return Chosen((), tuple(unfinished[:_TAME]), min(fuel, 10 * short_fuel))
    return Chosen(tuple(finishing), tuple(unfinished[:_UNFINISHED]), short_fuel)


def report_on_runs(success: str, chosen: Chosen, doubts: Sequence[str]) -> Report:
    """For runs without a failure. `doubts` has a reason for each finishing run that was inconclusive anyway.

    An edge value that we chose must not make every loop inconclusive, so the runs that were cut off
    are set aside, and counted, as long as the source and all that came of it finished on some.
    """
    passed, open_runs = len(chosen.finishing) - len(doubts), len(chosen.unfinished) + len(doubts)
    notes = [f"{success} on {plural(passed, 'run')}"] if passed else []
    if chosen.unfinished:
        runs = plural(len(chosen.unfinished), "run")
        notes.append(f"inconclusive on {runs}: the source is out of fuel; the calls so far agree")
    notes += [f"inconclusive on {plural(len(doubts), 'run')}: {doubt}" for doubt in doubts[:1]]
    verdict = Verdict.PASS if passed else Verdict.INCONCLUSIVE
    return Report(verdict, notes=notes, conclusive_runs=passed, inconclusive_runs=open_runs)
