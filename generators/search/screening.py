"""Runs a small program and the pass's output on many stimuli, to find the one worth a check."""

from enum import IntEnum

from generators.search.mutations.mutant import Dice
from generators.search.running import Watched
from generators.trees.subexpressions import subexpressions
from semantics.il.evaluator import evaluate_il
from semantics.il.program import Program
from semantics.il.syntax import Call, expressions_of
from semantics.traces import Budget, Outcome, Stimulus, Trace
from semantics.values import wrap

_SHORT = Budget(100, 12)
_LONG = Budget(1_500)


class Evidence(IntEnum):
    NONE = 0
    """The run got stuck or went on, without a call."""
    SOME_CALLS = 1
    WHOLE_RUN = 2
    DIFFERENCE = 3


class Screening:
    """Only the check that follows gives a verdict."""

    def __init__(self, dice: Dice, before: Program, after: Program) -> None:
        self._dice, self._before, self._after = dice, before, after
        statements = [*before.statements(), *after.statements()]
        exprs = [expr for statement in statements for expr in expressions_of(statement)]
        self._numbers = list({part: None for part in subexpressions(*exprs) if type(part) is int}) or [0]
        replies = {statement.name for statement in statements if type(statement) is Call}
        reads_replies = any(name in replies for statement in statements for name in statement.uses)
        self._knobs = len(before.inputs) + 3 * reads_replies
        self.evidence, self.stimulus = Evidence.NONE, Stimulus()
        """Of the most telling run."""
        self._is_patient = dice.chance(0.15)
        """One run may be long."""
        self.watched = Watched(before)
        self.wraps, self.rounds = False, 0
        """Of the runs that showed something: did one overflow, and how often did one come to a block?"""
        self._good: list[tuple[list[int], list[int]]] = []
        """The settings that came to new blocks, each with its gaps."""
        self._telling: list[tuple[Stimulus, Trace]] = []

    def search(self, first: Stimulus, steps: int) -> None:
        """From `first`, as far as it fits the program, through fresh and aimed stimuli."""
        known = [first.inputs.get(name) for name in self._before.inputs] + [
            first.reply(call) for call in range(3)
        ]
        settings = [self._dice.number() if value is None else value for value in known[: self._knobs]]
        while steps > 0 and self.evidence is not Evidence.DIFFERENCE:
            steps -= 12 + self._run(settings)
            if not self._knobs:
                return
            settings = self._nearby() if self._good and self._dice.chance(0.5) else self._drawn()

    def _drawn(self) -> list[int]:
        settings: list[int] = []
        for _ in range(self._knobs):
            settings.append(self._value(settings))
        return settings

    def _value(self, others: list[int]) -> int:
        dice, kind = self._dice, self._dice.random()
        if kind < 0.2 and others:
            return dice.relative(dice.pick(others), self._numbers)
        return dice.relative(dice.pick(self._numbers), self._numbers) if kind < 0.5 else dice.number()

    def _nearby(self) -> list[int]:
        """A good stimulus with one value drawn anew, or moved so that the sides of a comparison may meet."""
        dice = self._dice
        settings, gaps = dice.pick_late(self._good)
        knob = dice.pick(range(self._knobs))
        if gaps and dice.chance(0.5):
            gap = dice.pick(gaps) // (dice.pick(self._numbers) or 1 if dice.chance(0.15) else 1)
            value = wrap(settings[knob] + dice.pick((gap, -gap)) + dice.pick((0, 0, 1, -1)))
        else:
            value = self._value(settings)
        return [*settings[:knob], value, *settings[knob + 1 :]]

    def _run(self, settings: list[int]) -> int:
        inputs, watched = self._before.inputs, self.watched
        stimulus = Stimulus(dict(zip(inputs, settings, strict=False)), tuple(settings[len(inputs) :]) or (0,))
        expected = evaluate_il(self._before, stimulus, _SHORT)
        if self._is_patient and expected.outcome is Outcome.OUT_OF_FUEL and self._dice.chance(0.7):
            self._is_patient, expected = False, evaluate_il(self._before, stimulus, _LONG)
        evidence = _held_against(expected, self._after, stimulus)
        if evidence > self.evidence:
            self.evidence, self.stimulus = evidence, stimulus
        blocks = len(watched.blocks)
        watched.run(stimulus)
        if len(watched.blocks) > blocks:
            self._good.append((settings, watched.gaps))
        if evidence:
            self.wraps |= watched.wrapped
            self.rounds = max(self.rounds, watched.rounds)
            if len(watched.blocks) > blocks or len(self._telling) < 2:
                self._telling.append((stimulus, expected))
        return min(expected.steps, 50)

    @property
    def has_knobs(self) -> bool:
        return self._knobs > 0

    def noticing(self, wrong: Program) -> Stimulus | None:
        """One of the stimuli so far that tells this program from the pass's input."""
        for stimulus, expected in reversed(self._telling[-4:]):
            if _held_against(expected, wrong, stimulus, 2) is Evidence.DIFFERENCE:
                return stimulus
        return None

    def best_stimuli(self) -> list[Stimulus]:
        ended = [each for each, trace in self._telling if trace.outcome is Outcome.RESULT]
        return [self.stimulus, *[each for each in ended if each is not self.stimulus][-2:]]


def _held_against(expected: Trace, after: Program, stimulus: Stimulus, patience: int = 200) -> Evidence:
    count = len(expected.events)
    if expected.outcome is Outcome.OUT_OF_FUEL or expected.outcome is Outcome.STUCK:
        if not count:
            return Evidence.NONE
        actual = evaluate_il(after, stimulus, Budget(2 * expected.steps + 50, count))
        if actual.events == expected.events:
            return Evidence.SOME_CALLS
        lags = (
            actual.outcome is Outcome.OUT_OF_FUEL and actual.events == expected.events[: len(actual.events)]
        )
        return Evidence.NONE if lags else Evidence.DIFFERENCE
    diverges = expected.outcome is Outcome.DIVERGES
    actual = evaluate_il(
        after, stimulus, Budget((2 if diverges else patience) * expected.steps + 50, count + 1)
    )
    if expected[:3] == actual[:3]:
        return Evidence.WHOLE_RUN
    return (
        Evidence.NONE
        if diverges and actual[:2] == (expected.events, Outcome.OUT_OF_FUEL)
        else Evidence.DIFFERENCE
    )
