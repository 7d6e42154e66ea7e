"""The programs worth mutating: for each trait of the pass, the best of each kind that shows it."""

from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import dataclass, field
from enum import IntEnum
from math import sqrt
from typing import NamedTuple, TypeAlias

from generators.search.mutations.mutant import Dice, Option
from generators.search.sketch import Line
from semantics.traces import Stimulus


class Extreme(NamedTuple):
    """A huge number by its use and its sign, or an overflow by whether it is in a loop."""

    use: str
    sort: bool
    is_the_edge: bool = False


class Origin(NamedTuple):
    """Where a variable in changed code gets its values."""

    sorts: tuple[str, ...]


Trait: TypeAlias = int | str | Extreme | Origin
"""A branch of the pass, a piece of program that it added or removed, or something around its change."""

_ROOM = 30
"""How much more than the best of its niche an entry may cost."""


class Grade(IntEnum):
    UNCHANGED = 0
    CHANGED = 1
    OBSERVED = 2
    """Some run would show it if the change were wrong."""


@dataclass(slots=True, eq=False)
class Entry:
    lines: list[Line]
    stimulus: Stimulus
    cost: int = 0
    """Its size, and more for the parts that do nothing."""
    traits: Sequence[Trait] = ()
    kind: Hashable = None
    """How it is built and how it runs, roughly."""
    grade: Grade = Grade.UNCHANGED


@dataclass(slots=True, eq=False)
class Niche:
    """The programs of the best grade that have one trait."""

    trait: Trait
    best: Entry
    kinds: dict[Hashable, Entry] = field(default_factory=dict)
    hits: int = 0
    changes: int = 0
    """How many programs had the trait, and how many of them the pass changed."""
    turns: int = 0
    """How many mutants were made for it."""
    shrunk_at: Grade | None = None


class Pool:
    def __init__(self, dice: Dice, following: Mapping[int, int]) -> None:
        self._dice, self._following = dice, following
        self.niches: dict[Trait, Niche] = {}
        self._by_type: dict[type, list[Niche]] = {int: [], str: [], Extreme: [], Origin: []}
        self._changing: list[Niche] = []
        """The branches that a changed program took."""
        self._aims: dict[int, int] = {}

    def lacks(self, traits: Sequence[Trait], grade: Grade) -> bool:
        niches = self.niches
        return any(trait not in niches or niches[trait].best.grade < grade for trait in traits)

    def add(self, entry: Entry) -> None:
        niches, grade, cost, kind = self.niches, entry.grade, entry.cost, entry.kind
        for trait in entry.traits:
            if (niche := niches.get(trait)) is None:
                niche = niches[trait] = Niche(trait, entry)
                self._by_type[type(trait)].append(niche)
            niche.hits += 1
            best = niche.best
            if grade < best.grade:
                continue
            if grade:
                if not niche.changes and type(trait) is int:
                    self._changing.append(niche)
                niche.changes += 1
            if grade > best.grade:
                niche.best, niche.kinds = entry, {}
            elif cost < best.cost:
                niche.best = entry
            elif cost > best.cost + _ROOM:
                continue
            if (rival := niche.kinds.get(kind)) is None or cost <= rival.cost:
                niche.kinds[kind] = entry

    def choose(self) -> Niche:
        dice, branches, pieces = self._dice, self._by_type[int], self._by_type[str]
        if dice.chance(0.32) and (around := self._by_type[dice.pick((Extreme, Origin))]):
            return self._least(around, lambda niche: (niche.turns + 32) * niche.best.cost)
        if pieces and not (branches and dice.chance(0.22)):
            return self._least(
                self._changing if self._changing and dice.chance(0.8) else pieces, _worn_as_a_trigger
            )
        lead = self._least(branches, _worn_as_a_lead)
        if dice.chance(0.4) and (frontier := [each for each in branches if self._is_frontier(each.trait)]):
            nearer = self._least(frontier, _worn_as_a_lead)
            # Some code cannot be reached at all.
            return nearer if _worn_as_a_lead(nearer) < 300 * _worn_as_a_lead(lead) else lead
        return lead

    def _is_frontier(self, trait: Trait) -> bool:
        return type(trait) is int and self._following.get(trait, trait) not in self.niches

    def _least(self, options: Sequence[Option], key: Callable[[Option], float]) -> Option:
        """Of a few of them, so that the others get a turn too."""
        return min([self._dice.pick(options) for _ in range(self._dice.pick((1, 4, 16, 16)))], key=key)

    def choose_goal(self, branches: list[int], grade: Grade) -> int:
        """One that few programs of that grade took, and that was seldom aimed at."""

        def effort(branch: int) -> int:
            niche = self.niches.get(branch)
            taken = 0 if niche is None else niche.changes if grade else niche.hits
            return taken + 3 * self._aims.get(branch, 0)

        goal = self._least(branches, effort)
        self._aims[goal] = self._aims.get(goal, 0) + 1
        return goal

    def entry_of(self, niche: Niche) -> Entry:
        dice = self._dice
        if dice.chance(0.2):
            return niche.best
        entries = list(niche.kinds.values())
        return min([dice.pick(entries) for _ in range(2)], key=lambda entry: entry.cost)


def _worn_as_a_trigger(niche: Niche) -> float:
    """Least for a rare trait of small programs that seldom comes without a change, and so leads to one."""
    rarity = (niche.hits + 20) * sqrt((niche.hits + 20) / (niche.changes + 5))
    return rarity * (niche.turns + 48) * min(niche.best.cost, 80) ** 2


def _worn_as_a_lead(niche: Niche) -> float:
    return (niche.turns + 24) ** 2 * (niche.hits + 10)
