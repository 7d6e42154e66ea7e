"""What a phase says about a program to justify itself (§4.8).

Functions go by name, so annotations are for resolved programs, whose function names are unique.
"""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from enum import Enum
from typing import NamedTuple, TypeAlias

from semantics.expressions import Expr
from semantics.il.syntax import Apply, Block, Call, Statement

Reachability: TypeAlias = frozenset[Block]
"""The blocks marked reachable. A block's statements share its mark, which is REACH-LET."""


@dataclass(frozen=True)
class Liveness:
    """Live sets. Those of the functions determine the least ones everywhere else (§9.1.6)."""

    functions: Mapping[str, frozenset[str]]
    """The live-ins of each function."""
    points: Mapping[Statement, frozenset[str]] = field(default_factory=dict)
    """What is live before a statement, where the annotation cares to say."""


class Cover(NamedTuple):
    """Which variables are in registers (R) and which in memory (M). One may be in both."""

    registers: frozenset[str] = frozenset()
    memory: frozenset[str] = frozenset()


@dataclass(frozen=True)
class Spilling:
    """A spill annotation (§13.2.1). Before a statement, its spills come first and then its loads."""

    entry: Cover
    """Where the inputs start."""
    covers: Mapping[str, Cover]
    """Where each function expects its live-ins."""
    spills: Mapping[Statement, Collection[str]] = field(default_factory=dict)
    loads: Mapping[Statement, Collection[str]] = field(default_factory=dict)
    arguments: Mapping[Apply | Call, Cover] = field(default_factory=dict)
    """Where a statement takes its arguments from. The default is registers."""

    def arguments_of(self, statement: Apply | Call) -> Cover:
        return self.arguments.get(statement) or Cover(frozenset(statement.uses))


class Extreme(Enum):
    BOTTOM = "⊥"
    """Never has a value."""
    TOP = "⊤"
    """May have any value."""


Constant: TypeAlias = int | Extreme
"""The lattice of Fig. 14.3."""


@dataclass(frozen=True)
class Constants:
    values: Mapping[str, Constant]
    """κ. A variable that is missing is ⊥."""
    reachable: Reachability


Assertions: TypeAlias = Mapping[str, Mapping[str, int] | None]
"""H of Fig. 14.1: the parameters of a function that are constant, or `None` if it is never applied."""

Equations: TypeAlias = Mapping[str, Mapping[str, Expr]]
"""For a function, the parameters that always equal an expression, in the phase's input or its output (§19.1).

An expression reads what is in scope at the function's definition, the parameters that have no
equation, and those whose equation comes earlier.
"""
