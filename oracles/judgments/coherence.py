"""Coherence (Fig. 10.1) and additional parameters (Fig. 12.2), given a valid `live` annotation.

A function is available until one of its globals is bound anew, and only available functions may be
applied. The figures restrict the whole context at each binding. This notes each variable's latest
binder instead and looks at the application, which is the same on programs without unreachable code.
"""

from collections.abc import Mapping

from oracles.judgments.liveness import live_ins_of
from oracles.judgments.rejection import Rejection, place_of
from semantics.annotations import Liveness
from semantics.il.program import Program
from semantics.il.syntax import Apply, Block, Call, Fun, Function, If, Let


def check_coherent(program: Program, live: Liveness | None = None) -> None:
    """Without `live`, the least liveness is taken."""
    check_availability("COH", program, live, {})


def check_additional_parameters(
    program: Program, live: Liveness, added: Mapping[str, tuple[str, ...]]
) -> None:
    """The program would be coherent with these parameters added."""
    for function in program.flow.functions:
        extra = added.get(function.name, ())
        both = function.params + extra
        if dead := set(extra) - live.functions[function.name]:
            raise Rejection("AP-FUN", program, function, "{} is added but is not live", dead)
        if len(set(both)) < len(both):
            twice = [param for param in both if both.count(param) > 1]
            raise Rejection("AP-FUN", program, function, "{} would be a parameter twice", twice)
    check_availability("AP", program, live, added)


def check_availability(
    judgment: str, program: Program, live: Liveness | None, added: Mapping[str, tuple[str, ...]]
) -> None:
    callees = program.flow.callee
    live_ins = live_ins_of(program, live)
    params = {function: function.params + added.get(function.name, ()) for function in live_ins}
    globals_of = {function: live_ins[function] - set(names) for function, names in params.items()}
    # The binders on the way from the root, and for each variable the position of its latest.
    path: list[tuple[str, int, Let | Call | Function]] = []
    latest: dict[str, int] = {}
    defined_at: dict[Function, int] = {}

    def visit(block: Block, function: Function | None) -> None:
        start = len(path)
        if function:
            for name in params[function]:
                path.append((name, latest.get(name, 0), function))
                latest[name] = len(path)
        for binding in block.bindings:
            if type(binding) is Fun:
                for inner in binding.functions:
                    defined_at[inner] = len(path)
                for inner in binding.functions:
                    visit(inner.body, inner)
            else:
                path.append((binding.name, latest.get(binding.name, 0), binding))
                latest[binding.name] = len(path)
        if type(block.end) is If:
            visit(block.end.then, None)
            visit(block.end.otherwise, None)
        elif type(block.end) is Apply:
            check_application(block.end)
        for name, earlier, _ in reversed(path[start:]):
            latest[name] = earlier
        del path[start:]

    def check_application(application: Apply) -> None:
        callee = callees.get(application)
        if callee is None:
            raise Rejection(f"{judgment}-APP", program, application, program.flow.ill_formed[application])
        since = defined_at[callee]
        if rebound := [name for name in globals_of[callee] if latest.get(name, 0) > since]:
            name = min(rebound)
            binder = path[latest[name] - 1][2]
            problem = (
                f"{callee.name} reads {name}, which is bound anew after {callee.name} is defined, at "
                f"{place_of(program, binder)}; IL/F would see the old value and IL/I the new"
            )
            rule = "FUN" if type(binder) is Function else "OP"
            raise Rejection(f"{judgment}-{rule}", program, application, problem, rebound)

    visit(program.body, None)
