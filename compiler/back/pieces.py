"""Linear code before its layout: straight pieces, and the ways between them."""

from __future__ import annotations

from dataclasses import dataclass

from semantics.expressions import Atom
from semantics.linear.syntax import Instruction

SCRATCH = "r11"
"""No piece leaves a value in it for another."""


@dataclass(slots=True, eq=False)
class Piece:
    code: list[Instruction]
    loop_depth: int
    successors: tuple[Piece, ...] = ()
    """None for a return, one for a jump, and for a branch the way taken if `test` holds, then the other."""
    test: tuple[str, Atom, Atom] | None = None
    live: frozenset[str] = frozenset()
    """What holds a value at its start that may be needed."""
