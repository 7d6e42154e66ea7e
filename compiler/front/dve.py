"""Dead variable elimination, of bindings and of parameters (Fig. 9.5).

It also drops the repeats of a parameter, which can never be read. What was truly live before is
plainly live afterwards (Theorem 9.18), so the next phase needs no analysis of its own.
"""

from compiler.analyses.backward import backward
from compiler.analyses.liveness import Live
from semantics.il.rewriting import rebuilt, rewrite
from semantics.il.syntax import Apply, Binding, Block, Fun, Function, Let
from semantics.stages import Options, Stage


def dve(stage: Stage, options: Options) -> Stage:
    program = stage.il
    analysis = Live(program, truly=True)
    facts = backward(program, analysis)
    kept = {function: _live_positions(function, facts[function.body]) for function in program.flow.functions}

    def in_block(block: Block) -> Block:
        end = block.end
        if type(end) is Apply and len(positions := kept[program.flow.callee[end]]) < len(end.args):
            end = Apply(end.function, tuple([end.args[index] for index in positions.values()]))
        bindings: list[Binding] = []
        live = analysis.after_bindings(block, facts) if block.bindings else set()
        for binding in reversed(block.bindings):
            if type(binding) is not Fun:
                if type(binding) is Let and binding.name not in live:
                    continue
                live.discard(binding.name)
                live.update(binding.uses)
            bindings.append(binding)
        return rebuilt(block, bindings[::-1], end)

    body = rewrite(program.body, in_block, lambda function: (function.name, tuple(kept[function])))
    live = analysis.annotation(facts)
    return Stage(program.with_body(body), live=live, input_live=live)


def _live_positions(function: Function, live_in: frozenset[str]) -> dict[str, int]:
    positions: dict[str, int] = {}
    for index, param in enumerate(function.params):
        if param in live_in:
            positions.setdefault(param, index)
    return positions
