"""The syntax tree of While (Fig. 7.1). As in IL, statements compare by identity and are never changed."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import TypeAlias, final

from semantics.expressions import Expr, variables, variables_of_all
from semantics.limits import deep_recursion

KEYWORDS = frozenset({"if", "else", "while", "return", "extern"})


class _Node:
    """Prints as source text."""

    __slots__ = ()

    def __repr__(self) -> str:
        from semantics.while_.printer import format_node

        assert isinstance(self, Statement)
        return format_node(self)


@final
@dataclass(slots=True, eq=False, repr=False)
class Assign(_Node):
    name: str
    value: Expr


@final
@dataclass(slots=True, eq=False, repr=False)
class Call(_Node):
    name: str
    extern: str
    args: tuple[Expr, ...]


@final
@dataclass(slots=True, eq=False, repr=False)
class If(_Node):
    condition: Expr
    then: Statements
    otherwise: Statements = ()


@final
@dataclass(slots=True, eq=False, repr=False)
class While(_Node):
    condition: Expr
    body: Statements


@final
@dataclass(slots=True, eq=False, repr=False)
class Return(_Node):
    value: Expr


Statement: TypeAlias = Assign | Call | If | While | Return
Statements: TypeAlias = tuple[Statement, ...]


@dataclass(frozen=True, eq=False, repr=False)
class WhileProgram:
    body: Statements

    def __repr__(self) -> str:
        return "\n".join([repr(statement) for statement in self.body]) or ";"

    @cached_property
    def inputs(self) -> tuple[str, ...]:
        with deep_recursion():
            return tuple(sorted(_read_first(self.body, set())))

    def statements(self) -> Iterator[Statement]:
        pending = list(reversed(self.body))
        while pending:
            statement = pending.pop()
            yield statement
            if type(statement) is If:
                pending += reversed(statement.then + statement.otherwise)
            elif type(statement) is While:
                pending += reversed(statement.body)

    @property
    def size(self) -> int:
        return sum(1 for _ in self.statements())

    def variable_names(self) -> set[str]:
        names: set[str] = set()
        for statement in self.statements():
            names.update(variables_of_all(expressions_of(statement)))
            if isinstance(statement, Assign | Call):
                names.add(statement.name)
        return names


def expressions_of(statement: Statement) -> tuple[Expr, ...]:
    if isinstance(statement, Assign | Return):
        return (statement.value,)
    return statement.args if type(statement) is Call else (statement.condition,)


def _read_first(statements: Statements, later: set[str]) -> set[str]:
    """What may be read before it is assigned, given that set for the code that follows. Consumes `later`."""
    for statement in reversed(statements):
        match statement:
            case Assign() | Call():
                later.discard(statement.name)
            case If(_, then, otherwise):
                later = _read_first(then, later.copy()) | _read_first(otherwise, later)
            case While(_, body):
                later |= _read_first(body, set())
            case Return():
                later = set()
        for expr in expressions_of(statement):
            later.update(variables(expr))
    return later
