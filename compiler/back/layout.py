"""Puts straight pieces of Linear code in an order in which most jumps fall through."""

from dataclasses import replace

from compiler.analyses.order import postorder
from compiler.back.pieces import Piece
from compiler.back.unrolling import unroll
from semantics.linear.syntax import NEGATION, Cond, Goto, Instruction, Label, Return

_SHORT = 4
"""A piece of at most so many instructions is copied rather than jumped to."""
_SHORT_HEAD = 16
"""The same for a jump backward, which a loop takes each round."""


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
    position = {piece: index for index, piece in enumerate(order)}
    for piece in order:
        _copy_short_successors(piece, position)
    reached = postorder([entry], {piece: piece.successors for piece in order})
    placed, aside = [], []
    for piece in order:
        if piece in reached:
            placed.append(piece)
            if piece.successors.count(piece) == 1:
                rounds, exits = unroll(piece)
                placed += rounds
                aside += exits
    return _emit(placed + aside)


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


def _copy_short_successors(piece: Piece, position: dict[Piece, int]) -> None:
    """This rotates loops: their test is repeated at the bottom, which saves the jump back to it."""
    for _ in range(2):
        if len(piece.successors) != 1:
            return
        (target,) = piece.successors
        ahead = position[target] - position[piece]
        if ahead in (0, 1) or len(target.code) > (_SHORT if ahead > 0 else _SHORT_HEAD):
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
