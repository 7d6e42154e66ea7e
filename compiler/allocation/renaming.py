"""Renames variables by one map for the whole program, and the phase that moves them among the registers."""

from collections.abc import Mapping

from compiler.middle.rename_apart import bound_names
from semantics.expressions import substitute, substitute_all
from semantics.il.program import Program
from semantics.il.rewriting import FreshNames, rebuilt, with_parts
from semantics.il.syntax import Apply, Binding, Block, Call, Fun, Function, If, Let, Return
from semantics.stages import Options, Stage


def rename_registers(stage: Stage, options: Options) -> Stage:
    """§2.4.2. A name that starts in lower case has a slot of its own: the same name, capitalized."""
    names = bound_names(stage.il)
    fresh = FreshNames(names)
    others = sorted([name for name in names if not name[0].islower()])
    renaming = {name: fresh.like(name.lower() if name[0].isupper() else "v") for name in others}
    return Stage(rename(stage.il, renaming) if renaming else stage.il)


def rename(program: Program, renaming: Mapping[str, str]) -> Program:
    locations = {name: here and renaming.get(here, here) for name, here in program.locations.items()}
    return program.with_body(_renamed(program.body, renaming), locations=locations)


def _renamed(block: Block, renaming: Mapping[str, str]) -> Block:
    unaffected, new = renaming.keys().isdisjoint, renaming.get
    bindings: list[Binding] = []
    for each in block.bindings:
        if type(each) is Fun:
            each = _renamed_group(each, renaming)
        elif each.name not in renaming and unaffected(each.uses):
            pass
        elif type(each) is Let:
            each = Let(new(each.name, each.name), substitute(each.value, renaming))
        else:
            each = Call(new(each.name, each.name), each.extern, substitute_all(each.args, renaming))
        bindings.append(each)
    end = block.end
    if type(end) is If:
        then, otherwise = _renamed(end.then, renaming), _renamed(end.otherwise, renaming)
        end = with_parts(end, substitute(end.condition, renaming), then, otherwise)
    elif unaffected(end.uses):
        pass
    elif type(end) is Apply:
        end = Apply(end.function, substitute_all(end.args, renaming))
    else:
        end = Return(substitute(end.value, renaming))
    return rebuilt(block, bindings, end)


def _renamed_group(group: Fun, renaming: Mapping[str, str]) -> Fun:
    functions = []
    for each in group.functions:
        params = tuple(map(renaming.get, each.params, each.params))
        functions.append(Function(each.name, params, _renamed(each.body, renaming)))
    return Fun(tuple(functions))
