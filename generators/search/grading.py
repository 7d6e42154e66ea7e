"""From the pass's effect on a mutant: is it suspect, and how much is it worth mutating further?"""

from collections.abc import Hashable
from typing import NamedTuple

from generators.search.changes import Change
from generators.search.feedback import Effect
from generators.search.mutations.mutant import Dice
from generators.search.pool import Entry, Extreme, Grade, Trait
from generators.search.screening import Evidence, Screening
from generators.search.sketch import CALL, FUNCTION, IF, JUMP, LET, Kind, Line, every_line, lines_of
from generators.search.surroundings import extremes_around, origins_of
from generators.trees.subexpressions import subexpressions
from semantics.il.syntax import Semantics
from semantics.languages import Language
from semantics.traces import Stimulus

CHANGED = "changed"
"""The trait of every program that the pass changes."""

_PER_IDLE_BLOCK, _PER_UNREAD_VARIABLE, _PER_INPUT = 8, 5, 2
_MODEST = 256


class Trial(NamedTuple):
    lines: list[Line]
    stimulus: Stimulus
    """One that served its parent."""
    steps: int
    """How long to look for a better one."""


def traits_of(effect: Effect, change: Change | None) -> list[Trait]:
    changes = [] if effect.after is effect.before else [CHANGED, *(change.pieces() if change else ())]
    return [*sorted(effect.branches), *changes]


def graded(trial: Trial, effect: Effect, language: Language, dice: Dice) -> tuple[Entry, Screening | None]:
    """The screening is `None` if there was no change to screen."""
    before, after = effect.before, effect.after
    given = lines_of(before.body)
    # What the earlier phases fold away would only soak up mutations.
    as_given = language is Language.IL_F and before.semantics is Semantics.FUNCTIONAL
    lines = given if as_given else trial.lines
    cost, build = _appraised(lines)
    if after is before:
        return Entry(lines, trial.stimulus, cost, traits_of(effect, None), build), None
    screening = Screening(dice, before, after or before)
    screening.search(trial.stimulus, trial.steps)
    change = Change(given, after) if after else None
    traits, stimulus, grade = traits_of(effect, change), screening.stimulus, Grade.CHANGED
    if screening.evidence:
        spoiled = change and change.spoiled()
        if noticing := screening.noticing(spoiled) if spoiled else stimulus:
            stimulus, grade = noticing, Grade.OBSERVED
    if grade is Grade.OBSERVED:
        changed = change.gone if change else []
        traits += [*extremes_around(changed, given), *origins_of(changed, given)]
        traits += [Extreme("overflow", screening.rounds > 1)] * screening.wraps
    cost += _PER_IDLE_BLOCK * (len(before.flow.blocks) - len(screening.watched.blocks))
    behaviour = (screening.wraps, min(screening.rounds, 3), screening.evidence is Evidence.WHOLE_RUN)
    return Entry(lines, stimulus, cost, traits, (build, behaviour), grade), screening


def _appraised(lines: list[Line]) -> tuple[int, Hashable]:
    """A cost, and an outline of how the program is built."""
    counts, size, params, large = dict.fromkeys(Kind, 0), 0, 0, 0
    bound: list[str] = []
    read: set[str] = set()
    for line in every_line(lines):
        counts[line.kind] += 1
        params += len(line.params)
        bound += (line.name,) if line.kind is LET else line.params
        for part in subexpressions(*line.exprs):
            size += 1
            if type(part) is str:
                read.add(part)
            elif type(part) is int and abs(part) > _MODEST:
                large += 1
    cost = 2 * sum(counts.values()) + size + params + large + _PER_INPUT * len(read.difference(bound))
    cost += _PER_UNREAD_VARIABLE * sum([name not in read for name in bound])
    return cost, (
        counts[LET] > 0,
        counts[CALL] > 0,
        counts[FUNCTION],
        counts[IF],
        counts[JUMP],
        params,
        large > 0,
    )
