"""Puts straight pieces of Linear code in an order in which most jumps fall through."""

from __future__ import annotations

from dataclasses import dataclass, replace

from compiler.analyses.order import postorder
from semantics.expressions import Atom
from semantics.linear.syntax import NEGATION, Cond, Goto, Instruction, Label, Return

_SHORT = 4
"""A piece of at most so many instructions is copied rather than jumped to."""


@dataclass(slots=True, eq=False)
class Piece:
    code: list[Instruction]
    loop_depth: int
    successors: tuple[Piece, ...] = ()
    """None for a return, one for a jump, and for a branch the way taken if `test` holds, then the other."""
    test: tuple[str, Atom, Atom] | None = None


def lay_out(entry: Piece) -> tuple[Instruction, ...]:
    skips: dict[Piece, Piece] = {}
    entry = _skip_empty(entry, skips)
    preferred: dict[Piece, list[Piece]] = {}
    pending = [entry]
    while pending:
        piece = pending.pop()
        if piece not in preferred:
            piece.successors = tuple([_skip_empty(successor, skips) for successor in piece.successors])
            preferred[piece] = sorted(piece.successors, key=_lateness)
            pending += piece.successors
    order = list(reversed(postorder([entry], preferred)))
    for piece, following in zip(order, [*order[1:], None], strict=True):
        _copy_short_successors(piece, following)
    reached = postorder([entry], {piece: piece.successors for piece in order})
    return _emit([piece for piece in order if piece in reached])


def _lateness(piece: Piece) -> tuple[int, bool]:
    """The way that stays in a loop comes first, and a bare return last: a branch can return by itself."""
    return -piece.loop_depth, not piece.code and not piece.successors


def _skip_empty(piece: Piece, skips: dict[Piece, Piece]) -> Piece:
    """The first piece from here on that does more than jump; in an empty loop, one of its pieces."""
    passed = []
    while piece not in skips and not piece.code and len(piece.successors) == 1:
        skips[piece] = piece
        passed.append(piece)
        piece = piece.successors[0]
    target = skips.get(piece, piece)
    skips.update(dict.fromkeys(passed, target))
    return target


def _copy_short_successors(piece: Piece, following: Piece | None) -> None:
    """At the bottom of a loop this repeats the loop's test, which saves the jump back to it."""
    for _ in range(2):
        if len(piece.successors) != 1:
            return
        (target,) = piece.successors
        if target is following or target is piece or len(target.code) > _SHORT:
            return
        piece.code += [replace(instruction) for instruction in target.code]
        piece.successors, piece.test = target.successors, target.test


def _emit(order: list[Piece]) -> tuple[Instruction, ...]:
    labels = {piece: f"L{index}" for index, piece in enumerate(order)}
    targets: set[Piece] = set()
    exits: list[list[Instruction]] = []
    for piece, following in zip(order, [*order[1:], None], strict=True):
        jumps: list[Instruction] = []
        exits.append(jumps)
        if not piece.successors:
            jumps.append(Return())
            continue
        last = piece.successors[-1]
        if piece.test:
            (op, left, right), (taken, last) = piece.test, piece.successors
            if taken is following or (last is not following and last.loop_depth > taken.loop_depth):
                op, taken, last = NEGATION[op], last, taken
            jumps.append(Cond(op, left, right, labels[taken]))
            targets.add(taken)
        if last is not following:
            jumps.append(Goto(labels[last]))
            targets.add(last)
    code: list[Instruction] = []
    for piece, jumps in zip(order, exits, strict=True):
        if piece in targets:
            code.append(Label(labels[piece]))
        code += piece.code + jumps
    return tuple(code)
