"""The syntax of Bril, and the table of its operations."""

from __future__ import annotations

import operator
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple, TypeAlias

from semantics.values import Stuck

if TYPE_CHECKING:
    from semantics.bril.loading import Routine

INT, BOOL = "int", "bool"
MIN_INT, MAX_INT = -(2**63), 2**63 - 1
MAIN = "main"


def wrap64(number: int) -> int:
    return ((number - MIN_INT) & 0xFFFF_FFFF_FFFF_FFFF) + MIN_INT


def typed(kind: str | None, value: int) -> int:
    return bool(value) if kind == BOOL else int(value)


def _divide(left: int, right: int) -> int:
    if right == 0:
        raise Stuck("division by zero")
    return wrap64(left // right) if (left < 0) == (right < 0) else -(-left // right)


class Operation(NamedTuple):
    """It takes two operands of one type."""

    operands: str
    result: str
    meaning: Callable[[int, int], int]


OPERATIONS = {
    "add": Operation(INT, INT, lambda a, b: c if MIN_INT <= (c := a + b) <= MAX_INT else wrap64(c)),
    "sub": Operation(INT, INT, lambda a, b: c if MIN_INT <= (c := a - b) <= MAX_INT else wrap64(c)),
    "mul": Operation(INT, INT, lambda a, b: c if MIN_INT <= (c := a * b) <= MAX_INT else wrap64(c)),
    "div": Operation(INT, INT, _divide),
    "eq": Operation(INT, BOOL, operator.eq),
    "lt": Operation(INT, BOOL, operator.lt),
    "gt": Operation(INT, BOOL, operator.gt),
    "le": Operation(INT, BOOL, operator.le),
    "ge": Operation(INT, BOOL, operator.ge),
    "and": Operation(BOOL, BOOL, operator.and_),
    "or": Operation(BOOL, BOOL, operator.or_),
}
TERMINATORS = ("jmp", "br", "ret")


class Instruction(NamedTuple):
    op: str
    dest: str | None = None
    type: str | None = None
    args: tuple[str, ...] = ()
    funcs: tuple[str, ...] = ()
    labels: tuple[str, ...] = ()
    value: int | None = None
    """Of a `const`. A boolean is a Python `bool`."""


class Label(NamedTuple):
    name: str


Line: TypeAlias = Instruction | Label


class Function(NamedTuple):
    name: str
    params: tuple[tuple[str, str], ...]
    """Each with its type."""
    result: str | None
    code: tuple[Line, ...]

    @property
    def instructions(self) -> list[Instruction]:
        return [line for line in self.code if type(line) is Instruction]

    @property
    def types(self) -> dict[str, str | None]:
        """Of each variable that the function defines, by its first definition."""
        types = {each.dest: each.type for each in reversed(self.instructions) if each.dest is not None}
        return types | dict(self.params)


@dataclass(frozen=True, eq=False, repr=False)
class BrilProgram:
    """The readers give only well-formed ones, and only those can be run."""

    functions: tuple[Function, ...]
    arguments: Mapping[str, int] = field(default_factory=dict)
    """The inputs that its `# ARGS:` line gives."""
    input_names: tuple[str, ...] | None = None
    """What the inputs are called, if not as `main` calls them."""

    def __repr__(self) -> str:
        from semantics.bril.text import format_bril

        return format_bril(self).rstrip()

    def __reduce__(self) -> tuple[object, ...]:
        return BrilProgram, (self.functions, self.arguments, self.input_names)  # without what is cached

    @cached_property
    def main(self) -> Function:
        return next(function for function in self.functions if function.name == MAIN)

    @property
    def inputs(self) -> tuple[str, ...]:
        return self.input_names or tuple([name for name, _ in self.main.params])

    @property
    def input_types(self) -> tuple[str, ...]:
        return tuple([kind for _, kind in self.main.params])

    def called_like(self, other: BrilProgram) -> BrilProgram:
        """Bril passes arguments by position, so a program of the same `input_types` may rename them."""
        arguments = dict(zip(other.inputs, self.arguments.values(), strict=False))
        return replace(self, arguments=arguments, input_names=other.inputs)

    def with_arguments(self, inputs: Mapping[str, int]) -> BrilProgram:
        kinds = dict(zip(self.inputs, self.input_types, strict=True))
        return replace(
            self, arguments={name: typed(kind, inputs.get(name, 0)) for name, kind in kinds.items()}
        )

    def statements(self) -> Iterator[Instruction]:
        for function in self.functions:
            yield from function.instructions

    @property
    def size(self) -> int:
        """The number of instructions."""
        return sum([len(function.instructions) for function in self.functions])

    @property
    def constants(self) -> list[int]:
        """The integers, each once."""
        return list({each.value: None for each in self.statements() if type(each.value) is int})

    @cached_property
    def entry(self) -> Routine:
        from semantics.bril.loading import load

        return load(self)[MAIN]
