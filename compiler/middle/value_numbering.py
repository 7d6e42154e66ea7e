"""Value numbering: a variable that repeats an operation in scope is a copy of the earlier result.

It runs on flat code, where every subexpression has a name. In IL/F, scope is dominance.
"""

from compiler.middle.copy_prop import read_originals
from semantics.expressions import Binary, Expr, Unary
from semantics.il.syntax import Block, Fun, If, Let
from semantics.stages import Options, Stage


def value_numbering(stage: Stage, options: Options) -> Stage:
    originals: dict[str, str] = {}
    available: dict[tuple[Expr, ...], str] = {}

    def original(operand: Expr) -> Expr:
        return originals.get(operand, operand) if type(operand) is str else operand

    def visit(block: Block) -> None:
        outside = len(available)
        for binding in block.bindings:
            if type(binding) is Fun:
                for function in binding.functions:
                    visit(function.body)
            elif type(binding) is Let:
                value, first = binding.value, binding.name
                if type(value) is Binary:
                    first = available.setdefault(
                        (value.op, original(value.left), original(value.right)), first
                    )
                elif type(value) is Unary:
                    first = available.setdefault((value.op, original(value.operand)), first)
                elif type(value) is str:
                    first = originals.get(value, value)
                if first != binding.name:
                    originals[binding.name] = first
        if type(block.end) is If:
            visit(block.end.then)
            visit(block.end.otherwise)
        while len(available) > outside:
            available.popitem()

    visit(stage.il.body)
    return read_originals(stage.il, originals)
