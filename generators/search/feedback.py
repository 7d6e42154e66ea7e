"""All that the search learns of a pass."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple, TypeAlias

from semantics.expressions import Expr
from semantics.il.program import Program

ANY_OPERATOR, ANY_EXPRESSION, ANY_NUMBER, ANY_VARIABLE = "_", "_", "#", "@"
"""The holes of a shape."""

Compared: TypeAlias = tuple[int, object, object]
"""A branch of the pass, a value that was tested for it, and the value, table or type that it was held to."""


@dataclass(frozen=True)
class Clues:
    """What the source of a Python pass gives away."""

    numbers: Sequence[int] = ()
    cases: Mapping[int, Sequence[tuple[int, Expr]]] = field(default_factory=dict)
    """For a `match`, the expressions with holes that it looks for, each with the branch that it leads to."""
    following: Mapping[int, int] = field(default_factory=dict)
    """For a branch, the one that stands next in its function."""


class Effect(NamedTuple):
    """What the pass did with one program."""

    before: Program
    after: Program | None
    """The same object as `before` if nothing changed, and `None` for a change that is not in IL."""
    branches: Collection[int] = ()
    compared: Collection[Compared] = ()
