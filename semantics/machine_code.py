"""PowerPC programs as they are handed around: assembly text, or the bytes of an ELF object."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from semantics.abi import DEFAULT_ENTRY

INPUTS_COMMENT = "# inputs:"
"""Starts the line that lists the parameters in order: `# inputs: a, b, c`."""
ARGUMENTS_COMMENT = "# args:"
"""Follows a call, whose argument count the ABI does not show: `bl put # args: 2`."""


@dataclass(frozen=True, eq=False)
class MachineCode:
    content: str | bytes
    """GNU `as` text, or a relocatable ELF object."""
    entry: str = DEFAULT_ENTRY
    inputs: tuple[str, ...] | None = None
    """The parameters, for code that does not list them. Failing both: all given inputs, in ASCII order."""
    externs: Mapping[str, int] = field(default_factory=dict)
    """Argument counts, for calls that do not state theirs."""
    filename: str = "<machine code>"
