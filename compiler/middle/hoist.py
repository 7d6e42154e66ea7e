"""Partial redundancy elimination (§19.1), on flat code: first at joins, then for what loops repeat."""

from compiler.middle.invariants import with_invariants_hoisted
from compiler.middle.redundancy import without_partial_redundancies
from semantics.stages import Options, Stage

_REGISTERS_FOR_EACH_VALUE = 4
"""A value that is kept holds a register, so a join or a loop gets only a share of the k."""


def hoist(stage: Stage, options: Options) -> Stage:
    program, room = stage.il, options.k // _REGISTERS_FOR_EACH_VALUE
    if not room or not program.flow.functions:
        return Stage(program)
    program, equations = without_partial_redundancies(program, room)
    return Stage(with_invariants_hoisted(program, room), equations=equations)
