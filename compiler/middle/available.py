"""The walk that value numbering and redundancy elimination share, over flat code.

It knows at each point which operations some variable in scope holds, and meets a function only after
all its applications, except those that close a loop.
"""

from collections.abc import Mapping
from typing import Any, TypeAlias

from compiler.analyses.loops import loops_of
from semantics.expressions import Atom, Binary, Expr, Unary
from semantics.il.program import Program
from semantics.il.syntax import Apply, Block, Call, End, Fun, Function, If, Let, Return
from semantics.values import COMMUTATIVE

Operation: TypeAlias = tuple[Any, ...]
"""An operator with its operands, in one form for all the ways to write it."""

_MIRRORED = {">": "<", ">=": "<="}


def operation_of(value: Expr, numbers: Mapping[Any, Any]) -> Operation:
    if type(value) is not Binary:
        assert type(value) is Unary
        return value.op, numbers.get(value.operand, value.operand)
    op, left, right = value.op, numbers.get(value.left, value.left), numbers.get(value.right, value.right)
    if op in _MIRRORED:
        return _MIRRORED[op], right, left
    if op in COMMUTATIVE and (right < left if type(left) is type(right) else type(right) is str):
        return op, right, left
    return op, left, right


class Availability:
    def __init__(self, program: Program) -> None:
        self.program = program
        self.numbers: dict[str, Atom] = {}
        """For a variable, the constant or the earlier variable in scope that has its value."""
        self.holders: dict[Operation, str] = {}
        """For each operation that is available here, its variable."""
        self.born: dict[str, int] = {}
        """Time counts the groups on the way from the root: what is older than a group is in scope there."""
        self.results: dict[End, Return] = {}
        """What replaces a return whose operation is available."""

    def enter(self, function: Function, time: int) -> None:
        """Is called before the function's body is walked."""

    def arrive(self, application: Apply) -> None:
        """Is called at each application."""

    @property
    def originals(self) -> dict[str, str]:
        return {name: first for name, first in self.numbers.items() if type(first) is str}

    def walk(self, block: Block, time: int = 0) -> None:
        numbers, holders, born = self.numbers, self.holders, self.born
        outside = len(holders)
        groups = []
        for binding in block.bindings:
            if type(binding) is Let:
                name, value = binding.name, binding.value
                if type(value) is Binary or type(value) is Unary:
                    if (first := holders.setdefault(operation_of(value, numbers), name)) != name:
                        numbers[name] = first
                elif type(value) is str:
                    numbers[name] = numbers.get(value, value)
                elif type(value) is int:
                    numbers[name] = value
                born[name] = time
            elif type(binding) is Call:
                born[binding.name] = time
            elif type(binding) is Fun:
                time += 1
                groups.append((binding.functions, time, len(holders)))
        end = block.end
        if type(end) is If:
            self.walk(end.then, time)
            self.walk(end.otherwise, time)
        elif type(end) is Apply:
            self.arrive(end)
        elif isinstance(end.value, Unary | Binary) and (
            held := holders.get(operation_of(end.value, numbers))
        ):
            self.results[end] = Return(held)
        # A later group may apply an earlier one, so it goes first.
        for functions, time, in_scope in reversed(groups):
            for function in functions if len(functions) == 1 else sorted(functions, key=self._lateness):
                self._forget(in_scope)
                born.update(dict.fromkeys(function.params, time))
                self.enter(function, time)
                self.walk(function.body, time)
        self._forget(outside)

    def _lateness(self, function: Function) -> int:
        return -loops_of(self.program.flow).position[function.body]

    def _forget(self, keep: int) -> None:
        while len(self.holders) > keep:
            self.holders.popitem()
