"""Reductions inside expressions, and of the numbers in a program and its stimulus."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence

from generators.reduction.candidate import Candidate
from generators.reduction.editing import Edit
from generators.reduction.numbers import simplify_numbers
from generators.reduction.search import Search
from generators.trees.subexpressions import operands, subexpressions, with_subexpression
from generators.trees.watching import expressions_in
from semantics.expressions import Expr, bottom_up
from semantics.il.syntax import Statement, expressions_of

_MOST_ARGUMENTS = 256
"""A call that had to stay wider is left as it is: nobody will read it, and each argument costs a question."""


def simplify_expressions(search: Search) -> None:
    """From each root down, replace a part by something simpler."""
    position = 0
    while position < len(search.current.statements):
        if not _simplify_statement(search, position):
            position += 1


def _simplify_statement(search: Search, position: int) -> bool:
    """Whether statements went with it, so that another one is at this position now."""
    size, number = len(search.current.statements), 0
    while len((now := search.current).statements) == size:
        statement = now.statements[position]
        parts = subexpressions(*expressions_of(statement))
        if number >= len(parts) or len(expressions_of(statement)) > _MOST_ARGUMENTS:
            return False
        if not any(map(search.attempt, _replacements(now, statement, number, parts[number]))):
            number += 1
    return True


def _replacements(now: Candidate, statement: Statement, number: int, part: Expr) -> Iterator[Candidate]:
    def replaced(new: Expr, values: dict[str, int] | None = None) -> Candidate:
        exprs = with_subexpression(expressions_of(statement), number, new)
        return now.edit(Edit(expressions={statement: exprs}), values)

    if type(part) is str:
        yield replaced(0)
    elif inner := operands(part):
        # Operands that compute something come first: the fault is more likely in one of them.
        yield from (replaced(operand) for operand in inner if operands(operand))
        name = now.fresh_names().like("x")
        yield replaced(name, {name: now.value_at(statement, part)})
        if not any(type(leaf) is str for leaf in subexpressions(part)):
            yield replaced(now.value_at(statement, part))
        yield from (replaced(operand) for operand in inner if not operands(operand))


def simplify_repeats(search: Search) -> None:
    """Simplify equal parts all at once, for a failure that needs them to stay equal."""
    while any(map(search.attempt, _repeats_replaced(search.current))):
        pass


def _repeats_replaced(now: Candidate) -> Iterator[Candidate]:
    def replaced(old: Expr, new: Expr) -> Candidate:
        return now.edit(_everywhere(now, lambda part: new if part == old else part))

    for part, count in Counter(subexpressions(*expressions_in(now.source))).items():
        if count > 1 and type(part) is not int:
            yield from (replaced(part, simpler) for simpler in (0, *operands(part)))


def _everywhere(now: Candidate, change: Callable[[Expr], Expr]) -> Edit:
    return Edit(
        expressions={
            statement: tuple([bottom_up(expr, change) for expr in expressions_of(statement)])
            for statement in now.statements
        }
    )


def simplify_values(search: Search) -> None:
    """Constants, inputs and replies together, since a failure often ties one to another."""
    now = search.current
    inputs, replies = now.stimulus.inputs, now.stimulus.replies
    constants = []

    def note(part: Expr) -> Expr:
        if type(part) is int:
            constants.append(part)
        return part

    for statement in now.statements:
        for expr in expressions_of(statement):
            bottom_up(expr, note)

    def accepts(numbers: Sequence[int]) -> bool:
        supply = iter(numbers)

        def change(part: Expr) -> Expr:
            return next(supply) if type(part) is int else part

        edit = _everywhere(now, change)
        values = {name: next(supply) for name in inputs}
        return search.attempt(now.edit(edit, values, list(supply)))

    simplify_numbers([*constants, *inputs.values(), *replies], accepts)
