"""Turns a parallel move into a sequence of assignments (§13.5.2). A move is a pair (target, source)."""

from collections import Counter
from collections.abc import Collection, Mapping, Sequence

from semantics.il.syntax import is_slot

Move = tuple[str, str]

CYCLE_SLOT = "Tpm"
REGISTER_SLOT = "Tr"


def sequentialize(moves: Mapping[str, str], temporary: str) -> list[Move]:
    """Assignments with the effect of all `moves` at once. `temporary` is written only to break a cycle."""
    pending = {target: source for target, source in moves.items() if target != source}
    if pending.keys().isdisjoint(pending.values()):
        return list(pending.items())
    readers = Counter(pending.values())
    sequence = []

    def emit_chain(target: str) -> None:
        while target in pending and not readers[target]:
            source = pending.pop(target)
            sequence.append((target, source))
            readers[source] -= 1
            target = source

    for target in moves:
        emit_chain(target)
    # Only disjoint cycles are left.
    for first in moves:
        if first in pending:
            sequence.append((temporary, first))
            target = first
            while (source := pending.pop(target)) != first:
                sequence.append((target, source))
                target = source
            sequence.append((target, temporary))
    return sequence


def lower(moves: Mapping[str, str], registers: Sequence[str], live: Collection[str]) -> list[Move]:
    """As `sequentialize`, with no assignment from slot to slot and no register beyond `registers`.

    `live` is what holds a value that is needed: the sources, and whatever must outlive the move.
    """
    dead = [register for register in registers if register not in live]
    spare = [register for register in dead if register not in moves]
    # One register cannot both hold a cycle's value and carry others from slot to slot.
    carriers = 1 if _between_slots(list(moves.items())) else 0
    cycle_temporary = spare[carriers] if len(spare) > carriers else CYCLE_SLOT
    sequence = sequentialize(moves, cycle_temporary)
    if not _between_slots(sequence):
        return sequence
    if spare:  # case a
        return _carry(sequence, spare[0])
    carrier = (dead or registers)[0]

    def parked(name: str) -> str:
        return REGISTER_SLOT if name == carrier else name

    rest = sequentialize({parked(target): parked(source) for target, source in moves.items()}, CYCLE_SLOT)
    # Case b: the carrier is a target with no value yet, and reading it would be stuck. Else case c.
    save = [] if dead else [(REGISTER_SLOT, carrier)]
    return [*save, *_carry(rest, carrier), (carrier, REGISTER_SLOT)]


def _between_slots(moves: list[Move]) -> bool:
    return any(target != source and is_slot(target) and is_slot(source) for target, source in moves)


def _carry(sequence: list[Move], carrier: str) -> list[Move]:
    carried = []
    for target, source in sequence:
        between_slots = is_slot(target) and is_slot(source)
        carried += [(carrier, source), (target, carrier)] if between_slots else [(target, source)]
    return carried
