"""Chooses the inputs and replies for a user's program, where the user gave none."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from cotrace.reports.lines import plural
from cotrace.results import Report
from generators.bril.arguments import choose_arguments
from generators.stimuli.choosing import choose_stimuli
from oracles.relations import Verdict
from oracles.running import Runner
from semantics.bril.syntax import BrilProgram
from semantics.machine_code import MachineCode
from semantics.traces import Budget, Outcome, Stimulus

_TAME = 2
"""So many of the first stimuli get all the fuel. The others, with their edge values, must end sooner."""
_UNFINISHED = 4
_FEWEST, _MOST = 6, 500
_WORK = 40_000
_WORK_FOR_THE_FIRST = {4: math.inf, 24: 25 * _WORK}
"""Every phase repeats each run, so stimuli are taken until their steps add up to `_WORK`, or to this."""
_STEPS_FOR_SETTING_UP = 30


@dataclass
class Chosen:
    short_fuel: int
    finishing: list[Stimulus] = field(default_factory=list)
    """The source returns, gets stuck or diverges on these."""
    unfinished: list[Stimulus] = field(default_factory=list)
    """Some on which it needs more than `short_fuel` steps. Only the calls up to there can be compared."""
    cut_off: int = 0
    """How many such stimuli there were."""


def choose(
    runners: Sequence[Runner],
    names: Sequence[str],
    inputs: Mapping[str, int] | None,
    replies: tuple[int, ...] | None,
    fuel: int,
    first: Stimulus | None = None,
) -> Chosen:
    """The first runner is the source. Given inputs stay as they are, with `first`'s replies or else 0."""
    programs = [runner.program for runner in runners if not isinstance(runner.program, MachineCode)]
    size = max([program.size for program in programs], default=1)
    given = {name: value for name, value in (inputs or {}).items() if name in names}
    replies = replies or ((first or Stimulus()).replies if inputs else None)
    drawn = [Stimulus()]
    if len(given) < len(names) or not replies:
        count = max(_FEWEST, min(_MOST, _WORK // size // 4))
        bril = [each for each in programs if isinstance(each, BrilProgram)]
        others = [each for each in programs if not isinstance(each, BrilProgram)]
        drawn = choose_arguments(bril, count) if bril else choose_stimuli(others, names, count)
        drawn = drawn[:_TAME] + drawn[2 * _TAME :] + drawn[_TAME : 2 * _TAME]  # more tame ones can wait
    if first:
        drawn.insert(0, Stimulus({name: first.inputs.get(name, 0) for name in names}, first.replies))
    allowance = max(10_000, fuel // 100) + 10 * size
    chosen = Chosen(min(fuel, allowance))
    seen: set[object] = set()
    work = 0
    for index, each in enumerate(drawn):
        if work > max([_WORK, *[most for runs, most in _WORK_FOR_THE_FIRST.items() if index < runs]]):
            break
        stimulus = Stimulus(dict(sorted({**each.inputs, **given}.items())), replies or each.replies)
        values = tuple(stimulus.inputs.values())
        if values in seen or (values, stimulus.replies) in seen:
            continue
        trace = runners[0].run(stimulus, Budget(fuel if index < _TAME else chosen.short_fuel))
        seen.add((values, stimulus.replies) if trace.events else values)
        if trace.outcome is Outcome.OUT_OF_FUEL:
            chosen.cut_off += 1
            chosen.unfinished = [*chosen.unfinished, stimulus][:_UNFINISHED]
            work += trace.steps // 20  # most of these are dropped, and so run only once
        else:
            chosen.finishing.append(stimulus)
            work += trace.steps + _STEPS_FOR_SETTING_UP
            if index < _TAME:  # a program that is long on any input is not cut off for that
                chosen.short_fuel = min(fuel, max(chosen.short_fuel, allowance + 3 * trace.steps))
    if not chosen.finishing:
        chosen.unfinished, chosen.short_fuel = chosen.unfinished[:_TAME], min(fuel, 10 * chosen.short_fuel)
    return chosen


def report_on_runs(success: str, chosen: Chosen, doubts: Sequence[str]) -> Report:
    """For runs without a failure. `doubts` has a reason for each finishing run that was inconclusive anyway.

    An edge value that we chose must not make every loop inconclusive. So the runs that were cut off are
    set aside, and counted, as long as at least a fifth of all runs are conclusive.
    """
    passed, open_runs = len(chosen.finishing) - len(doubts), chosen.cut_off + len(doubts)
    notes = [f"{success} on {plural(passed, 'run')}"] if passed else []
    if chosen.cut_off:
        runs = plural(chosen.cut_off, "run")
        notes.append(f"inconclusive on {runs}: the source needs more than {chosen.short_fuel:,} steps")
    notes += [f"inconclusive on {plural(len(doubts), 'run')}: {doubt}" for doubt in doubts[:1]]
    verdict = Verdict.PASS if passed and 4 * passed >= open_runs else Verdict.INCONCLUSIVE
    return Report(verdict, notes=notes, conclusive_runs=passed, inconclusive_runs=open_runs)
