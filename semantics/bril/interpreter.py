"""Runs Bril. `print` is the event, and the run has its result, without a value, when `main` ends."""

from collections.abc import Callable
from typing import Any

from semantics.bril.loading import END, LABEL, OPERATE, Routine
from semantics.bril.syntax import BrilProgram, typed
from semantics.bril.text import describe, format_value
from semantics.evaluation import Run
from semantics.limits import MAX_CALL_DEPTH
from semantics.traces import Budget, Event, Outcome, Step, Stimulus, Trace
from semantics.values import Stuck

_LABELS = ("the last label", "but one")
"""The key under which an activation keeps the last two labels that it passed."""
_UNDEF = "the value of `undef` may only be copied"


class Print(Event):
    """Unlike Python, it tells `true` from 1."""

    __slots__ = ()

    def __str__(self) -> str:
        return f"print({', '.join(map(format_value, self.args))})"

    def __eq__(self, other: object) -> bool:
        return (
            isinstance(other, Event)
            and tuple.__eq__(self, other)
            and list(map(type, self.args)) == list(map(type, other.args))
        )

    def __ne__(self, other: object) -> bool:
        return not self == other

    __hash__ = Event.__hash__


def run_bril(
    program: BrilProgram, stimulus: Stimulus, budget: Budget, observe: Callable[[Step], None] | None = None
) -> Trace:
    """A step is an instruction. In the environment, `None` is the value of `undef`."""
    run, routine = Run(stimulus, budget), program.entry
    environment: dict[Any, Any] = {
        param: typed(kind, stimulus.inputs[name])
        for name, (param, kind) in zip(program.inputs, program.main.params, strict=True)
        if name in stimulus.inputs
    }
    callers: list[tuple[Routine, int, dict[Any, Any], int]] = []
    code, fuel = routine.code, run.fuel
    at = steps = 0
    activation = 0  # the step at which it began
    try:
        while True:
            op, dest, first, second, third = code[at]
            if op is LABEL:
                environment[_LABELS] = (first, environment.get(_LABELS, (None,))[0])
                at += 1
                continue
            if steps >= fuel:
                return run.end(Outcome.OUT_OF_FUEL, steps)
            if observe and op is not END:
                observe(Step(f"@{routine.function.name}", describe(routine.lines[at])))
            at += 1
            if op is OPERATE:
                left, right = environment[first], environment[second]
                if left is None or right is None:
                    raise Stuck(_UNDEF)
                environment[dest] = third(left, right)
            elif op == "const":
                environment[dest] = first
            elif op == "id":
                environment[dest] = environment[first]
            elif op == "br" or op == "jmp":
                if op == "br" and not (condition := environment[first]):
                    if condition is None:
                        raise Stuck(_UNDEF)
                    second = third
                if second < at and (code[second] is run.place or steps >= run.due):  # noqa: SIM102
                    if run.repeats(code[second], steps, environment, (activation,)):
                        return run.end(Outcome.DIVERGES, steps + 1)
                at = second
            elif op == "not":
                environment[dest] = not _values(environment, (first,))[0]
            elif op == "print":
                run.events.append(Print("print", _values(environment, first), 0))
                if len(run.events) >= budget.calls:
                    fuel = 0
            elif op == "call":
                if len(callers) >= MAX_CALL_DEPTH:
                    reason = f"calls nest deeper than the limit of {MAX_CALL_DEPTH:,}"
                    return Trace(tuple(run.events), Outcome.OUT_OF_FUEL, None, steps, reason)
                callers.append((routine, at, environment, activation))
                environment = dict(zip(second.params, _values(environment, first), strict=True))
                routine, code, at, activation = second, second.code, 0, steps + 1
            elif op == "ret" or op is END:
                results = _values(environment, first)
                if routine.function.result and not results:
                    raise Stuck(f"@{routine.function.name} ends without a result")
                steps -= op is END
                if not callers:
                    return run.end(Outcome.RESULT, steps + 1)
                routine, at, environment, activation = callers.pop()
                code = routine.code
                if results:
                    environment[code[at - 1][1]] = results[0]
            elif op == "phi":
                _phi(environment, dest, first)
            steps += 1
    except Stuck as stuck:
        return run.stuck(steps, stuck)
    except KeyError as missing:
        (key,) = missing.args
        return run.stuck(steps, missing if type(key) is str else Stuck(f"{key[0]} has had no `set`"))


def _values(environment: dict[Any, Any], names: tuple[str, ...]) -> tuple[int, ...]:
    values = tuple([environment[name] for name in names])
    if None in values:
        raise Stuck(_UNDEF)
    return values


def _phi(environment: dict[Any, Any], dest: str, sources: dict[str, str]) -> None:
    """As in Bril's last interpreter that had `phi`: without a value to copy, `dest` becomes undefined."""
    _, before = environment.get(_LABELS, (None, None))
    if before is None:
        raise Stuck("a `phi` runs before two labels have")
    if sources.get(before) in environment:
        environment[dest] = environment[sources[before]]
    else:
        environment.pop(dest, None)
