"""The syntax tree of Linear.

A register is named as in `semantics.abi`. A stack slot is `local3`, or `incoming0` and `outgoing0`
for the ninth argument of the program and of a call. The inputs arrive where the ABI puts them.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import TypeAlias, final

from semantics.abi import ARGUMENT_REGISTERS
from semantics.expressions import Atom, Expr

LOCAL, INCOMING, OUTGOING = "local", "incoming", "outgoing"

NEGATION = {"<": ">=", ">=": "<", ">": "<=", "<=": ">", "=": "!=", "!=": "="}
"""The comparisons of `cond`, each with its opposite."""


@final
@dataclass(slots=True, eq=False)
class Op:
    """`value` has at most one operator, over registers and constants."""

    target: str
    value: Expr


@final
@dataclass(slots=True, eq=False)
class GetStack:
    target: str
    slot: str


@final
@dataclass(slots=True, eq=False)
class SetStack:
    slot: str
    source: str


@final
@dataclass(slots=True, eq=False)
class Label:
    name: str


@final
@dataclass(slots=True, eq=False)
class Goto:
    label: str


@final
@dataclass(slots=True, eq=False)
class Cond:
    """Jumps if the comparison holds."""

    op: str
    left: Atom
    right: Atom
    label: str


@final
@dataclass(slots=True, eq=False)
class Call:
    """Leaves the reply in r3. The other caller-saved registers and its outgoing slots become undefined."""

    extern: str
    count: int


@final
@dataclass(slots=True, eq=False)
class Return:
    """Returns r3."""


Instruction: TypeAlias = Op | GetStack | SetStack | Label | Goto | Cond | Call | Return


def argument_locations(count: int, area: str) -> tuple[str, ...]:
    """Where the ABI puts `count` arguments; `area` is `INCOMING` or `OUTGOING`."""
    if count <= len(ARGUMENT_REGISTERS):
        return ARGUMENT_REGISTERS[:count]
    return (*ARGUMENT_REGISTERS, *[f"{area}{index}" for index in range(count - len(ARGUMENT_REGISTERS))])


def split_slot(slot: str) -> tuple[str, int]:
    area = slot.rstrip("0123456789")
    return area, int(slot[len(area) :])


@dataclass(frozen=True, eq=False)
class LinearProgram:
    code: tuple[Instruction, ...]
    inputs: tuple[str, ...] = ()

    @cached_property
    def labels(self) -> dict[str, int]:
        return {each.name: index for index, each in enumerate(self.code) if type(each) is Label}

    @cached_property
    def locations(self) -> dict[str, str]:
        return dict(zip(self.inputs, argument_locations(len(self.inputs), INCOMING), strict=True))

    @property
    def size(self) -> int:
        return len(self.code)
