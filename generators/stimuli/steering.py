"""Aims inputs and replies at a program's comparisons, by watching it run.

The gap of a comparison is its left side minus its right. Changing one input or reply shows how the gap
depends on it; the secant method then finds where the gap closes, in one step if it is linear. The stimuli
found are steered in turn, which leads into nested branches.
"""

from collections import deque
from collections.abc import Iterator, Sequence
from typing import TypeAlias

from generators.trees.subexpressions import subexpressions
from generators.trees.watching import AnyStatement, expressions_in, expressions_of, visits
from semantics.expressions import Binary, Expr, Unary, evaluate
from semantics.il import syntax as il
from semantics.languages import Interpreted
from semantics.traces import Stimulus
from semantics.values import COMPARISONS, PARTIAL, SHIFTS, Stuck, wrap
from semantics.while_ import syntax as while_

_STEPS_PER_RUN = 2_000
_STEPS_IN_ALL = 60_000
"""Steps rather than seconds, so that the same stimuli come out on every machine."""
_SECANT_STEPS = 8
_MOST_CONSTANTS = 256

_Site: TypeAlias = tuple[int, int]
"""A statement's identity, and which of its tests is meant."""
Knob: TypeAlias = str | int
"""An input's name or a reply's position."""


def constants_of(programs: Sequence[Interpreted]) -> list[int]:
    found = {
        part: None
        for program in programs
        for expr in expressions_in(program)
        for part in subexpressions(expr)
        if type(part) is int
    }
    return list(found)[:: len(found) // _MOST_CONSTANTS + 1]


def _tests(statement: AnyStatement) -> Iterator[Expr]:
    """The expressions whose sign matters at this statement. A divisor is one, and so is a distance."""
    for expr in expressions_of(statement):
        if isinstance(statement, il.If | while_.If | while_.While) and not (
            type(expr) is Binary and expr.op in COMPARISONS
        ):
            yield expr
        for part in subexpressions(expr):
            if type(part) is Binary and part.op in COMPARISONS:
                yield Binary("-", part.left, part.right)
            elif type(part) is Binary and part.op in PARTIAL:
                yield part.right
                if part.op in SHIFTS:
                    yield Binary("-", part.right, 31)
            elif type(part) is Unary and part.op in "!?":
                yield part.operand


def knobs_of(stimulus: Stimulus) -> list[Knob]:
    return [*stimulus.inputs, *range(len(stimulus.replies))]


def setting_of(stimulus: Stimulus, knob: Knob) -> int:
    return stimulus.inputs[knob] if isinstance(knob, str) else stimulus.replies[knob]


def turned(stimulus: Stimulus, knob: Knob, value: int) -> Stimulus:
    inputs, replies = stimulus.inputs, stimulus.replies
    if isinstance(knob, str):
        return Stimulus({**inputs, knob: wrap(value)}, replies)
    return Stimulus(inputs, (*replies[:knob], wrap(value), *replies[knob + 1 :]))


class _Search:
    def __init__(self, programs: Sequence[Interpreted]) -> None:
        self._programs = programs
        self.steps_left = _STEPS_IN_ALL

    def gaps(self, stimulus: Stimulus) -> dict[_Site, int]:
        """The gap of each test when the run first meets it."""
        gaps: dict[_Site, int] = {}
        self.steps_left -= 1 + len(stimulus.inputs) // 8
        for program in self._programs:
            seen = set()
            for visit in visits(program, stimulus, min(_STEPS_PER_RUN, max(0, self.steps_left))):
                self.steps_left -= 1
                if (statement := id(visit.statement)) not in seen:
                    seen.add(statement)
                    for index, test in enumerate(_tests(visit.statement)):
                        self.steps_left -= 1
                        try:
                            gaps[statement, index] = evaluate(test, visit.environment)
                        except Stuck:
                            break
        return gaps

    def close(self, site: _Site, base: Stimulus, knob: Knob, points: list[tuple[int, int]]) -> int | None:
        """The knob's setting at which the gap is 0 or changes sign, from two settings with their gaps."""
        for _ in range(_SECANT_STEPS):
            (before, gap_before), (last, gap) = points[-2:]
            if gap == gap_before:
                return None
            guess = wrap(last - round(gap * (last - before) / (gap - gap_before)))
            if guess == last:
                return last
            new_gap = self.gaps(turned(base, knob, guess)).get(site)
            if new_gap is None:
                return None
            if new_gap == 0:
                return guess
            points.append((guess, new_gap))
        return None


def steer(programs: Sequence[Interpreted], starts: Sequence[Stimulus]) -> Iterator[Stimulus]:
    """Stimuli at the point where a comparison's sides are equal, and just to each side of it."""
    search = _Search(programs)
    bases = deque(starts)
    closed: set[_Site] = set()
    given = {(*start.inputs.values(), *start.replies) for start in starts}
    while bases and search.steps_left > 0:
        base = bases.popleft()
        gaps = search.gaps(base)
        knobs = knobs_of(base)
        # A division can hide a small change, and a large one can take the run elsewhere.
        for nudge, knob in [(nudge, knob) for nudge in (1, 1000) for knob in knobs]:
            if search.steps_left <= 0 or closed.issuperset(gaps):
                break
            setting = setting_of(base, knob)
            for site, gap in search.gaps(turned(base, knob, setting + nudge)).items():
                if site in closed or site not in gaps:
                    continue
                root = search.close(site, base, knob, [(setting, gaps[site]), (setting + nudge, gap)])
                if root is None:
                    continue
                closed.add(site)
                for offset in (0, 1, -1):
                    stimulus = turned(base, knob, root + offset)
                    if (key := (*stimulus.inputs.values(), *stimulus.replies)) not in given:
                        given.add(key)
                        bases.appendleft(stimulus)
                        yield stimulus
