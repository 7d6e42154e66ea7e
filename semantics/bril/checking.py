"""Well-formedness and types, by Bril's specification and its checker `brilck`.

A pass is blamed for what is refused here, so where a right pass leaves something that Bril's interpreter
runs and only `brilck` objects to, it is let through: a `set` that no `get` reads, a function that never
reaches a `ret`, and a variable without a definition in a `phi` or in code that no path reaches.
"""

from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import NamedTuple

from semantics.bril.syntax import (
    BOOL,
    INT,
    MAIN,
    MAX_INT,
    MIN_INT,
    OPERATIONS,
    TERMINATORS,
    BrilProgram,
    Function,
    Instruction,
    Label,
)

_LABELS = {"jmp": 1, "br": 2}


class Problem(NamedTuple):
    rule: str
    """Which kind of rule is broken. It names nothing of the program, so a reduction keeps it."""
    message: str
    function: int | None = None
    line: int | None = None
    """Indexes into the program's functions, and into that function's code."""


class _IllFormed(Exception):
    """Has the rule and the message."""


def first_problem(program: BrilProgram) -> Problem | None:
    functions: dict[str, Function] = {}
    for index, function in enumerate(program.functions):
        if function.name in functions:
            return Problem("functions", f"@{function.name} is defined twice", index)
        if function.name == MAIN and function.result:
            return Problem("functions", "@main must not have a return type", index)
        if len(dict(function.params)) < len(set(function.params)):
            return Problem("one type", "a parameter has two types", index)
        functions[function.name] = function
    for index, function in enumerate(program.functions):
        checker = _Checker(function, functions)
        for at in range(len(function.code)):
            try:
                checker.check(at)
            except _IllFormed as problem:
                return Problem(problem.args[0], problem.args[1], index, at)
    return None if MAIN in functions else Problem("functions", "there is no function @main")


def successors(function: Function) -> list[list[int]]:
    """For each line, those that may run next. One past the last stands for the function's end."""
    places = {line.name: at for at, line in enumerate(function.code) if type(line) is Label}
    return [
        [places[label] for label in line.labels if label in places]
        if type(line) is Instruction and line.op in TERMINATORS
        else [at + 1]
        for at, line in enumerate(function.code)
    ]


def reachable_lines(function: Function) -> set[int]:
    following = successors(function)
    reached: set[int] = set()
    pending = [0]
    while pending:
        at = pending.pop()
        if at < len(following) and at not in reached:
            reached.add(at)
            pending += following[at]
    return reached


def _count(number: int, noun: str) -> str:
    return f"{number} {noun}{'s' * (number != 1)}"


class _Checker:
    def __init__(self, function: Function, functions: Mapping[str, Function]) -> None:
        self._function, self._functions = function, functions
        self._types = function.types
        self._labels = {line.name: at for at, line in enumerate(function.code) if type(line) is Label}

    @cached_property
    def _reachable(self) -> set[int]:
        return reachable_lines(self._function)

    def check(self, at: int) -> None:
        line = self._function.code[at]
        if isinstance(line, Label):
            if self._labels[line.name] != at:
                raise _IllFormed("labels", f"the label .{line.name} is defined twice")
            return
        operands, result = self._signature(line)
        name = f"@{line.funcs[0]}" if line.op == "call" else f"`{line.op}`"
        self._check_result(line, name, result)
        if len(line.args) != len(operands):
            raise _IllFormed(
                "operands", f"{name} takes {_count(len(operands), 'argument')}, not {len(line.args)}"
            )
        shadows = line.op == "set"
        for arg, wanted in zip(line.args[shadows:], operands[shadows:], strict=True):
            if arg not in self._types and line.op != "phi" and at in self._reachable:
                raise _IllFormed("variables", f"{arg} is defined nowhere in the function")
            if wanted and (found := self._types.get(arg)) and found != wanted:
                raise _IllFormed("types", f"{arg} is {found}, but {name} needs {wanted}")
        labels = len(line.args) if line.op == "phi" else _LABELS.get(line.op, 0)
        if len(line.labels) != labels:
            raise _IllFormed("operands", f"{name} takes {_count(labels, 'label')}, not {len(line.labels)}")
        for label in line.labels if line.op != "phi" else ():
            if label not in self._labels:
                raise _IllFormed("labels", f"there is no label .{label}")

    def _check_result(self, line: Instruction, name: str, result: str | None) -> None:
        if line.dest is not None and line.type is None:
            raise _IllFormed("operands", f"{line.dest} needs a type")
        if result is None:
            if line.type:
                raise _IllFormed("operands", f"{name} has no result")
        elif line.dest is None:
            raise _IllFormed("operands", f"the result of {name} needs a destination")
        elif line.type != result:
            raise _IllFormed("types", f"{name} gives {result}, not {line.type}")
        elif self._types[line.dest] not in (result, None):
            raise _IllFormed("one type", f"{line.dest} is {result} here, but {self._types[line.dest]} before")

    def _signature(self, line: Instruction) -> tuple[Sequence[str | None], str | None]:
        """The types of the arguments, with `None` for any, and of the result."""
        if operation := OPERATIONS.get(line.op):
            return (operation.operands,) * 2, operation.result
        own = line.type or INT
        match line.op:
            case "const":
                if line.value is None:
                    raise _IllFormed("operands", "`const` needs a value")
                if not MIN_INT <= line.value <= MAX_INT:
                    raise _IllFormed("range", "the constant does not fit in 64 bits")
                return (), BOOL if type(line.value) is bool else INT
            case "id":
                return (own,), own
            case "not":
                return (BOOL,), BOOL
            case "br":
                return (BOOL,), None
            case "jmp" | "nop":
                return (), None
            case "print":
                return (None,) * len(line.args), None
            case "ret":
                return [self._function.result] if self._function.result else [], None
            case "call":
                if len(line.funcs) != 1:
                    raise _IllFormed("operands", f"`call` takes 1 function, not {len(line.funcs)}")
                if not (callee := self._functions.get(line.funcs[0])):
                    raise _IllFormed("functions", f"there is no function @{line.funcs[0]}")
                return [kind for _, kind in callee.params], callee.result
            case "set":
                return (None, self._shadows.get(line.args[0]) if line.args else None), None
            case "get" | "undef":
                return (), own
            case "phi":
                return (own,) * len(line.args), own
        raise _IllFormed("operands", f"there is no operation `{line.op}`")

    @cached_property
    def _shadows(self) -> dict[str | None, str | None]:
        return {each.dest: each.type for each in self._function.instructions if each.op == "get"}
