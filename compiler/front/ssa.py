"""SSA construction (§12): add parameters until IL/I and IL/F agree on the program.

A global of f becomes its parameter if it may be bound anew between f's definition and an
application of f: by a `let`, or as a parameter, old or added, of a group that the way leads through.
"""

from collections.abc import Mapping
from functools import reduce

from semantics.annotations import Liveness
from semantics.il.program import Program
from semantics.il.rewriting import rewrite
from semantics.il.syntax import Apply, Block, Fun, Function, If, Semantics
from semantics.stages import Options, Stage

_Waiting = dict[str, set[Function]]
"""For a variable, the outer functions that a block applies and that so far read it as a global."""


def ssa(stage: Stage, options: Options) -> Stage:
    assert stage.live is not None
    added = deloc(stage.il, stage.live)
    return Stage(add_params(stage.il, added), live=stage.live, added_parameters=added)


def deloc(program: Program, live: Liveness) -> dict[str, tuple[str, ...]]:
    """Fig. 12.5, for a program without unreachable code.

    The figure updates every function in scope at each `let`. To stay linear, this notes when each
    variable was last bound, and compares that with the time of the definition at the application.
    """
    walk = _Deloc(program, live)
    if any(walk.globals_of.values()):
        walk.visit(program.body, 0)
    return {function.name: tuple(sorted(names)) for function, names in walk.added.items()}


class _Deloc:
    def __init__(self, program: Program, live: Liveness) -> None:
        self.added: dict[Function, set[str]] = {function: set() for function in program.flow.functions}
        self.globals_of = {each: live.functions[each.name].difference(each.params) for each in self.added}
        self._callees = program.flow.callee
        self._defined_at: dict[Function, int] = {}
        self._bound_at: dict[str, int] = {}

    def visit(self, block: Block, time: int) -> _Waiting:
        added, globals_of, bound_at = self.added, self.globals_of, self._bound_at
        earlier = []
        groups = []
        for binding in block.bindings:
            time += 1
            if type(binding) is Fun:
                self._defined_at.update(dict.fromkeys(binding.functions, time))
                groups.append(
                    (binding.functions, [self.visit(each.body, time) for each in binding.functions])
                )
            else:
                earlier.append((binding.name, bound_at.get(binding.name, 0)))
                bound_at[binding.name] = time
        waiting: _Waiting = {}
        if type(block.end) is If:
            waiting = _union(self.visit(block.end.then, time), self.visit(block.end.otherwise, time))
        elif type(block.end) is Apply:
            callee = self._callees[block.end]
            since = self._defined_at[callee]
            for name in globals_of[callee] - added[callee]:
                if bound_at.get(name, 0) > since:
                    added[callee].add(name)
                else:
                    waiting[name] = {callee}
        bound_at.update(reversed(earlier))
        # A later group may apply an earlier one and add to its parameters, so it goes first.
        for functions, waiting_in in reversed(groups):
            inside = reduce(_union, waiting_in)
            for name in [name for each in functions for name in (*each.params, *added[each])]:
                for function in inside.pop(name, ()):
                    added[function].add(name)
            waiting = _union(waiting, inside)
            for function in functions:
                for name in waiting.keys() & globals_of[function]:
                    waiting[name].discard(function)
                    if not waiting[name]:
                        del waiting[name]
        return waiting


def _union(left: _Waiting, right: _Waiting) -> _Waiting:
    """Consumes both, and always pours the smaller into the larger."""
    if len(left) < len(right):
        left, right = right, left
    for name, some in right.items():
        others = left.setdefault(name, some)
        if len(others) < len(some):
            some |= others
            left[name] = some
        elif others is not some:
            others |= some
    return left


def add_params(program: Program, added: Mapping[str, tuple[str, ...]]) -> Program:
    """Fig. 12.1. The result is coherent, and so is read as IL/F."""

    def in_block(block: Block) -> Block:
        end = block.end
        if type(end) is Apply and added[end.function]:
            return Block(block.bindings, Apply(end.function, end.args + added[end.function]))
        return block

    body = program.body
    if any(added.values()):
        body = rewrite(
            body, in_block, lambda function: (function.name, function.params + added[function.name])
        )
    return program.with_body(body, Semantics.FUNCTIONAL)
