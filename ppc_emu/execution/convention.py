"""The harness's side of the System V calling convention, and the rules that it holds the program to."""

import struct
from collections.abc import Sequence

from ppc_emu.execution.junk import Junk
from ppc_emu.execution.memory import Stack
from semantics.abi import ARGUMENT_REGISTERS, LINKAGE_BYTES, STACK_ALIGNMENT

IN_REGISTERS = len(ARGUMENT_REGISTERS)
_FRAMES_CHECKED = 64
"""At each call. Following the whole chain would make deep recursion quadratic."""


class BrokenRule(Exception):
    """The message says which."""


class Convention:
    """For one run. It sets up the caller's frame, with the arguments that do not fit in registers."""

    def __init__(self, stack: Stack, arguments: Sequence[int], junk: Junk) -> None:
        on_stack = [value & 0xFFFF_FFFF for value in arguments[IN_REGISTERS:]]
        self._stack, self._junk = stack, junk
        self._entry_pointer = pointer = junk.registers[1]
        self._arguments_end = pointer + LINKAGE_BYTES + 4 * len(on_stack)
        stack.reset(self._arguments_end, junk)
        self._back_chain = stack.high - STACK_ALIGNMENT
        stack.write(self._back_chain, bytes(4))
        stack.write(pointer, self._back_chain.to_bytes(4))
        if on_stack:
            stack.write(pointer + LINKAGE_BYTES, struct.pack(f">{len(on_stack)}I", *on_stack))
        self._callers_own = stack.read(self._arguments_end, stack.high)

    def take_arguments(self, registers: tuple[int, ...], count: int, is_tail_call: bool) -> tuple[int, ...]:
        """Checks the state at a call, then spoils the parts of the stack that belong to the callee."""
        stack, pointer, initial = self._stack, registers[1], self._junk.registers
        if registers[2] != initial[2] or registers[13] != initial[13]:
            raise BrokenRule(f"r{2 if registers[2] != initial[2] else 13} is reserved, but was changed")
        if pointer % STACK_ALIGNMENT:
            raise BrokenRule(f"r1 is not aligned to {STACK_ALIGNMENT} bytes")
        if not stack.low <= pointer <= self._entry_pointer:
            raise BrokenRule("r1 does not point to a frame with a back chain")
        if pointer == self._entry_pointer and not is_tail_call:
            raise BrokenRule("the function has no frame of its own")
        if stack.word(pointer) != self._entry_pointer:
            self._check_back_chain(pointer)
        self.check_callers_frame()
        arguments = registers[3 : 3 + min(count, IN_REGISTERS)]
        start = end = pointer + LINKAGE_BYTES
        if count > IN_REGISTERS:
            end += 4 * (count - IN_REGISTERS)
            if end > (self._arguments_end if pointer == self._entry_pointer else stack.word(pointer)):
                raise BrokenRule(f"the frame has no room for {count} arguments")
            arguments += struct.unpack(f">{count - IN_REGISTERS}i", stack.read(start, end))
        stack.spoil_for_call(pointer, end)
        return arguments

    def _check_back_chain(self, frame: int) -> None:
        for _ in range(_FRAMES_CHECKED):
            if frame == self._entry_pointer:
                return
            inner, frame = frame, self._stack.word(frame)
            if not inner < frame <= self._entry_pointer or frame % STACK_ALIGNMENT:
                raise BrokenRule("the back chain does not lead to the caller's frame")

    def check_callers_frame(self) -> None:
        """Of that frame, the function owns only the word for its return address and its arguments."""
        stack = self._stack
        if stack.word(self._entry_pointer) != self._back_chain:
            raise BrokenRule("the caller's back chain was overwritten")
        now = stack.read(self._arguments_end, stack.high)
        if now != self._callers_own:
            first = next(at for at, byte in enumerate(now) if byte != self._callers_own[at])
            offset = self._arguments_end - self._entry_pointer + first
            raise BrokenRule(f"the caller's frame was overwritten, {offset} bytes above r1 at the entry")

    def check_return(self, registers: tuple[int, ...], conditions: int) -> None:
        initial = self._junk.registers
        if registers[1:3] != initial[1:3] or registers[13:] != initial[13:]:
            number = next(n for n in (1, 2, *range(13, 32)) if registers[n] != initial[n])
            raise BrokenRule(f"r{number} was not preserved")
        for field in (2, 3, 4):
            if (conditions ^ self._junk.conditions) >> 28 - 4 * field & 15:
                raise BrokenRule(f"cr{field} was not preserved")
        self.check_callers_frame()
