"""Renames variables by one map for the whole program, and the phase that moves them among the registers."""

from collections.abc import Mapping

from compiler.middle.rename_apart import bound_names
from semantics.expressions import substitute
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
    unaffected = renaming.keys().isdisjoint
    new = renaming.get

    def visit(block: Block) -> Block:
        bindings: list[Binding] = []
        for each in block.bindings:
            if type(each) is Fun:
                each = Fun(tuple([visit_function(function) for function in each.functions]))
            elif each.name not in renaming and unaffected(each.uses):
                pass
            elif type(each) is Let:
                each = Let(new(each.name, each.name), substitute(each.value, renaming))
            else:
                args = tuple([substitute(arg, renaming) for arg in each.args])
                each = Call(new(each.name, each.name), each.extern, args)
            bindings.append(each)
        end = block.end
        if type(end) is If:
            end = with_parts(end, substitute(end.condition, renaming), visit(end.then), visit(end.otherwise))
        elif unaffected(end.uses):
            pass
        elif type(end) is Apply:
            end = Apply(end.function, tuple([substitute(arg, renaming) for arg in end.args]))
        else:
            end = Return(substitute(end.value, renaming))
        return rebuilt(block, bindings, end)

    def visit_function(function: Function) -> Function:
        return Function(
            function.name, tuple([new(param, param) for param in function.params]), visit(function.body)
        )

    locations = {name: here and new(here, here) for name, here in program.locations.items()}
    return program.with_body(visit(program.body), locations=locations)
