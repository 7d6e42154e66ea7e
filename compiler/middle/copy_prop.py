"""Copy propagation (Fig. 14.2). The copies themselves stay, for dead variable elimination to remove."""

from collections.abc import Mapping

from semantics.expressions import substitute, substitute_all
from semantics.il.program import Program
from semantics.il.rewriting import rebuilt, rewrite
from semantics.il.syntax import Apply, Block, Call, If, Let, Return
from semantics.stages import Options, Stage


def copy_prop(stage: Stage, options: Options) -> Stage:
    originals: dict[str, str] = {}
    for block in stage.il.flow.blocks:
        for each in block.bindings:
            if type(each) is Let and type(each.value) is str:
                originals[each.name] = originals.get(each.value, each.value)
    return Stage(read_originals(stage.il, originals), assertions={})


def read_originals(program: Program, originals: Mapping[str, str]) -> Program:
    """In a renamed-apart program, read each variable's original in its place."""
    if not originals:
        return program
    return program.with_body(rewrite(program.body, lambda block: reading(block, originals)))


def reading(block: Block, originals: Mapping[str, str]) -> Block:
    """The same for a block's own statements."""
    unaffected = originals.keys().isdisjoint
    bindings = list(block.bindings)
    for index, each in enumerate(bindings):
        if type(each) is Let:
            if not unaffected(each.uses):
                bindings[index] = Let(each.name, substitute(each.value, originals))
        elif type(each) is Call and not unaffected(each.uses):
            args = substitute_all(each.args, originals)
            bindings[index] = Call(each.name, each.extern, args)
    end = block.end
    if unaffected(end.uses):
        pass
    elif type(end) is If:
        end = If(substitute(end.condition, originals), end.then, end.otherwise)
    elif type(end) is Apply:
        end = Apply(end.function, substitute_all(end.args, originals))
    else:
        end = Return(substitute(end.value, originals))
    return rebuilt(block, bindings, end)
