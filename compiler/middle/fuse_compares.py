"""Lets a conditional make its own comparison, in place of testing a variable that holds the result.

On PowerPC a comparison as a value takes three or four instructions, and as part of a branch only one.
"""

from semantics.expressions import Binary, Expr, Unary
from semantics.il.rewriting import rebuilt, rewrite, with_parts
from semantics.il.syntax import Block, If, Let
from semantics.stages import Options, Stage
from semantics.values import COMPARISONS


def fuse_compares(stage: Stage, options: Options) -> Stage:
    program = stage.il
    tests: dict[Expr, tuple[Expr, bool]] = {}
    """For a variable, the condition that says the same, and whether it says the opposite."""

    def test_of(value: Expr) -> tuple[Expr, bool]:
        """`value` is flat."""
        if type(value) is Unary:
            condition, negated = tests.get(value.operand, (value.operand, False))
            return condition, negated != (value.op == "!")
        if type(value) is Binary and value.op == "=" and value.right == 0 and value.left in tests:
            condition, negated = tests[value.left]
            return condition, not negated
        return tests.get(value, (value, False)) if type(value) is str else (value, False)

    for block in program.flow.blocks:
        for each in block.bindings:
            if type(each) is Let and (
                (type(each.value) is Unary and each.value.op != "~")
                or (type(each.value) is Binary and each.value.op in COMPARISONS)
            ):
                tests[each.name] = test_of(each.value)

    def in_block(block: Block) -> Block:
        end = block.end
        if type(end) is not If:
            return block
        condition, negated = test_of(end.condition)
        branches = (end.otherwise, end.then) if negated else (end.then, end.otherwise)
        return rebuilt(block, block.bindings, with_parts(end, condition, *branches))

    return Stage(program.with_body(rewrite(program.body, in_block)) if tests else program)
