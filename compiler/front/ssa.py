"""SSA construction (§12): add parameters until IL/I and IL/F agree on the program.

A global of f becomes its parameter if it may be bound anew between f's definition and an
application of f: by a `let`, or as a parameter, old or added, of a group that the way leads through.
"""

from collections.abc import Mapping

from semantics.annotations import Liveness
from semantics.il.program import Program
from semantics.il.rewriting import rewrite
from semantics.il.syntax import Apply, Block, Fun, Function, If, Semantics
from semantics.stages import Options, Stage


def ssa(stage: Stage, options: Options) -> Stage:
    assert stage.live is not None
    added = deloc(stage.il, stage.live)
    return Stage(add_params(stage.il, added), live=stage.live, added_parameters=added)


def deloc(program: Program, live: Liveness) -> dict[str, tuple[str, ...]]:
    """Fig. 12.5, for a program without unreachable code.

    The figure updates every function in scope at each `let`. To stay linear, this notes when each
    variable was last bound, and compares that with the time of the definition at the application.
    """
    flow = program.flow
    added: dict[Function, set[str]] = {function: set() for function in flow.functions}
    remaining = {
        function: set(live.functions[function.name]).difference(function.params) for function in added
    }
    defined_at: dict[Function, int] = {}
    bound_at: dict[str, int] = {}

    def add(function: Function, names: set[str]) -> None:
        added[function] |= names
        remaining[function] -= names

    def visit(block: Block, time: int) -> set[Function]:
        """Returns the outer functions that the block applies and that might need more parameters."""
        earlier = []
        groups = []
        for binding in block.bindings:
            time += 1
            if type(binding) is Fun:
                defined_at.update(dict.fromkeys(binding.functions, time))
                groups.append((binding.functions, [visit(each.body, time) for each in binding.functions]))
            else:
                earlier.append((binding.name, bound_at.get(binding.name, 0)))
                bound_at[binding.name] = time
        applied: set[Function] = set()
        if type(block.end) is If:
            applied = _union(visit(block.end.then, time), visit(block.end.otherwise, time))
        elif type(block.end) is Apply:
            callee = flow.callee[block.end]
            since = defined_at[callee]
            add(callee, {name for name in remaining[callee] if bound_at.get(name, 0) > since})
            if remaining[callee]:
                applied.add(callee)
        bound_at.update(reversed(earlier))
        # A later group may apply an earlier one and add to its parameters, so it goes first.
        for functions, applied_by in reversed(groups):
            rebound = {name for each in functions for name in (*each.params, *added[each])}
            inside: set[Function] = set()
            for some in applied_by:
                inside = _union(inside, some)
            if rebound:
                for function in inside:
                    add(function, rebound & remaining[function])
                inside = {function for function in inside if remaining[function]}
            applied = _union(applied, inside)
            applied.difference_update(functions)
        return applied

    visit(program.body, 0)
    return {function.name: tuple(sorted(names)) for function, names in added.items()}


def _union(left: set[Function], right: set[Function]) -> set[Function]:
    """Consumes both, and pours the smaller into the larger."""
    if len(left) < len(right):
        left, right = right, left
    left |= right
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
