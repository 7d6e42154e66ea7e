"""Runs a user's programs on inputs of our choosing: tame ones, aimed ones, edge values, and long ones.

An edge value can make an ordinary loop run for billions of steps, so most runs get little fuel. Those that
are cut off are not dropped: they show where the rest of the fuel is best spent.
"""

from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import chain, islice

from generators.bril.arguments import choose_arguments
from generators.stimuli.branches import Branch, run_with_branches
from generators.stimuli.choosing import choose_stimuli
from generators.stimuli.climbing import clamped, climb, magnitude
from generators.stimuli.steering import knobs_of, setting_of, turned
from generators.trees.subexpressions import subexpressions
from oracles.running import Runner
from semantics.bril.syntax import BrilProgram
from semantics.languages import Source
from semantics.machine_code import MachineCode
from semantics.traces import ANY_NUMBER, Budget, Outcome, Stimulus, Trace

_TAME = 2
"""So many of the first stimuli get all the fuel."""
_FEWEST, _THOROUGH, _MOST = 6, 24, 500
_STATEMENTS_IN_ALL = 10_000
_STEPS_FOR_SETTING_UP = 30
_SHORT_FUEL = 2_000
_SMALL = 12
_RETRIES = 8


@dataclass(eq=False)
class Run:
    stimulus: Stimulus
    fuel: int
    traces: list[Trace]
    """One for each program."""
    branches: dict[Branch, int]
    """Each with the index of its program."""
    is_tame: bool = False

    @property
    def steps(self) -> int:
        return max(trace.steps for trace in self.traces)

    @property
    def is_open(self) -> bool:
        """More fuel might tell more."""
        outcomes = [trace.outcome for trace in self.traces]
        return Outcome.OUT_OF_FUEL in outcomes and outcomes[0] is not Outcome.STUCK

    @property
    def is_lopsided(self) -> bool:
        """One side ended long before the other."""
        return 4 * min(trace.steps for trace in self.traces) < self.steps


@dataclass
class Given:
    """What the user chose. It stays as it is."""

    inputs: Mapping[str, int]
    replies: tuple[int, ...] | None
    first: Stimulus | None = None
    """A case's own stimulus."""


