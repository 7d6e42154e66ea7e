"""The syntax tree of IL (Fig. 4.1).

A term is a `Block`: a flat run of bindings, then the statement that ends it. Straight-line code is
therefore never nested. Statements and blocks compare by identity, which makes each a program point
that an annotation can use as a key; so a node stands at most once in a program. Nodes are never
changed once built, and a phase may reuse those that it leaves alone.
"""

from __future__ import annotations

from dataclasses import dataclass
from enum import StrEnum
from typing import TypeAlias, final

from semantics.expressions import Expr, variables, variables_of_all

KEYWORDS = frozenset({"let", "in", "if", "then", "else", "fun", "and", "extern"})


class Semantics(StrEnum):
    IMPERATIVE = "imperative"
    FUNCTIONAL = "functional"


class _Node:
    """Prints as source text."""

    __slots__ = ()

    def __repr__(self) -> str:
        from semantics.il.printer import format_node

        assert isinstance(self, Statement | Function | Block)
        return format_node(self)


@final
@dataclass(slots=True, eq=False, init=False, repr=False)
class Let(_Node):
    """`let name = value in`. In every statement, `uses` lists the variables that it reads."""

    __match_args__ = ("name", "value")
    name: str
    value: Expr
    uses: tuple[str, ...]

    def __init__(self, name: str, value: Expr) -> None:
        self.name = name
        self.value = value
        self.uses = variables(value)


@final
@dataclass(slots=True, eq=False, init=False, repr=False)
class Call(_Node):
    """`let name = extern extern (args) in`."""

    __match_args__ = ("name", "extern", "args")
    name: str
    extern: str
    args: tuple[Expr, ...]
    uses: tuple[str, ...]

    def __init__(self, name: str, extern: str, args: tuple[Expr, ...]) -> None:
        self.name = name
        self.extern = extern
        self.args = args
        self.uses = variables_of_all(args)


@final
@dataclass(slots=True, eq=False, repr=False)
class Function(_Node):
    name: str
    params: tuple[str, ...]
    body: Block


@final
@dataclass(slots=True, eq=False, repr=False)
class Fun(_Node):
    """`fun f (...) = ... and g (...) = ... in`: a group of mutually recursive functions."""

    functions: tuple[Function, ...]

    @property
    def uses(self) -> tuple[str, ...]:
        return ()


@final
@dataclass(slots=True, eq=False, init=False, repr=False)
class If(_Node):
    __match_args__ = ("condition", "then", "otherwise")
    condition: Expr
    then: Block
    otherwise: Block
    uses: tuple[str, ...]

    def __init__(self, condition: Expr, then: Block, otherwise: Block) -> None:
        self.condition = condition
        self.then = then
        self.otherwise = otherwise
        self.uses = variables(condition)


@final
@dataclass(slots=True, eq=False, init=False, repr=False)
class Apply(_Node):
    """`function (args)`, always a tail call."""

    __match_args__ = ("function", "args")
    function: str
    args: tuple[Expr, ...]
    uses: tuple[str, ...]

    def __init__(self, function: str, args: tuple[Expr, ...]) -> None:
        self.function = function
        self.args = args
        self.uses = variables_of_all(args)


@final
@dataclass(slots=True, eq=False, init=False, repr=False)
class Return(_Node):
    __match_args__ = ("value",)
    value: Expr
    uses: tuple[str, ...]

    def __init__(self, value: Expr) -> None:
        self.value = value
        self.uses = variables(value)


Binding: TypeAlias = Let | Call | Fun
End: TypeAlias = If | Apply | Return
Statement: TypeAlias = Binding | End


@final
@dataclass(slots=True, eq=False, repr=False)
class Block(_Node):
    bindings: tuple[Binding, ...]
    end: End

    @property
    def statements(self) -> tuple[Statement, ...]:
        return (*self.bindings, self.end)

    @property
    def body(self) -> Block:
        """With `with_body`, this lets the term that one pass returns be the program of the next."""
        return self

    def with_body(self, body: Block) -> Block:
        return body


def expressions_of(statement: Statement) -> tuple[Expr, ...]:
    """The statement's own expressions, without those of the blocks inside it."""
    if type(statement) is Let or type(statement) is Return:
        return (statement.value,)
    if type(statement) is Call or type(statement) is Apply:
        return statement.args
    return (statement.condition,) if type(statement) is If else ()


def is_slot(variable: str) -> bool:
    """From `spill` on, slots start with an upper-case letter and registers do not (§13.1)."""
    return "A" <= variable < "["
