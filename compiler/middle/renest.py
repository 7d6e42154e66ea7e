"""Nests function definitions by dominance (§19.1): each moves to the end of its immediate dominator.

Every value that is computed on all ways to a function is then in scope in it. One flat group hides those
values from the phases that follow. Functions that nothing leads to have no dominator, and are dropped.
"""

from compiler.analyses.dominance import immediate_dominators
from semantics.il.rewriting import rewrite
from semantics.il.syntax import Binding, Block, Fun, Function
from semantics.stages import Options, Stage


def renest(stage: Stage, options: Options) -> Stage:
    program = stage.il
    if not program.flow.functions:
        return Stage(program)
    dominators = immediate_dominators(program.flow)
    groups: dict[Block, list[Function]] = {}
    for function in program.flow.functions:
        if function.body in dominators:
            groups.setdefault(dominators[function.body], []).append(function)

    def in_block(block: Block) -> Block:
        bindings: list[Binding] = [each for each in block.bindings if type(each) is not Fun]
        group = tuple(groups.get(block, ()))
        last = block.bindings[len(bindings) :]
        if group:
            in_place = len(last) == 1 and type(last[0]) is Fun and last[0].functions == group
            bindings.append(last[0] if in_place else Fun(group))
        return block if tuple(bindings) == block.bindings else Block(tuple(bindings), block.end)

    return Stage(program.with_body(rewrite(program.body, in_block)))
