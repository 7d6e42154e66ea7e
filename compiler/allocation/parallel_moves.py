"""Replaces the passing of arguments by assignments (§13.5), and drops the copies that coalescing emptied."""

from compiler.allocation.moves import lower
from semantics.abi import ALLOCATABLE
from semantics.il.rewriting import rewrite
from semantics.il.syntax import Apply, Block, Let, Semantics
from semantics.stages import Options, Stage


def parallel_moves(stage: Stage, options: Options) -> Stage:
    program, live = stage.il, stage.live
    assert live is not None
    in_use = program.variable_names()
    allowed = sorted(ALLOCATABLE, key=lambda register: register not in in_use)[: options.k]
    registers = [register for register in ALLOCATABLE if register in allowed]

    def in_block(block: Block) -> Block:
        bindings = [each for each in block.bindings if type(each) is not Let or each.name != each.value]
        end = block.end
        if type(end) is Apply and end.args:
            params = program.flow.callee[end].params
            if params != end.args:
                needed = live.functions[end.function].difference(params).union(end.uses)
                moves = lower(dict(zip(params, end.uses, strict=True)), registers, needed)
                bindings += [Let(target, source) for target, source in moves]
            end = Apply(end.function, ())
        return Block(tuple(bindings), end)

    body = rewrite(program.body, in_block, lambda function: (function.name, ()))
    return Stage(program.with_body(body, Semantics.IMPERATIVE), live=live)
