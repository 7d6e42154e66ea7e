"""One episode of the search: a stream of programs to check, which depends on its seed and the pass alone."""

from collections import deque
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import count
from typing import NamedTuple, TypeAlias

from generators.building.cases import Case
from generators.search.bundles import bundled, unbundled
from generators.search.errands import Errand, Errands, Tried
from generators.search.feedback import Clues, Effect
from generators.search.grading import Trial, graded
from generators.search.mutations.mutant import Dice
from generators.search.pool import Grade
from generators.search.screening import Evidence, Screening
from generators.search.sketch import as_source
from semantics.il.program import Program
from semantics.languages import Language, Source
from semantics.traces import Stimulus
from semantics.values import Operators

Refute: TypeAlias = Callable[[Program, Program], tuple[Stimulus | None, int]]
"""Asks a solver for a stimulus on which two programs differ. It also gives its effort, in microseconds."""

_BY_PREFERENCE = (Language.IL_F, Language.IL_I, Language.WHILE)
_LITTLE_FUEL, _MOST_COST_TO_SOLVE = 1_000, 100
_SOLVER_CREDIT, _CREDIT_PER_TRIAL, _RESERVE = 50_000, 160, 50_000
"""The solver gets about a tenth of the time. The reserve is for changes of a new kind."""


class Pace(NamedTuple):
    """How to spend the calls of a pass."""

    episodes: tuple[int, ...]
    """Their lengths; the last repeats. Short ones spread over the workers, and long ones learn."""
    opening: int
    """So many fresh programs come first."""
    period: int
    """Then one program in so many is fresh."""
    calls: int
    """Of the pass, for each mutant that is checked."""
    errands: int = 1
    breadth: int = 1
    """So many errands at a time put so many mutants each into one call."""


IN_PROCESS = Pace((*[16] * 8, 192, 192, 4096), 16, 4, 8)
IN_BUNDLES = Pace((4, 4, 128, 128, 512), 4, 2, 1, 6, 10)
ONE_BY_ONE = Pace((*[16] * 8, 128, 128, 512), 16, 2, 1)


@dataclass(frozen=True)
class Target:
    apply: Callable[[Source], Effect | None]
    """Compiles up to the pass, and runs it. `None` if that fails."""
    fresh: Callable[[], Case]
    pace: Pace
    languages: Sequence[Language]
    operators: Operators
    clues: Clues
    refute: Refute | None = None


class Proposal(NamedTuple):
    case: Case
    fuel: int | None = None
    """Little, for a mutant that has been seen to run on and on."""


class Episode:
    """Every suspect is proposed. Of the other mutants only a sample is, since they are screened already."""

    def __init__(self, seed: str, target: Target) -> None:
        self._target, self._dice = target, Dice(seed)
        self._language = next(each for each in _BY_PREFERENCE if each in target.languages)
        self._suspects: deque[Proposal] = deque()
        self._credit = _SOLVER_CREDIT
        can_bundle = self._language is not Language.WHILE
        self._start(target.pace if can_bundle or target.pace.breadth == 1 else ONE_BY_ONE)

    def _start(self, pace: Pace) -> None:
        target, self._pace = self._target, pace
        self._errands = Errands(self._dice, target.clues, self._language, target.operators, pace.breadth)
        self._under_way: deque[tuple[Errand, list[Trial]]] = deque()

    def __iter__(self) -> Iterator[Proposal]:
        for position in count():
            if self._suspects:
                yield self._suspects.popleft()
            elif position < self._pace.opening or position % self._pace.period == 0:
                case = self._target.fresh()
                if effect := self._target.apply(case.program):
                    self._errands.offer(case.program, case.stimuli[0], effect)
                yield Proposal(case)
            else:
                for _ in range(self._pace.calls):
                    sample = self._call()
                    if self._suspects:
                        break
                yield self._suspects.popleft() if self._suspects else sample

    def _call(self) -> Proposal:
        """Takes each errand one step on, with one call of the pass."""
        while len(self._under_way) < self._pace.errands:
            self._advance(self._errands.next(), None)
        steps = [self._under_way.popleft() for _ in range(self._pace.errands)]
        trials = [trial for _, some in steps for trial in some]
        sources = [as_source(trial.lines, self._language) for trial in trials]
        effects = self._bundle(trials) if len(trials) > 1 else [self._apply(sources[0])]
        if effects is None:
            self._start(ONE_BY_ONE)
            return _proposal(sources[0])
        judged = [self._judge(*each) for each in zip(trials, sources, effects, strict=True)]
        outcomes = iter(judged)
        for errand, some in steps:
            self._advance(errand, [next(outcomes)[0] for _ in some])
        return self._dice.pick(judged)[1]

    def _advance(self, errand: Errand, outcomes: list[Tried | None] | None) -> None:
        try:
            trials = next(errand) if outcomes is None else errand.send(outcomes)
            while not trials:
                trials = errand.send([])
        except StopIteration:
            return
        self._under_way.append((errand, trials))

    def _apply(self, source: Source) -> Effect | None:
        effect = self._target.apply(source)
        if effect is None or (effect.after and effect.after.flow.ill_formed):
            self._suspects.append(_proposal(source))
            return None
        return effect

    def _bundle(self, trials: list[Trial]) -> Sequence[Effect | None] | None:
        whole = self._apply(as_source(bundled([trial.lines for trial in trials]), self._language))
        return unbundled(whole, len(trials)) if whole else [None] * len(trials)

    def _judge(self, trial: Trial, source: Source, effect: Effect | None) -> tuple[Tried | None, Proposal]:
        if effect is None:
            return None, _proposal(source)
        entry, screening = graded(trial, effect, self._language, self._dice)
        proposal, pool = _proposal(source, screening), self._errands.pool
        self._credit += _CREDIT_PER_TRIAL
        if screening and screening.evidence is Evidence.DIFFERENCE:
            self._suspects.append(proposal)
            return None, proposal
        refute = self._target.refute
        if refute and effect.after and screening and screening.has_knobs and self._credit > 0:
            affordable = self._credit > _RESERVE and entry.grade is Grade.OBSERVED
            if entry.cost < _MOST_COST_TO_SOLVE and (affordable or pool.lacks(entry.traits, entry.grade)):
                stimulus, spent = refute(effect.before, effect.after)
                self._credit -= spent
                if stimulus:
                    self._suspects.append(Proposal(_case(source, [stimulus])))
                    return None, proposal
        pool.add(entry)
        return Tried(entry, effect.compared), proposal


def _case(source: Source, stimuli: Sequence[Stimulus]) -> Case:
    """The earlier phases may have dropped some inputs."""
    whole = [Stimulus({name: e.inputs.get(name, 0) for name in source.inputs}, e.replies) for e in stimuli]
    return Case(source, tuple(whole), frozenset())


def _proposal(source: Source, screening: Screening | None = None) -> Proposal:
    if screening is None:
        return Proposal(_case(source, [Stimulus()]), _LITTLE_FUEL)
    ends = screening.evidence >= Evidence.WHOLE_RUN
    return Proposal(_case(source, screening.best_stimuli()), None if ends else _LITTLE_FUEL)
