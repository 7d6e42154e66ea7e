"""α-equivalence (§4.5): the programs differ only by a renaming of bound variables, inputs and functions.

In IL/F that makes them equivalent. In IL/I it does so only if the variables keep their names.
"""

from collections.abc import Callable

from oracles.judgments.rejection import Rejection, place_of
from semantics.expressions import Binary, Expr, Unary, substitute
from semantics.il.program import Program
from semantics.il.syntax import Apply, Block, Call, Fun, Function, If, Let, Statement, expressions_of

_Undo = list[tuple[str, str, str, str]]


def check_alpha_equivalent(
    before: Program, after: Program, kind: Callable[[str], object] | None = None
) -> None:
    """With `kind`, a variable's new name must be of the same kind as its old one."""
    if before is not after:
        _Alpha(before, after, kind).blocks(before.body, after.body, [])


class _Alpha:
    """Two variables mean the same binder if each is the other's latest partner. The default is itself."""

    def __init__(self, before: Program, after: Program, kind: Callable[[str], object] | None) -> None:
        self._before, self._after, self._kind = before, after, kind
        self._forth: dict[str, str] = {}
        self._back: dict[str, str] = {}
        self._functions: dict[Function, Function] = {}
        for name, here in before.locations.items():
            # An input that has no place on one side is paired with a name that no variable has.
            there = after.locations.get(name)
            if here and there:
                self._pair(here, there, None, [])
            elif here:
                self._forth[here] = "#"
            elif there:
                self._back[there] = "#"

    def _pair(self, old: str, new: str, binder: Statement | Function | None, undo: _Undo) -> None:
        forth, back = self._forth, self._back
        undo.append((old, forth.get(old, old), new, back.get(new, new)))
        forth[old] = new
        back[new] = old
        if self._kind and self._kind(old) != self._kind(new):
            raise Rejection("ALPHA-KIND", self._after, binder, f"{old} may not become {new}", [old, new])

    def _same(self, left: Expr, right: Expr) -> bool:
        if type(left) is str:
            return (
                type(right) is str
                and self._forth.get(left, left) == right
                and self._back.get(right, right) == left
            )
        if type(left) is Binary:
            return (
                type(right) is Binary
                and left.op == right.op
                and self._same(left.left, right.left)
                and self._same(left.right, right.right)
            )
        if type(left) is Unary:
            return type(right) is Unary and left.op == right.op and self._same(left.operand, right.operand)
        return left == right

    def _all_same(self, left: tuple[Expr, ...], right: tuple[Expr, ...]) -> bool:
        return len(left) == len(right) and all(map(self._same, left, right))

    def blocks(self, left: Block, right: Block, undo: _Undo) -> None:
        forth, back, same = self._forth, self._back, self._same
        news = iter(right.bindings)
        for old in left.bindings:
            new = next(news, right.end)
            if type(old) is Let:
                if type(new) is not Let or not same(old.value, new.value):
                    raise self._mismatch(old, new)
            elif type(old) is Call:
                if (
                    type(new) is not Call
                    or old.extern != new.extern
                    or not self._all_same(old.args, new.args)
                ):
                    raise self._mismatch(old, new)
            else:
                self._groups(old, new)
                continue
            if old.name != new.name or old.name in forth or old.name in back:
                self._pair(old.name, new.name, new, undo)
        end, new = left.end, next(news, right.end)
        if type(end) is If:
            if type(new) is not If or not same(end.condition, new.condition):
                raise self._mismatch(end, new)
            self.blocks(end.then, new.then, [])
            self.blocks(end.otherwise, new.otherwise, [])
        elif type(end) is Apply:
            if type(new) is not Apply or not self._all_same(end.args, new.args):
                raise self._mismatch(end, new)
            callee = self._before.flow.callee.get(end)
            if (callee and self._functions[callee]) is not self._after.flow.callee.get(new):
                raise Rejection("ALPHA-APP", self._after, new, "this applies another function than before")
        elif type(new) is not type(end) or not same(end.value, new.value):
            raise self._mismatch(end, new)
        while undo:
            here, forth[here], there, back[there] = undo.pop()

    def _groups(self, old: Fun, new: Statement) -> None:
        if type(new) is not Fun or _arities(old) != _arities(new):
            raise self._mismatch(old, new)
        self._functions.update(zip(old.functions, new.functions, strict=True))
        for first in old.functions:
            second = self._functions[first]
            undo: _Undo = []
            for here, there in zip(first.params[::-1], second.params[::-1], strict=True):
                if here != there or here in self._forth or here in self._back:
                    self._pair(here, there, second, undo)
            self.blocks(first.body, second.body, undo)

    def _mismatch(self, old: Statement, new: Statement) -> Rejection:
        if _outline(old) == _outline(new):
            for here, there in zip(old.uses, new.uses, strict=True):
                if not self._same(here, there):
                    problem = f"{there} does not mean what {here} did"
                    return Rejection("ALPHA-VAR", self._after, new, problem, [here, there])
        problem = f"this does not match the input's {place_of(self._before, old)}"
        return Rejection("ALPHA-SHAPE", self._after, new, problem)


def _arities(group: Fun) -> list[int]:
    return [len(function.params) for function in group.functions]


def _outline(statement: Statement) -> object:
    """All of a statement but its names."""
    nameless = dict.fromkeys(statement.uses, "")
    exprs = [substitute(expr, nameless) for expr in expressions_of(statement)]
    return type(statement), getattr(statement, "extern", ""), exprs
