"""Code that is not linked yet. Assembly text and ELF objects are both read into this form."""

from collections.abc import Callable
from dataclasses import dataclass, field
from enum import Enum, auto
from typing import NamedTuple

from semantics.text.errors import InputError

HERE = "."
"""The symbol for the address of the instruction or datum in which it is used."""


class Value(NamedTuple):
    """`constant` plus a multiple of each symbol, then the `modifier`, such as the `ha` of `table@ha`."""

    constant: int
    terms: tuple[tuple[str, int], ...] = ()
    modifier: str = ""


HALVES: dict[str, Callable[[int], int]] = {
    "l": lambda number: number & 0xFFFF,
    "h": lambda number: number >> 16 & 0xFFFF,
    "ha": lambda number: (number + 0x8000) >> 16 & 0xFFFF,
}
MODIFIERS = (*HALVES, "got", "sdarel", "sda21")


class Field(NamedTuple):
    """The bits `mask` of a big-endian number of `size` bytes, and the values that they can hold."""

    size: int
    mask: int
    low: int
    high: int

    def fill(self, memory: bytearray, offset: int, number: int) -> None:
        size, mask, _, _ = self
        old = int.from_bytes(memory[offset : offset + size])
        memory[offset : offset + size] = (old & ~mask | number & mask).to_bytes(size)


BYTE = Field(1, 0xFF, -0x80, 0xFF)
HALF = Field(2, 0xFFFF, -0x8000, 0xFFFF)
WORD = Field(4, 0xFFFF_FFFF, -(2**31), 2**32 - 1)
DOUBLE_WORD = Field(8, 2**64 - 1, -(2**63), 2**64 - 1)
SIGNED = Field(4, 0xFFFF, -0x8000, 0x7FFF)
UNSIGNED = Field(4, 0xFFFF, 0, 0xFFFF)
EITHER_SIGN = Field(4, 0xFFFF, -0x8000, 0xFFFF)
NEAR_BRANCH = Field(4, 0xFFFC, -0x8000, 0x7FFC)
BRANCH = Field(4, 0x3FF_FFFC, -0x200_0000, 0x1FF_FFFC)


class Segment(Enum):
    TEXT = auto()
    CONSTANTS = auto()
    SMALL_DATA = auto()
    DATA = auto()


@dataclass(eq=False)
class Section:
    segment: Segment
    alignment: int = 4
    data: bytearray = field(default_factory=bytearray)


def segment_of(name: str, *, writable: bool, executable: bool) -> Segment | None:
    """Where an allocated section goes. No run reads notes or unwinding tables."""
    if name.startswith((".eh_frame", ".note")):
        return None
    if name.startswith((".sdata", ".sbss")) and not executable:
        return Segment.SMALL_DATA
    return Segment.TEXT if executable else Segment.DATA if writable else Segment.CONSTANTS


class Relocation(NamedTuple):
    """A field that is filled in once addresses are known. For a branch, `value` is its target."""

    section: Section
    offset: int
    field: Field
    value: Value
    origin: tuple[int, int] | None = None
    """The line and column in assembly text, from 0."""
    arguments: int | None = None
    """The count that a call states."""


class InputsComment(NamedTuple):
    """With the place of the next instruction."""

    names: tuple[str, ...]
    origin: tuple[int, int]
    section: Section
    offset: int


@dataclass(eq=False)
class ObjectFile:
    error: Callable[[tuple[int, int] | None, str], InputError]
    """Makes the error for a problem at an origin."""
    sections: list[Section] = field(default_factory=list)
    labels: dict[str, tuple[Section, int]] = field(default_factory=dict)
    absolutes: dict[str, int] = field(default_factory=dict)
    exported: set[str] = field(default_factory=set)
    relocations: list[Relocation] = field(default_factory=list)
    indirect_calls: list[tuple[Section, int, int]] = field(default_factory=list)
    """For each call through a register that states its count: where it returns to, and the count."""
    inputs: list[InputsComment] = field(default_factory=list)
