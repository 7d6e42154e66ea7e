"""Binds each application to its function, by giving every function a name of its own.

LVC uses De Bruijn indices for this (§2.2, §17.3). Unique names survive when a phase moves or drops code.
"""

from semantics.il.program import Program
from semantics.il.rewriting import FreshNames, rewrite
from semantics.il.syntax import Apply, Block, Let
from semantics.stages import Options, Stage
from semantics.text.errors import InputError


def resolve(stage: Stage, options: Options) -> Stage:
    return Stage(resolved(stage.il))


def resolved(program: Program) -> Program:
    flow = program.flow
    for reason in flow.ill_formed.values():
        raise InputError(reason)
    if len({function.name for function in flow.functions}) == len(flow.functions):
        return program
    fresh = FreshNames()
    names = {function: fresh.like(function.name) for function in flow.functions}

    def in_block(block: Block) -> Block:
        end = block.end
        return (
            Block(block.bindings, Apply(names[flow.callee[end]], end.args)) if type(end) is Apply else block
        )

    return program.with_body(rewrite(program.body, in_block, lambda each: (names[each], each.params)))


def define_variables(stage: Stage, options: Options) -> Stage:
    """After a user's pass: sets to 0 what the program might read although no input holds it.

    Such a read may never happen, but SSA construction can turn it into one that does (Example 12.1).
    """
    program = stage.il
    missing = sorted(program.unassigned.difference(program.input_variables))
    if not missing:
        return Stage(program)
    definitions = tuple(Let(name, 0) for name in missing)
    return Stage(program.with_body(Block(definitions + program.body.bindings, program.body.end)))
