"""The kinds of change that a pass made to a program. On reduced cases they tell two bugs apart.

A mark is coarse on purpose: one wrong rule must give one mark, whatever its operands and its comparison.
"""

from collections.abc import Iterator, Mapping

from cotrace.subjects.task import Marks
from generators.trees.subexpressions import operands
from semantics.expressions import Binary, Expr, Unary
from semantics.il.program import Program
from semantics.il.syntax import Apply, Block, Call, Fun, If, Let, Statement, expressions_of
from semantics.values import COMPARISONS

_CALLS, _CONTROL, _BINDINGS = ("calls",), ("control",), ("bindings",)


def marks_of(before: Program, after: Program) -> Marks:
    calls = [sum(type(each) is Call for each in program.statements()) for program in (before, after)]
    definitions = {each.name: each.value for each in before.statements() if type(each) is Let}
    marks: set[tuple[str, ...]] = set()
    for pair in _aligned(before.body, after.body):
        if pair is None:
            marks.add(_CONTROL if calls[0] == calls[1] else _CALLS)
        elif pair[0] != pair[1]:
            marks.add(_mark(*pair, definitions))
    return tuple(sorted(marks)) or (_BINDINGS,)


def _aligned(before: Block, after: Block) -> Iterator[tuple[Expr, Expr] | None]:
    """The expressions in corresponding places, and `None` where the shapes part."""
    pending = [(before, after)]
    while pending:
        before, after = pending.pop()
        values = {each.name: each.value for each in after.bindings if type(each) is Let}
        for each in reversed(before.bindings):
            if type(each) is Let and each.name in values:
                yield each.value, values.pop(each.name)
        old, new = ([each for each in block.statements if type(each) is not Let] for block in (before, after))
        if list(map(_shape, old)) != list(map(_shape, new)):
            yield None
            continue
        for one, other in zip(old, new, strict=True):
            yield from zip(expressions_of(one), expressions_of(other), strict=True)
            if type(one) is If and type(other) is If:
                pending += ((one.then, other.then), (one.otherwise, other.otherwise))
            elif type(one) is Fun and type(other) is Fun:
                pending += [(f.body, g.body) for f, g in zip(one.functions, other.functions, strict=True)]


def _shape(statement: Statement) -> object:
    if type(statement) is Fun:
        return [len(function.params) for function in statement.functions]
    target = statement.function if type(statement) is Apply else None
    return type(statement), target, len(expressions_of(statement))


def _mark(old: Expr, new: Expr, definitions: Mapping[str, Expr]) -> tuple[str, ...]:
    """What was rewritten, which operators stood under it, and what it became."""
    while isinstance(old, Unary | Binary) and isinstance(new, type(old)) and old.op == new.op:
        differing = [pair for pair in zip(operands(old), operands(new), strict=True) if pair[0] != pair[1]]
        if len(differing) != 1 or any(differing[0][1] == each for each in operands(old)):
            break
        old, new = differing[0]

    def defined(expr: Expr) -> Expr:
        return definitions.get(expr, expr) if isinstance(expr, str) else expr

    under = [defined(each) for each in operands(defined(old))]
    parts = [*operands(defined(old)), *[part for each in under for part in operands(each)]]
    became = "a part" if type(new) is str or (type(new) is not int and new in parts) else _sort(new)
    inner = {f"over {_sort(each)}" for each in under if operands(each)}
    return (f"from {_sort(defined(old))}", f"to {became}", *sorted(inner))


def _sort(expr: Expr) -> str:
    if isinstance(expr, Binary):
        return "a comparison" if expr.op in COMPARISONS else expr.op
    if isinstance(expr, Unary):
        return f"unary {expr.op}"
    return "a constant" if isinstance(expr, int) else "a variable"
