"""Loop-invariant code motion, on flat code: what a loop computes anew to the same end moves in front of it.

That includes the constants that fit no instruction. The loop might never have come to what moves, so
an operation that can get stuck stays.
"""

from compiler.analyses.loops import Loops, loops_of
from compiler.back.selection import needs_register
from compiler.middle.rename_apart import bound_names
from semantics.expressions import Atom, Binary, Expr, can_get_stuck
from semantics.il.program import Program
from semantics.il.rewriting import FreshNames, rebuilt, with_parts
from semantics.il.syntax import Binding, Block, Fun, Function, If, Let

_LEVELS = 3
"""Out of how many loops a value may move."""


def with_invariants_hoisted(program: Program, room: int) -> Program:
    """Each loop gets at most `room` values."""
    loops = loops_of(program.flow)
    return (
        program.with_body(_Hoister(program, loops, room).visit(program.body, 0)) if loops.headers else program
    )


class _Landing:
    """The place just before a group of functions."""

    def __init__(self, time: int) -> None:
        self.time = time
        self.bindings: list[Let] = []


class _Hoister:
    """Time counts the bindings on the way from the root: what is older than a landing is in scope there."""

    def __init__(self, program: Program, loops: Loops, room: int) -> None:
        self._loops, self._room = loops, room
        self._fresh = FreshNames(bound_names(program))
        self._born: dict[str, int] = {}
        self._landings: dict[Block, _Landing] = {}
        """For the body of each function whose group is being visited."""

    def visit(self, block: Block, time: int) -> Block:
        landings = self._landings_around(block)
        bindings: list[Binding] = []
        for binding in block.bindings:
            time += 1
            if type(binding) is Fun:
                bindings += self._group(binding, time)
                continue
            self._born[binding.name] = time
            if landings and type(binding) is Let:
                landing = self._landing_for(binding, landings)
                outside = landings[: landings.index(landing)] if landing else landings
                if (value := self._with_named_constant(binding.value, outside)) is not binding.value:
                    binding = Let(binding.name, value)
                if landing:
                    self._land(binding, landing)
                    continue
            bindings.append(binding)
        end = block.end
        if type(end) is If:
            condition = self._with_named_constant(end.condition, landings)
            end = with_parts(end, condition, self.visit(end.then, time), self.visit(end.otherwise, time))
        return rebuilt(block, bindings, end)

    def _landings_around(self, block: Block) -> list[_Landing]:
        """Those of the loops around the block, the outermost first."""
        landings: list[_Landing] = []
        header = block if block in self._loops.headers else self._loops.enclosing.get(block)
        for _ in range(_LEVELS):
            if header not in self._landings:
                break
            if not landings or self._landings[header].time < landings[0].time:
                landings.insert(0, self._landings[header])
            header = self._loops.enclosing.get(header)
        return landings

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

    def _landing_for(self, binding: Let, landings: list[_Landing]) -> _Landing | None:
        value = binding.value
        if type(value) is str or type(value) is int or can_get_stuck(value):
            return None
        youngest = max([self._born.get(name, 0) for name in binding.uses], default=0)
        for landing in landings:
            if youngest < landing.time and len(landing.bindings) < self._room:
                return landing
        return None

    def _with_named_constant(self, value: Expr, landings: list[_Landing]) -> Expr:
        if landings and type(value) is Binary:
            op, left, right = value.op, value.left, value.right
            if type(right) is int and needs_register(op, right, on_the_left=False):
                return Binary(op, left, self._named(right, landings))
            if type(left) is int and needs_register(op, left, on_the_left=True):
                return Binary(op, self._named(left, landings), right)
        return value

    def _named(self, constant: int, landings: list[_Landing]) -> Atom:
        """The constant's variable, or if there is no room for one, itself."""
        for landing in landings:
            if name := next((each.name for each in landing.bindings if each.value == constant), None):
                return name
            if len(landing.bindings) < self._room:
                self._land(Let(name := self._fresh.like("c"), constant), landing)
                return name
        return constant
