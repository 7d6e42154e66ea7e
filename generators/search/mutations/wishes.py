"""Mutations that give the pass what it asked a program for, and did not get."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cached_property
from types import UnionType
from typing import get_args

from generators.search.feedback import ANY_EXPRESSION, ANY_NUMBER, ANY_OPERATOR, ANY_VARIABLE, Clues, Compared
from generators.search.mutations.mutant import Mutant, NoSite, Part
from generators.search.mutations.statements import observation
from generators.search.sketch import IF, JUMP, copied
from semantics.expressions import Binary, Expr, Unary
from semantics.values import Operators, wrap

_EXPRESSIONS = (int, str, Binary, Unary)
_SHAPES: dict[object, Expr] = {
    int: ANY_NUMBER,
    str: ANY_VARIABLE,
    Binary: Binary(ANY_OPERATOR, ANY_EXPRESSION, ANY_EXPRESSION),
    Unary: Unary(ANY_OPERATOR, ANY_EXPRESSION),
}


@dataclass(frozen=True)
class _Shape:
    expr: Expr


class Wishes:
    """Those of one run of the pass. `choose` picks the branch to aim at."""

    def __init__(
        self, compared: Iterable[Compared], clues: Clues, choose: Callable[[list[int]], int]
    ) -> None:
        self._compared, self._clues, self._choose = compared, clues, choose

    @cached_property
    def _by_branch(self) -> dict[int, list[tuple[object, object]]]:
        wishes: dict[int, list[tuple[object, object]]] = {}
        for branch, have, want in self._compared:
            if type(have) in _EXPRESSIONS or isinstance(have, tuple):
                cases = self._clues.cases.get(branch)
                for goal, wanted in [(n, _Shape(shape)) for n, shape in cases] if cases else [(branch, want)]:
                    wishes.setdefault(goal, []).append((have, wanted))
        return wishes

    def grant_one(self, mutant: Mutant) -> None:
        dice = mutant.dice
        if not self._by_branch:
            raise NoSite
        have, want = dice.pick(self._by_branch[self._choose(sorted(self._by_branch))])
        if isinstance(want, set | frozenset | dict | list) or (
            isinstance(want, tuple) and not isinstance(have, tuple)
        ):
            want = dice.pick(_members(want))
        while isinstance(have, tuple) and isinstance(want, tuple):
            have, want = dice.pick([pair for pair in zip(have, want, strict=False) if _differ(*pair)])
        if isinstance(want, UnionType):
            want = dice.pick(get_args(want))
        if isinstance(want, type) and want in _SHAPES:
            want = _Shape(_SHAPES[want])
        if isinstance(want, _Shape):
            part = dice.pick(_parts_like(mutant, have))
            _replace(mutant, part, mutant.shaped(want.expr, part.place, part.expr))
        elif type(have) is int and type(want) is int:
            _meet(mutant, *((have, want) if dice.chance(0.6) else (want, have)))
        else:
            have, want = (have, want) if dice.chance(0.6) else (want, have)
            if not (_give(mutant, have, want) or _give(mutant, want, have)):
                raise NoSite


def _differ(left: object, right: object) -> bool:
    return isinstance(left, (*_EXPRESSIONS, tuple)) and (type(left) is not type(right) or left != right)


def _members(collection: Iterable[object]) -> list[object]:
    members: list[object] = [each for each in collection if isinstance(each, (*_EXPRESSIONS, tuple, type))]
    return sorted(members, key=repr) if isinstance(collection, set | frozenset) else members


def _parts_like(mutant: Mutant, expr: object) -> list[Part]:
    return [part for part in mutant.parts if type(part.expr) is type(expr) and part.expr == expr]


def _replace(mutant: Mutant, part: Part, new: Expr) -> None:
    """At times the old statement stays too, since it may be what brought the pass this far."""
    place, line, dice = part.place, part.place.line, mutant.dice
    old = line.exprs
    part.replace(new)
    if line.kind is IF and dice.chance(0.2):
        (inner,) = copied([line])
        inner.exprs, side = old, dice.pick((0, 1))
        line.arms[side][:] = [inner]
    elif dice.chance(0.1):
        place.insert(observation(mutant, *old))


def _meet(mutant: Mutant, have: int, want: int) -> None:
    dice = mutant.dice
    offset = dice.pick((0, 0, 0, 1, -1))
    if dice.chance(0.8) and (_give(mutant, have, want + offset) or _give(mutant, want, have + offset)):
        return
    # It was computed from the program's numbers, perhaps as a sum or a product.
    part = mutant.part(int)
    number = part.expr
    assert type(number) is int
    guesses = (number + want - have, number - want + have, number * want // (have or 1))
    part.replace(wrap(dice.pick(guesses) + offset))


def _give(mutant: Mutant, have: object, want: object) -> bool:
    """Replaces one operator, jump's target or expression `have`, if the program has one."""
    dice, operators = mutant.dice, mutant.material.operators
    if type(have) is str and type(want) is str:
        changes: list[tuple[Part, Expr]] = []
        for part in mutant.parts:
            if type(expr := part.expr) is Binary and expr.op == have and want in operators.binary:
                changes.append((part, Binary(want, expr.left, expr.right)))
            elif type(expr) is Unary and expr.op == have and want in operators.unary:
                changes.append((part, Unary(want, expr.operand)))
        if changes:
            _replace(mutant, *dice.pick(changes))
            return True
        jumps = [each for each in mutant.places if each.line.kind is JUMP and each.line.target == have]
        if jumps := [each for each in jumps if any(want == function.name for function in each.functions)]:
            dice.pick(jumps).line.target = want
            return True
    parts = _parts_like(mutant, have)
    names = {*mutant.inputs, *[name for place in mutant.places for name in place.variables]}
    if not parts or (new := _as_expression(want, names, operators)) is None:
        return False
    _replace(mutant, dice.pick(parts), new)
    return True


def _as_expression(value: object, names: set[str], operators: Operators) -> Expr | None:
    """The pass's own strings and trees could be anything."""
    if type(value) is Binary and value.op in operators.binary:
        left, right = (_as_expression(each, names, operators) for each in (value.left, value.right))
        return None if left is None or right is None else Binary(value.op, left, right)
    if type(value) is Unary and value.op in operators.unary:
        operand = _as_expression(value.operand, names, operators)
        return None if operand is None else Unary(value.op, operand)
    return wrap(value) if type(value) is int else value if type(value) is str and value in names else None
