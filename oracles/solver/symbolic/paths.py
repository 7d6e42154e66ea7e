"""Path conditions, and how paths that reach the same place become one.

Paths form the tree of the decisions that led to them. They are merged from the leaves of that tree, so the
two arms of a diamond give back the path that entered it, and the order of arrival makes no difference.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from rpds import HashTrieSet

from oracles.solver.symbolic.terms import Term, Terms, age


@dataclass(slots=True, eq=False, repr=False)
class Path:
    parent: Path | None = None
    decision: Term = 1
    depth: int = 0
    condition: Term = 1
    """The conjunction of all decisions from the start."""
    decisions: HashTrieSet[Term] = field(default_factory=HashTrieSet)

    def decide(self, terms: Terms, condition: Term) -> Term:
        """1 or 0 if the path has been through this very condition, else the condition."""
        if isinstance(condition, int):
            return condition
        if condition in self.decisions:
            return 1
        return 0 if terms.negation(condition) in self.decisions else condition

    def assuming(self, terms: Terms, decision: Term) -> Path:
        if decision == 1:
            return self
        condition = terms.both(self.condition, decision)
        return Path(self, decision, self.depth + 1, condition, self.decisions.insert(decision))


def common_ancestor(one: Path, other: Path) -> Path:
    while one is not other:
        if one.depth < other.depth:
            one, other = other, one
        assert one.parent is not None
        one = one.parent
    return one


class Arrival(NamedTuple):
    path: Path
    values: tuple[Term, ...]


def merge(terms: Terms, arrivals: Sequence[Arrival]) -> Arrival:
    """One arrival that stands for all of these, which must exclude each other."""
    if len(arrivals) == 1:
        return arrivals[0]
    # By depth and path: the values that have climbed up to there, each with the decisions below.
    levels: dict[int, dict[Path, list[tuple[Term, tuple[Term, ...]]]]] = defaultdict(
        lambda: defaultdict(list)
    )
    for path, values in arrivals:
        levels[path.depth][path].append((1, values))
    depth = max(levels)
    while True:
        level = levels.pop(depth)
        for path, climbed in level.items():
            (below, values), *others = sorted(climbed, key=lambda each: age(each[0]))
            for condition, alternatives in others:
                below = terms.either(below, condition)
                pairs = zip(alternatives, values, strict=True)
                values = tuple([terms.choice(condition, *pair) for pair in pairs])
            if len(level) == 1 and not levels:
                return Arrival(path.assuming(terms, below), values)
            assert path.parent is not None
            levels[depth - 1][path.parent].append((terms.both(path.decision, below), values))
        depth -= 1
