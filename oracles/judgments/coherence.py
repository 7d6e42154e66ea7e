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
    _Availability(judgment, program, live, added).visit(program.body)


class _Availability:
    def __init__(
        self, judgment: str, program: Program, live: Liveness | None, added: Mapping[str, tuple[str, ...]]
    ) -> None:
        self._judgment, self._program, self._callees = judgment, program, program.flow.callee
        self._live_ins = live_ins_of(program, live)
        self._params = {each: each.params + added.get(each.name, ()) for each in self._live_ins}
        self._path: list[tuple[str, int, Let | Call | Function]] = []
        """The binders on the way from the root, each with the position of its variable's previous one."""
        self._latest: dict[str, int] = {}
        self._defined_at: dict[Function, int] = {}

    def visit(self, block: Block, function: Function | None = None) -> None:
        path, latest = self._path, self._latest
        start = len(path)
        if function:
            for name in self._params[function]:
                path.append((name, latest.get(name, 0), function))
                latest[name] = len(path)
        for binding in block.bindings:
            if type(binding) is Fun:
                for inner in binding.functions:
                    self._defined_at[inner] = len(path)
                for inner in binding.functions:
                    self.visit(inner.body, inner)
            else:
                path.append((binding.name, latest.get(binding.name, 0), binding))
                latest[binding.name] = len(path)
        if type(block.end) is If:
            self.visit(block.end.then)
            self.visit(block.end.otherwise)
        elif type(block.end) is Apply:
            self._check(block.end)
        for _ in range(len(path) - start):
            name, latest[name], _ = path.pop()

    def _check(self, application: Apply) -> None:
        program, latest, callee = self._program, self._latest, self._callees.get(application)
        if callee is None:
            raise Rejection(
                f"{self._judgment}-APP", program, application, program.flow.ill_formed[application]
            )
        since, globals_ = self._defined_at[callee], self._live_ins[callee] - set(self._params[callee])
        if rebound := [name for name in globals_ if latest.get(name, 0) > since]:
            name = min(rebound)
            binder = self._path[latest[name] - 1][2]
            problem = (
                f"{callee.name} reads {name}, which is bound anew after {callee.name} is defined, at "
                f"{place_of(program, binder)}; IL/F would see the old value and IL/I the new"
            )
            rule = "FUN" if type(binder) is Function else "OP"
            raise Rejection(f"{self._judgment}-{rule}", program, application, problem, rebound)
