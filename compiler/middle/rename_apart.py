"""Renames an IL/F program so that no variable is bound twice (§4.5). A name's first binder keeps it."""

from semantics.expressions import substitute
from semantics.il.program import Program
from semantics.il.rewriting import FreshNames, rebuilt, with_parts
from semantics.il.syntax import Apply, Binding, Block, Call, Fun, Function, If, Let, Return
from semantics.stages import Options, Stage


def rename_apart(stage: Stage, options: Options) -> Stage:
    return Stage(renamed_apart(stage.il))


def bound_names(program: Program) -> list[str]:
    """In a renamed-apart program these are all the variables, and are quicker to find than by their uses."""
    flow = program.flow
    names = [each.name for block in flow.blocks for each in block.bindings if type(each) is not Fun]
    return names + [param for each in flow.functions for param in each.params] + program.input_variables


def renamed_apart(program: Program) -> Program:
    fresh = FreshNames(program.input_variables)
    current: dict[str, str] = {}
    """The variables in scope that go by a new name."""
    unaffected = current.keys().isdisjoint

    def bind(name: str, undo: list[tuple[str, str | None]]) -> str:
        new = fresh.like(name)
        if new != name:
            undo.append((name, current.get(name)))
            current[name] = new
        return new

    def visit_function(function: Function) -> Function:
        undo: list[tuple[str, str | None]] = []
        # Of two equal parameters the first wins, so it is bound last.
        params = tuple([bind(param, undo) for param in reversed(function.params)][::-1])
        body = visit(function.body, undo)
        return (
            function
            if body is function.body and params == function.params
            else Function(function.name, params, body)
        )

    def visit(block: Block, undo: list[tuple[str, str | None]]) -> Block:
        bindings: list[Binding] = []
        for binding in block.bindings:
            if type(binding) is Let:
                value = binding.value if unaffected(binding.uses) else substitute(binding.value, current)
                name = bind(binding.name, undo)
                bindings.append(
                    binding if name == binding.name and value is binding.value else Let(name, value)
                )
            elif type(binding) is Call:
                args = binding.args
                if not unaffected(binding.uses):
                    args = tuple([substitute(arg, current) for arg in args])
                name = bind(binding.name, undo)
                same = name == binding.name and args is binding.args
                bindings.append(binding if same else Call(name, binding.extern, args))
            else:
                functions = tuple([visit_function(function) for function in binding.functions])
                bindings.append(binding if functions == binding.functions else Fun(functions))
        end = block.end
        if type(end) is If:
            end = with_parts(
                end, substitute(end.condition, current), visit(end.then, []), visit(end.otherwise, [])
            )
        elif not unaffected(end.uses):
            if type(end) is Apply:
                end = Apply(end.function, tuple([substitute(arg, current) for arg in end.args]))
            else:
                end = Return(substitute(end.value, current))
        for name, outer in reversed(undo):
            if outer is None:
                del current[name]
            else:
                current[name] = outer
        return rebuilt(block, bindings, end)

    return program.with_body(visit(program.body, []))
