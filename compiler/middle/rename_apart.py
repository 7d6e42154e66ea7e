"""Renames an IL/F program so that no variable is bound twice (§4.5). A name's first binder keeps it."""

from semantics.expressions import substitute, substitute_all
from semantics.il.program import Program
from semantics.il.rewriting import FreshNames, rebuilt, with_parts
from semantics.il.syntax import Apply, Binding, Block, Call, Fun, Function, If, Let, Return
from semantics.stages import Options, Stage

_Undo = list[tuple[str, str | None]]


def rename_apart(stage: Stage, options: Options) -> Stage:
    return Stage(renamed_apart(stage.il))


def bound_names(program: Program) -> list[str]:
    """In a renamed-apart program these are all the variables, and are quicker to find than by their uses."""
    flow = program.flow
    names = [each.name for block in flow.blocks for each in block.bindings if type(each) is not Fun]
    return names + [param for each in flow.functions for param in each.params] + program.input_variables


def renamed_apart(program: Program) -> Program:
    return program.with_body(_Renamer(FreshNames(program.input_variables)).visit(program.body, []))


class _Renamer:
    def __init__(self, fresh: FreshNames) -> None:
        self._fresh = fresh
        self._current: dict[str, str] = {}
        """The variables in scope that go by a new name."""

    def _bind(self, name: str, undo: _Undo) -> str:
        new = self._fresh.like(name)
        if new != name:
            undo.append((name, self._current.get(name)))
            self._current[name] = new
        return new

    def _function(self, function: Function) -> Function:
        undo: _Undo = []
        # Of two equal parameters the first wins, so it is bound last.
        params = tuple([self._bind(param, undo) for param in reversed(function.params)][::-1])
        body = self.visit(function.body, undo)
        same = body is function.body and params == function.params
        return function if same else Function(function.name, params, body)

    def visit(self, block: Block, undo: _Undo) -> Block:
        current = self._current
        unaffected = current.keys().isdisjoint
        bindings: list[Binding] = []
        for binding in block.bindings:
            if type(binding) is Let:
                value = binding.value if unaffected(binding.uses) else substitute(binding.value, current)
                name = self._bind(binding.name, undo)
                same = name == binding.name and value is binding.value
                bindings.append(binding if same else Let(name, value))
            elif type(binding) is Call:
                args = binding.args if unaffected(binding.uses) else substitute_all(binding.args, current)
                name = self._bind(binding.name, undo)
                same = name == binding.name and args is binding.args
                bindings.append(binding if same else Call(name, binding.extern, args))
            else:
                functions = tuple([self._function(function) for function in binding.functions])
                bindings.append(binding if functions == binding.functions else Fun(functions))
        end = block.end
        if type(end) is If:
            condition = substitute(end.condition, current)
            end = with_parts(end, condition, self.visit(end.then, []), self.visit(end.otherwise, []))
        elif not unaffected(end.uses):
            if type(end) is Apply:
                end = Apply(end.function, substitute_all(end.args, current))
            else:
                end = Return(substitute(end.value, current))
        for name, outer in reversed(undo):
            if outer is None:
                del current[name]
            else:
                current[name] = outer
        return rebuilt(block, bindings, end)