class Exploration:
    def __init__(
        self,
        runners: Sequence[Runner],
        names: Sequence[str],
        given: Given,
        fuel: int,
        on_run: Callable[[Run], None] = lambda run: None,
    ) -> None:
        """The first runner is the source. `on_run` may raise to end the exploration."""
        self.runners, self._names, self._fuel, self._on_run = runners, names, fuel, on_run
        self._fixed = {name: value for name, value in given.inputs.items() if name in names}
        self._replies = given.replies or ((given.first or Stimulus()).replies if given.inputs else None)
        self._first = given.first
        self._programs = [each.program for each in runners if not isinstance(each.program, MachineCode)]
        self._size = max([program.size for program in self._programs], default=1)
        self._short_fuel = min(fuel, _SHORT_FUEL + 10 * self._size)
        self._runs: dict[object, Run] = {}
        self._spent = 0
        self.is_hurried = False
        """Every run was so long that there were only a few."""

    @property
    def is_one_run(self) -> bool:
        return len(self._fixed) == len(self._names) and bool(self._replies)

    @property
    def runs(self) -> list[Run]:
        return list(self._runs.values())

    def explore(self, work: int, climbing_fuel: int) -> None:
        """`work` is the steps for the short runs, and `climbing_fuel` the most that a climb goes to."""
        self._draw(work)
        if not self.is_one_run:
            self._aim_at_untaken_branches(work)
            self._settle_branches()
            self._climb(min(climbing_fuel, self._fuel))

    def untaken(self) -> dict[Branch, Run]:
        """The branches that no run took although one came to their test, each with such a run."""
        taken = {branch: run for run in reversed(self.runs) for branch in run.branches}
        return {
            branch.other: run
            for branch, run in taken.items()
            if branch.other not in taken and not branch.is_constant
        }

    def _run(self, stimulus: Stimulus, fuel: int, *, tame: bool = False) -> Run:
        inputs = dict(sorted({**stimulus.inputs, **self._fixed}.items()))
        stimulus = Stimulus(inputs, self._replies or stimulus.replies)
        values = tuple(inputs.values())
        known = self._runs.get(values) or self._runs.get((values, stimulus.replies))
        if known and (not known.is_open or known.fuel >= fuel):
            return known
        run = Run(stimulus, fuel, [], {}, tame)
        for side, runner in enumerate(self.runners):
            source = run.traces[0] if side else None
            # One call more than a source that has ended is enough to tell.
            ended = source and source.outcome in (Outcome.RESULT, Outcome.DIVERGES)
            budget = Budget(fuel, len(source.events) + 1 if source and ended else ANY_NUMBER)
            if isinstance(runner.program, Source):
                trace, branches = run_with_branches(runner.program, stimulus, budget)
                run.branches |= dict.fromkeys(branches, side)
            else:
                trace = runner.run(stimulus, budget, expected=source and source.events)
            run.traces.append(trace)
        self._spent += run.steps + _STEPS_FOR_SETTING_UP
        self._runs.pop(values, None)
        self._runs[(values, stimulus.replies) if any(each.events for each in run.traces) else values] = run
        self._on_run(run)
        return run

    def _stimuli(self) -> list[Stimulus]:
        drawn = [Stimulus()]
        if not self.is_one_run:
            count = max(_FEWEST, min(_MOST, _STATEMENTS_IN_ALL // self._size))
            bril = [each for each in self._programs if isinstance(each, BrilProgram)]
            others = [each for each in self._programs if not isinstance(each, BrilProgram)]
            drawn = choose_arguments(bril, count) if bril else choose_stimuli(others, self._names, count)
            drawn = drawn[:_TAME] + drawn[2 * _TAME :] + drawn[_TAME : 2 * _TAME]  # more tame ones can wait
        if first := self._first:
            drawn.insert(
                0, Stimulus({name: first.inputs.get(name, 0) for name in self._names}, first.replies)
            )
        return drawn

    def _draw(self, work: int) -> None:
        stimuli, shortest = self._stimuli(), self._short_fuel
        for stimulus in stimuli[:_TAME]:
            if not (run := self._run(stimulus, self._fuel, tame=True)).is_open:
                # A program that is long on any input is not cut off for that.
                self._short_fuel = min(self._fuel, max(self._short_fuel, shortest + 3 * run.steps))
        for index, stimulus in enumerate(stimuli[_TAME:], _TAME):
            if index >= 2 * _TAME and self._spent > (work if index >= _THOROUGH else max(work, self._fuel)):
                self.is_hurried = index < _THOROUGH and self._short_fuel > 2 * shortest
                break
            before = self._spent
            if self._run(stimulus, self._short_fuel).is_open:
                self._spent = before + (self._spent - before) // 4  # it is not run again as it is
                self._run(clamped(stimulus, _SMALL), self._short_fuel)

    def _aim_at_untaken_branches(self, work: int) -> None:
        """Steering sees only the start of a run. This tries a later test's own constants."""
        limit = self._spent + max(work, 3 * self._short_fuel)
        for branch, run in self.untaken().items():
            constants = [part for part in subexpressions(branch.test.condition) if type(part) is int]
            mentioned = set(subexpressions(branch.test.condition))
            knobs = sorted(
                knobs_of(run.stimulus), key=lambda knob: type(knob) is int or knob not in mentioned
            )
            for stimulus in [
                turned(run.stimulus, knob, constant + offset)
                for knob in knobs[:_RETRIES]
                for constant in dict.fromkeys((*constants, 0))
                for offset in (-1, 0, 1)
            ]:
                if self._spent > limit:
                    return
                if branch in self._run(stimulus, self._short_fuel).branches:
                    break

    def _settle_branches(self) -> None:
        """For each branch that only runs which were cut off have taken, looks for one that ends."""
        settled = {branch for run in self.runs if not run.is_open for branch in run.branches}
        limit = self._spent + 2 * self._fuel
        for run in sorted(self._open_runs(), key=lambda run: magnitude(run.stimulus)):
            for branch in run.branches:
                if branch not in settled and self._spent < limit:
                    best = self._shortened(run, branch)
                    if best.is_open:
                        best = self._run(best.stimulus, self._fuel)
                    settled.update(() if best.is_open else best.branches, [branch])

    def _shortened(self, run: Run, branch: Branch) -> Run:
        """With small values wherever the branch does not need a large one."""
        stimulus = run.stimulus  # a run without calls stands for all replies, so its own may be others
        for knob in knobs_of(stimulus)[: 4 * _RETRIES]:
            for value in (3, -3, 0) if run.is_open and abs(setting_of(stimulus, knob)) > 3 else ():
                other = self._run(smaller := turned(stimulus, knob, value), self._short_fuel)
                if branch in other.branches:
                    run, stimulus = other, smaller
                    break
        return run

    def _open_runs(self) -> list[Run]:
        return [run for run in self.runs if run.is_open]

    def _climb(self, fuel: int) -> None:
        def steps_of(stimulus: Stimulus, fuel: int) -> int | None:
            run = self._run(stimulus, fuel)
            return None if run.is_open else run.steps

        plain = [self._run(stimulus, self._short_fuel) for stimulus in self._large_stimuli()]
        # Where one side has ended, the other has only to get there for a verdict, so those come first.
        ladders = sorted(
            [run for run in self._open_runs() if magnitude(run.stimulus) > _SMALL],
            key=lambda run: (not run.is_lopsided, run not in plain, -magnitude(run.stimulus)),
        )
        limit, attempts, paces = self._spent + 4 * fuel, Counter[frozenset[Branch]](), set[int]()
        for run in ladders:
            # In nested loops one path serves several inputs, so each input that is long by itself is climbed.
            if self._spent > limit or (run not in plain and attempts[frozenset(run.branches)] >= _RETRIES):
                continue
            # The whole fuel goes once to each pace at which the steps grow.
            pace = self._run(clamped(run.stimulus, _SMALL), self._short_fuel).steps
            whole = not paces or (run in plain and pace not in paces)
            share = fuel if whole else max(fuel // 4, min(fuel, 4 * self._short_fuel))
            at_the_top = climb(run.stimulus, steps_of, min(self._short_fuel, share), share) > share // 2
            attempts[frozenset(run.branches)] += _RETRIES if at_the_top else 1
            paces |= {pace} if at_the_top else set()

    def _large_stimuli(self) -> Iterator[Stimulus]:
        """So that a loop which an input bounds is cut off at least once, whatever was drawn."""
        if self.is_hurried or self._size > _STATEMENTS_IN_ALL // _FEWEST:
            return
        tame = self.runs[0].stimulus
        numbers = [name for name in islice(tame.inputs, _RETRIES) if type(tame.inputs[name]) is int]
        # An inner loop of an even number of rounds can cancel what it does.
        odd = {**tame.inputs, **dict.fromkeys(numbers, 3)}
        for value in (2**30, -(2**30)):
            for names in chain([numbers], ([name] for name in numbers)):
                yield Stimulus(odd | dict.fromkeys(names, value), tame.replies)
            yield Stimulus(odd, (value, *tame.replies[1:]))
