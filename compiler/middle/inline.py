"""Puts the body of a function that is applied only once in the place of that application.

Naive front ends emit many small blocks. Inlining turns their parameters into copies, which value
numbering removes. Nothing is captured, because variables and functions all have names of their own.
"""

from semantics.il.rewriting import rebuilt, rewrite
from semantics.il.syntax import Apply, Binding, Block, Fun, Let
from semantics.stages import Options, Stage


def inline(stage: Stage, options: Options) -> Stage:
    program = stage.il
    flow = program.flow
    once = {function for function in flow.functions if len(flow.predecessors[function.body]) == 1}

    def in_block(block: Block) -> Block:
        bindings: list[Binding] = []
        part = block
        while True:
            for binding in part.bindings:
                if type(binding) is not Fun or once.isdisjoint(binding.functions):
                    bindings.append(binding)
                elif kept := tuple([function for function in binding.functions if function not in once]):
                    bindings.append(Fun(kept))
            end = part.end
            if type(end) is not Apply or (callee := flow.callee[end]) not in once:
                return rebuilt(block, bindings, end)
            bindings += map(Let, callee.params, end.args)
            part = callee.body

    return Stage(program.with_body(rewrite(program.body, in_block)) if once else program)
