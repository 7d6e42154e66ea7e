"""Rids a loop of the copies that pass its values from one register to the next each round.

No assignment of registers can spare `a, b = b, a + b` its copies. But a second copy of the loop's code
can read the values where the first left them, and after a few such rounds they are back in their places.
"""

from compiler.allocation.moves import sequentialize
from compiler.back.nearby import reads, written
from compiler.back.pieces import SCRATCH, Piece
from semantics.expressions import Atom, substitute
from semantics.linear.syntax import Call, GetStack, Instruction, Op, SetStack

_MOST_ROUNDS = 4
_LONGEST = 24


def unroll(loop: Piece) -> tuple[list[Piece], list[Piece]]:
    """For a piece that branches to itself: the rounds that now follow it, and the new ways out."""
    code = loop.code
    if len(code) > _LONGEST or not any(map(_copied, code)) or Call in map(type, code) or not loop.test:
        return [], []
    stays = loop.successors[0] is loop
    after = loop.successors[stays]
    op, left, right = loop.test
    renaming = _Renaming(code, loop.live, {*loop.live, *after.live, left, right})
    rounds: list[tuple[list[Instruction], dict[str, str]]] = []
    while not rounds or not renaming.is_back():
        if len(rounds) == _MOST_ROUNDS:
            return [], []
        rounds.append((renaming.one_round(), renaming.places.copy()))
    pieces = [loop, *[Piece([], loop.loop_depth) for _ in rounds[1:]]]
    exits = []
    for piece, following, (renamed, places) in zip(pieces, [*pieces[1:], loop], rounds, strict=True):
        way_out = after
        if moves := sequentialize({name: at for name, at in places.items() if name in after.live}, SCRATCH):
            exits.append(way_out := Piece([Op(*move) for move in moves], after.loop_depth, (after,)))
        piece.code, piece.test = renamed, (op, _at(left, places), _at(right, places))
        piece.successors = (following, way_out) if stays else (way_out, following)
    return pieces[1:], exits


def _copied(instruction: Instruction) -> str | None:
    return instruction.value if type(instruction) is Op and type(instruction.value) is str else None


def _at(operand: Atom, places: dict[str, str]) -> Atom:
    return places.get(operand, operand) if type(operand) is str else operand


class _Renaming:
    """Runs through the code again and again, and only notes a copy instead of making it."""

    def __init__(self, code: list[Instruction], live_in: frozenset[str], live_out: set[Atom]) -> None:
        self._code = code
        self.places = {name: name for each in code if (name := written(each))}
        """For each register that the loop sets, the one that has its value now."""
        self._carried = [name for name in self.places if name in live_in]
        self._others_live: dict[Instruction, list[str]] = {}
        self._preferred: dict[Instruction, list[str]] = {}
        live, bound_for = set(live_out), {name: name for name in self._carried}
        for each in reversed(code):
            if target := written(each):
                live.discard(target)
                self._others_live[each] = [name for name in self.places if name in live]
                home = bound_for.pop(target, None)
                if home and (source := _copied(each)):
                    bound_for[source] = home
                # What the next round reads goes to a register that it reads, and the rest keeps off those.
                spare = [name for name in self.places if name not in live_in]
                self._preferred[each] = (
                    [home, *self._carried, *spare] if home else [target, *spare, *self._carried]
                )
            live.update(reads(each))

    def is_back(self) -> bool:
        return all(self.places[name] == name for name in self._carried)

    def one_round(self) -> list[Instruction]:
        places = self.places
        renamed: list[Instruction] = []
        for each in self._code:
            if type(each) is SetStack:
                renamed.append(SetStack(each.slot, places.get(each.source, each.source)))
            elif type(each) is Op and (source := _copied(each)):
                places[each.target] = places.get(source, source)
            elif type(each) is Op or type(each) is GetStack:
                taken = {places[name] for name in self._others_live[each]}
                free = next(name for name in self._preferred[each] if name not in taken)
                renamed.append(
                    GetStack(free, each.slot)
                    if type(each) is GetStack
                    else Op(free, substitute(each.value, places))
                )
                places[each.target] = free
        return renamed
