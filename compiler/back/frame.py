"""The stack frame, from r1 upward: linkage words, outgoing arguments, local slots, saved registers."""

from compiler.back.selection import fits, halves, load_constant
from semantics.abi import LINKAGE_BYTES, PRESERVED, STACK_ALIGNMENT
from semantics.linear.syntax import (
    INCOMING,
    LOCAL,
    OUTGOING,
    Call,
    GetStack,
    LinearProgram,
    Op,
    SetStack,
    split_slot,
)

_WORD = 4


class Frame:
    def __init__(self, program: LinearProgram) -> None:
        written: set[str] = set()
        slots: set[str] = set()
        self._calls = False
        for instruction in program.code:
            if type(instruction) is Op or type(instruction) is GetStack:
                written.add(instruction.target)
            if type(instruction) is GetStack or type(instruction) is SetStack:
                slots.add(instruction.slot)
            elif type(instruction) is Call:
                self._calls = True
        places = {slot: split_slot(slot) for slot in slots}
        words = dict.fromkeys((OUTGOING, LOCAL, INCOMING), 0)
        for area, index in places.values():
            words[area] = max(words[area], index + 1)
        saves = [register for register in PRESERVED if register in written]
        locals_start = LINKAGE_BYTES + _WORD * words[OUTGOING]
        saves_start = locals_start + _WORD * words[LOCAL]
        end = saves_start + _WORD * len(saves)
        self._size = -(-end // STACK_ALIGNMENT) * STACK_ALIGNMENT if self._calls or end > LINKAGE_BYTES else 0
        starts = {OUTGOING: LINKAGE_BYTES, LOCAL: locals_start, INCOMING: self._size + LINKAGE_BYTES}
        self._offsets = {slot: starts[area] + _WORD * index for slot, (area, index) in places.items()}
        self._saves = {register: saves_start + _WORD * index for index, register in enumerate(saves)}

    def access(self, mnemonic: str, register: str, slot: str) -> list[str]:
        return _access(mnemonic, register, self._offsets[slot])

    def prologue(self) -> list[str]:
        code = ["mflr %r0", "stw %r0, 4(%r1)"] if self._calls else []
        if not fits(-self._size):
            code += [*load_constant("r12", -self._size), "stwux %r1, %r1, %r12"]
        elif self._size:
            code.append(f"stwu %r1, {-self._size}(%r1)")
        for register, offset in self._saves.items():
            code += _access("stw", register, offset)
        return code

    def epilogue(self) -> list[str]:
        code = []
        for register, offset in self._saves.items():
            code += _access("lwz", register, offset)
        if self._size:
            code.append(f"addi %r1, %r1, {self._size}" if fits(self._size) else "lwz %r1, 0(%r1)")
        if self._calls:
            code += ["lwz %r0, 4(%r1)", "mtlr %r0"]
        return [*code, "blr"]


def _access(mnemonic: str, register: str, offset: int) -> list[str]:
    if fits(offset):
        return [f"{mnemonic} %{register}, {offset}(%r1)"]
    high, low = halves(offset)
    return [f"addis %r12, %r1, {high}", f"{mnemonic} %{register}, {low}(%r12)"]
