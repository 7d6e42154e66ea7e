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
    fresh = FreshNames(bound_names(program))

    def atom(expr: Expr, bindings: list[Binding]) -> Atom:
        if type(expr) is str or type(expr) is int:
            return expr
        value = flat(expr, bindings)
        bindings.append(binding := Let(fresh.like("t"), value))
        return binding.name

    def flat(expr: Expr, bindings: list[Binding]) -> Expr:
        if type(expr) is Binary:
            left, right = atom(expr.left, bindings), atom(expr.right, bindings)
            return expr if left is expr.left and right is expr.right else Binary(expr.op, left, right)
        if type(expr) is Unary:
            operand = atom(expr.operand, bindings)
            return expr if operand is expr.operand else Unary(expr.op, operand)
        return expr

    def in_block(block: Block) -> Block:
        bindings: list[Binding] = []
        for binding in block.bindings:
            if type(binding) is Let and (value := flat(binding.value, bindings)) is not binding.value:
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
            end = with_parts(end, (flat if compares else atom)(condition, bindings), then, otherwise)
        elif type(end) is Return and (value := flat(end.value, bindings)) is not end.value:
            end = Return(value)
        return rebuilt(block, bindings, end)

    return Stage(program.with_body(rewrite(program.body, in_block)))
