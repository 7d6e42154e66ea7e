"""What the search spends its trials on. An errand yields trials, and is sent what became of each."""

from collections import deque
from collections.abc import Collection, Generator
from functools import partial
from typing import NamedTuple, TypeAlias

from generators.search.changes import Change, spelling_of_all
from generators.search.feedback import Clues, Compared, Effect
from generators.search.grading import CHANGED, Trial, traits_of
from generators.search.mutations.mutant import Dice, Material
from generators.search.mutations.table import Style
from generators.search.mutations.wishes import Wishes
from generators.search.pool import Entry, Extreme, Grade, Niche, Pool, Trait
from generators.search.shrinking import Shrinker
from generators.search.sketch import Line, copied, lines_of, returning
from generators.trees.while_shapes import as_term
from semantics.il.program import Program
from semantics.languages import Language, Source, language_of
from semantics.traces import Stimulus
from semantics.values import Operators


class Tried(NamedTuple):
    entry: Entry
    compared: Collection[Compared]


Errand: TypeAlias = Generator[list[Trial], list[Tried | None], None]
"""`None` is for a program that is suspect. It goes to the check, and is mutated no further."""

_STEPS_FOR_A_MUTANT, _STEPS_FOR_A_CUT = 300, 80
_MOST_CUTS = 150
_LARGEST_SEED, _SMALL_SEED = 150, 15
"""In statements."""
_SMALL, _LARGE = 25, 70
"""In cost."""


class Errands:
    def __init__(
        self, dice: Dice, clues: Clues, language: Language, operators: Operators, breadth: int
    ) -> None:
        """`breadth` is how many trials to ask for at a time."""
        self._dice, self._clues, self._language, self._breadth = dice, clues, language, breadth
        self.pool = Pool(dice, clues.following)
        shapes = [shape for cases in clues.cases.values() for _, shape in cases]
        self._material = Material(dice, operators, clues.numbers, shapes, self._donor)
        self._empty = Entry([returning("x")], Stimulus())
        self._strays = deque([self._empty], 32)
        """Small programs, whatever the pass makes of them."""
        self._urgent: deque[Errand] = deque()
        self._seen: set[int] = set()
        self._mutants = self._cuts = 0

    def next(self) -> Errand:
        if self._urgent:
            return self._urgent.popleft()
        if not self.pool.niches or self._dice.chance(0.08):
            return self._wander()
        return self._walk(self.pool.choose())

    def offer(self, source: Source, stimulus: Stimulus, effect: Effect) -> None:
        """A fresh program is kept if it shows something new. Now and then any trigger is, for variety."""
        before, after = effect.before, effect.after
        if before.size > _LARGEST_SEED:
            return
        given = lines_of(before.body)
        # The pass's own input is nearer to it than the source, if it can be a source itself.
        forms = [] if self._language is Language.WHILE else [given]
        if language_of(source) is self._language:
            forms.append(lines_of(source.body if isinstance(source, Program) else as_term(source)))
        if before.size <= _SMALL_SEED:
            self._strays.append(Entry(forms[0], stimulus))
        grade = Grade(after is not before)
        traits = traits_of(effect, Change(given, after) if after and grade else None)
        for_variety = bool(grade) and not self._urgent and self._cuts < 0.15 * self._mutants
        if for_variety or self.pool.lacks(traits, grade):
            trials = [Trial(form, stimulus, _STEPS_FOR_A_CUT) for form in forms]
            self._urgent.append(self._adopt(trials, traits, grade, for_variety))

    def _adopt(self, forms: list[Trial], traits: list[Trait], grade: Grade, for_variety: bool) -> Errand:
        for form in forms:
            if for_variety or self.pool.lacks(traits, grade):
                self._cuts += 1
                (tried,) = yield [form]
                if for_variety and tried and tried.entry.grade:
                    yield from self._shrink(tried.entry, CHANGED)
                for_variety = False

    def _shrink(self, entry: Entry, trait: Trait) -> Errand:
        """The pool sees each candidate, so nothing needs to be returned."""
        shrinker, most = Shrinker(entry.lines), self._cuts + _MOST_CUTS * self._breadth
        while self._cuts < most and (candidates := shrinker.candidates(self._breadth)):
            self._cuts += len(candidates)
            outcomes = yield [Trial(each, entry.stimulus, _STEPS_FOR_A_CUT) for each in candidates]
            kept = {
                i: each.entry for i, each in enumerate(outcomes) if each and _keeps(each.entry, entry, trait)
            }
            if kept:
                best = min(kept, key=lambda index: kept[index].cost)
                entry = kept[best]
                shrinker.accept(best)

    def _wander(self) -> Errand:
        entry = self._dice.pick(self._strays) if self._dice.chance(0.7) else self._empty
        style = Style(self._material)
        for _ in range(max(2, 8 // self._breadth)):
            for tried in (yield self._mutants_of(entry, style, None)):
                if tried and tried.entry.cost <= _LARGE:
                    entry = tried.entry
        self._strays.append(entry)

    def _walk(self, niche: Niche) -> Errand:
        """From mutant to mutant, for as long as they keep the trait."""
        best = niche.best
        affordable = best.cost > _LARGE or (best.cost > _SMALL and self._cuts < 300 + self._mutants // 4)
        if affordable and type(niche.trait) is not Extreme and niche.shrunk_at is not best.grade:
            niche.shrunk_at = best.grade
            yield from self._shrink(best, niche.trait)
            niche.shrunk_at = niche.best.grade
        entry, wishes = self.pool.entry_of(niche), None
        for_numbers = 0.8 if type(niche.trait) is Extreme else 0.17 if entry.grade is Grade.OBSERVED else 0
        style = Style(self._material, only_numbers=self._dice.chance(for_numbers))
        if self._clues.following:  # what the pass compared is too much to keep for every entry
            (tried,) = yield [Trial(entry.lines, entry.stimulus, _STEPS_FOR_A_CUT)]
            wishes = tried and self._wishes(tried)
        for _ in range(max(3, 16 // self._breadth)):
            niche.turns += self._breadth
            for tried in (yield self._mutants_of(entry, style, wishes)):
                if tried and _keeps(tried.entry, entry, niche.trait):
                    growth = tried.entry.cost - entry.cost
                    if growth <= 0 or self._dice.chance(0.93**growth):
                        entry, wishes = tried.entry, self._wishes(tried)

    def _wishes(self, tried: Tried) -> Wishes:
        return Wishes(tried.compared, self._clues, partial(self.pool.choose_goal, grade=tried.entry.grade))

    def _mutants_of(self, parent: Entry, style: Style, wishes: Wishes | None) -> list[Trial]:
        trials = []
        for _ in range(self._breadth):
            self._mutants += 1
            style.mutate(lines := copied(parent.lines), wishes)
            if (key := hash(spelling_of_all(lines))) not in self._seen:
                self._seen.add(key)
                trials.append(Trial(lines, parent.stimulus, _STEPS_FOR_A_MUTANT))
        return trials

    def _donor(self) -> list[Line]:
        entry = self.pool.choose().best if self.pool.niches else self._dice.pick(self._strays)
        return copied(entry.lines)


def _keeps(entry: Entry, parent: Entry, trait: Trait) -> bool:
    return entry.grade >= parent.grade and trait in entry.traits
