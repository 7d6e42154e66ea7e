"""Loop-invariant code motion, on flat code: what a loop computes anew to the same end moves in front of it.

That includes the constants that fit no instruction. A division moves only if it cannot get stuck. Each
moved value holds a register throughout the loop, so a loop gets only a share of the k registers.
"""

from compiler.analyses.loops import Loops
from compiler.back.selection import needs_register
from semantics.expressions import Binary, Expr, can_get_stuck
from semantics.il.program import Program
from semantics.il.rewriting import FreshNames, rebuilt, with_parts
from semantics.il.syntax import Binding, Block, Fun, Function, If, Let
from semantics.stages import Options, Stage

_REGISTERS_FOR_EACH_VALUE = 4


def hoist(stage: Stage, options: Options) -> Stage:
    program = stage.il
    loops, room = Loops(program.flow), options.k // _REGISTERS_FOR_EACH_VALUE
    if loops.headers and room:
        program = program.with_body(_Hoister(program, loops, room).visit(program.body, 0))
    return Stage(program)


class _Landing:
    """The place just before a group of functions."""

    def __init__(self, time: int) -> None:
        self.time = time
        self.bindings: list[Let] = []


class _Hoister:
    """Time counts the bindings on the way from the root: what is older than a landing is in scope there."""

    def __init__(self, program: Program, loops: Loops, room: int) -> None:
        self._loops, self._room = loops, room
        self._fresh = FreshNames(program.variable_names())
        self._born: dict[str, int] = {}
        self._landings: dict[Block, _Landing] = {}
        """For the body of each function whose group is being visited."""

    def visit(self, block: Block, time: int) -> Block:
        header = block if block in self._loops.headers else self._loops.enclosing.get(block)
        landing = self._landings.get(header) if header else None
        bindings: list[Binding] = []
        for binding in block.bindings:
            time += 1
            if type(binding) is Fun:
                bindings += self._group(binding, time)
                continue
            self._born[binding.name] = time
            if landing and len(landing.bindings) < self._room and type(binding) is Let:
                if self._is_invariant(binding, landing):
                    self._land(binding, landing)
                    continue
                if (value := self._with_named_constant(binding.value, landing)) is not binding.value:
                    binding = Let(binding.name, value)
            bindings.append(binding)
        end = block.end
        if type(end) is If:
            condition = self._with_named_constant(end.condition, landing) if landing else end.condition
            end = with_parts(end, condition, self.visit(end.then, time), self.visit(end.otherwise, time))
        return rebuilt(block, bindings, end)

    def _group(self, group: Fun, time: int) -> list[Binding]:
        landing = _Landing(time)
        self._landings.update({function.body: landing for function in group.functions})
        functions = []
        for function in group.functions:
            self._born.update(dict.fromkeys(function.params, time))
            body = self.visit(function.body, time)
            functions.append(
                function if body is function.body else Function(function.name, function.params, body)
            )
        for function in group.functions:
            del self._landings[function.body]
        return [*landing.bindings, group if tuple(functions) == group.functions else Fun(tuple(functions))]

    def _land(self, binding: Let, landing: _Landing) -> None:
        landing.bindings.append(binding)
        self._born[binding.name] = landing.time - 1

    def _is_invariant(self, binding: Let, landing: _Landing) -> bool:
        value = binding.value
        if type(value) is str or type(value) is int or can_get_stuck(value):
            return False
        return all(self._born.get(name, 0) < landing.time for name in binding.uses)

    def _with_named_constant(self, value: Expr, landing: _Landing) -> Expr:
        if (
            type(value) is not Binary
            or type(value.right) is not int
            or not needs_register(value.op, value.right)
        ):
            return value
        name = next((each.name for each in landing.bindings if each.value == value.right), None)
        if name is None and len(landing.bindings) < self._room:
            self._land(Let(name := self._fresh.like("c"), value.right), landing)
        return Binary(value.op, value.left, name) if name else value
