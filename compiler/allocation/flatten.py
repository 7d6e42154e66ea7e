"""Names every subexpression, so that no statement has more than one operator or needs over two registers.

A condition becomes a comparison or a plain value. LVC has no such phase; it refuses nested expressions.
"""

from compiler.middle.rename_apart import bound_names
from semantics.expressions import Atom, Binary, Expr, Unary
from semantics.il.rewriting import FreshNames, rebuilt, rewrite, with_parts
from semantics.il.syntax import Binding, Block, If, Let, Return
from semantics.stages import Options, Stage
from semantics.values import COMPARISONS


def flatten(stage: Stage, options: Options) -> Stage:
    program = stage.il
    return Stage(program.with_body(rewrite(program.body, _Flattener(bound_names(program)).in_block)))


class _Flattener:
    def __init__(self, taken: list[str]) -> None:
        self._fresh = FreshNames(taken)

    def _atom(self, expr: Expr, bindings: list[Binding]) -> Atom:
        if type(expr) is str or type(expr) is int:
            return expr
        value = self._flat(expr, bindings)
        bindings.append(binding := Let(self._fresh.like("t"), value))
        return binding.name

    def _flat(self, expr: Expr, bindings: list[Binding]) -> Expr:
        if type(expr) is Binary:
            left, right = self._atom(expr.left, bindings), self._atom(expr.right, bindings)
            return expr if left is expr.left and right is expr.right else Binary(expr.op, left, right)
        if type(expr) is Unary:
            operand = self._atom(expr.operand, bindings)
            return expr if operand is expr.operand else Unary(expr.op, operand)
        return expr

    def in_block(self, block: Block) -> Block:
        bindings: list[Binding] = []
        for binding in block.bindings:
            if type(binding) is Let and (value := self._flat(binding.value, bindings)) is not binding.value:
                binding = Let(binding.name, value)
            bindings.append(binding)
        end = block.end
        if type(end) is If:
            condition, then, otherwise = end.condition, end.then, end.otherwise
            # Neither `-` nor `?` changes whether a value is zero.
            while type(condition) is Unary and condition.op != "~":
                if condition.op == "!":
                    then, otherwise = otherwise, then
                condition = condition.operand
            compares = type(condition) is Binary and condition.op in COMPARISONS
            end = with_parts(
                end, (self._flat if compares else self._atom)(condition, bindings), then, otherwise
            )
        elif type(end) is Return and (value := self._flat(end.value, bindings)) is not end.value:
            end = Return(value)
        return rebuilt(block, bindings, end)
