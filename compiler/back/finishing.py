"""The last steps on PowerPC instructions: dead code, needless comparisons, and branches that go too far."""

from itertools import accumulate
from typing import NamedTuple, TypeAlias

from compiler.back.selection import fits
from semantics.linear.syntax import Label

_OPPOSITE = {"blt": "bge", "bgt": "ble", "beq": "bne", "bdz": "bdnz"}
_OPPOSITE |= {second: first for first, second in _OPPOSITE.items()}
_WITH_A_DOT = "add subf neg mullw divw addze mr not and or xor slw srw sraw slwi srwi srawi rlwinm"
_RECORDING = {mnemonic: mnemonic + "." for mnemonic in _WITH_A_DOT.split()}
_RECORDING |= {"addi": "addic.", "andi.": "andi.", "andis.": "andis."}
"""For an instruction, the form that also compares its result with zero."""
_RECORD_REACH = 8


class Branch(NamedTuple):
    mnemonic: str
    label: str


Item: TypeAlias = str | Label | Branch


def finished(items: list[Item]) -> list[str]:
    return _relax(_with_fewer_comparisons(_without_dead_code(items)))


def _without_dead_code(items: list[Item]) -> list[Item]:
    """Drops what every jump now passes by, jumps to the next instruction, and labels that nothing goes to."""
    targets = {item.label for item in items if type(item) is Branch}
    kept: list[Item] = []
    reached = True
    for item in items:
        if type(item) is Label:
            if item.name in targets:
                if kept and kept[-1] == ("b", item.name):
                    kept.pop()
                kept.append(item)
                reached = True
        elif reached:
            kept.append(item)
            reached = item != "blr" if type(item) is str else item[0] != "b"
    return kept


def _with_fewer_comparisons(items: list[Item]) -> list[Item]:
    """Drops one whose answer cr0 has on every way to it, or that a record form can make in passing."""
    on_jumps: dict[str, set[str | None]] = {}
    for index, item in enumerate(items):
        if type(item) is Branch:
            on_jumps.setdefault(item.label, set()).add(_just_compared(items, index, {}))
    kept: list[Item] = []
    for index, item in enumerate(items):
        if (
            type(item) is not str
            or not item.startswith("cmp")
            or not (item == _just_compared(items, index, on_jumps) or _record(kept, item))
        ):
            kept.append(item)
    return kept


def _just_compared(items: list[Item], index: int, on_jumps: dict[str, set[str | None]]) -> str | None:
    """The comparison that was the last instruction but for branches on every way to this index, if any."""
    answers: set[str | None] = set()
    for item in reversed(items[max(0, index - 4) : index]):
        if type(item) is Label:
            answers |= on_jumps.get(item.name, {None})
        elif item == "blr" or (type(item) is Branch and item.mnemonic == "b"):
            break
        elif type(item) is str and not (item[0] == "b" and item.endswith("lr") and " " not in item):
            answers.add(item if item[:3] == "cmp" else None)
            break
    else:
        return None
    return answers.pop() if len(answers) == 1 else None


def _record(kept: list[Item], comparison: str) -> bool:
    """If this compares a register with zero, lets the instruction that set the register do so."""
    if not comparison.endswith(", 0"):
        return False
    register = comparison.split()[1]
    for index in reversed(range(max(0, len(kept) - _RECORD_REACH), len(kept))):
        item = kept[index]
        if type(item) is not str or item[0] == "b" or item[:3] == "cmp":
            return False
        mnemonic, _, operands = item.partition(" ")
        if operands.startswith(register) and mnemonic != "stw":
            if mnemonic in _RECORDING:
                kept[index] = f"{_RECORDING[mnemonic]} {operands}"
            return mnemonic in _RECORDING
        if mnemonic[-1] == "." or mnemonic == "mfcr":
            return False
    return False


def _relax(items: list[Item]) -> list[str]:
    """A conditional branch reaches 32 KiB. One that might not arrive hops over an unconditional one."""
    far = _far_branches(items) if not fits(8 * len(items)) else ()
    lines = []
    for index, item in enumerate(items):
        if type(item) is str:
            lines.append("\t" + item)
        elif type(item) is Label:
            lines.append(f".{item.name}:")
        elif type(item) is Branch and index in far:
            near = f".Lnear{index}"
            lines += (f"\t{_OPPOSITE[item.mnemonic]} {near}", f"\tb .{item.label}", f"{near}:")
        elif type(item) is Branch:
            lines.append(f"\t{item.mnemonic} .{item.label}")
    return lines


def _far_branches(items: list[Item]) -> set[int]:
    """Distances are measured as if every branch were far, so one pass is enough."""
    addresses = [0, *accumulate([4 if type(item) is str else 8 * (type(item) is Branch) for item in items])]
    labels = {item.name: addresses[index] for index, item in enumerate(items) if type(item) is Label}
    return {
        index
        for index, item in enumerate(items)
        if type(item) is Branch and item.mnemonic != "b" and not fits(labels[item.label] - addresses[index])
    }
