"""Linked code, ready to run."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import NamedTuple

from semantics.text.errors import InputError
from semantics.traces import Stimulus


class Extern(NamedTuple):
    """What a stub stands for. Calls that state different counts go to different stubs."""

    name: str
    arguments: int | None
    error: Callable[[str], InputError]
    """Makes an error that points at the first such call."""


def undefined_variable(name: str) -> str:
    return f"`{name}` is undefined; only a function can be external, and this is used as a variable"


@dataclass(frozen=True, eq=False)
class Linked:
    """The contents of the address space, which the functions of one file share."""

    text: bytes
    constants: bytes
    data: bytes
    symbols: Mapping[str, int]
    externs: tuple[Extern, ...]
    indirect_calls: Mapping[int, int]
    """The stated argument counts of calls through a register, by their return addresses."""
    pointed_to: tuple[int, ...] = ()
    """The numbers of the externs whose addresses the code takes."""

    def place(self, address: int) -> str:
        """The address with the nearest symbol before it, as in `0x10400010 (il_main+16)`."""
        before = [(at, name) for name, at in self.symbols.items() if at <= address and ":" not in name]
        if not before:
            return f"{address:#010x}"
        at, name = max(before)
        return f"{address:#010x} ({name}+{address - at})"


@dataclass(frozen=True, eq=False)
class Image:
    linked: Linked
    entry: int
    inputs: tuple[str, ...] | None
    """The parameters in order. If they are not known, a run passes all its inputs, in ASCII order."""
    counts: Mapping[str, int]
    """Argument counts, for calls that do not state theirs."""

    def arguments(self, stimulus: Stimulus) -> list[int]:
        """An input that the stimulus lacks is passed as 0."""
        names = sorted(stimulus.inputs) if self.inputs is None else self.inputs
        return [stimulus.inputs.get(name, 0) for name in names]
