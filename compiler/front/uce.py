"""Unreachable code elimination (Fig. 11.4)."""

from compiler.analyses.reachability import reachability, static_condition
from semantics.il.rewriting import rebuilt, rewrite
from semantics.il.syntax import Binding, Block, Fun, If
from semantics.stages import Options, Stage


def uce(stage: Stage, options: Options) -> Stage:
    program = stage.il
    reachable = reachability(program)

    def in_block(block: Block) -> Block:
        bindings: list[Binding] = []
        part = block
        while True:
            for binding in part.bindings:
                if type(binding) is not Fun:
                    bindings.append(binding)
                elif kept := tuple([each for each in binding.functions if each.body in reachable]):
                    bindings.append(binding if kept == binding.functions else Fun(kept))
            end = part.end
            if type(end) is not If or (truth := static_condition(end)) is None:
                return rebuilt(block, bindings, end)
            part = end.then if truth else end.otherwise

    everything = len(reachable) == len(program.flow.blocks)
    return Stage(
        program.with_body(program.body if everything else rewrite(program.body, in_block)),
        reachable=reachable,
    )
