"""Memory that both Python and the emulator reach directly."""

import ctypes
import struct

from unicorn import UC_PROT_READ, UC_PROT_WRITE
from unicorn.unicorn_py3.unicorn import Uc

from ppc_emu import layout
from ppc_emu.execution.junk import SPOILED_BYTES, Junk
from ppc_emu.room import reserve

_WORD = struct.Struct(">I")
_CALLER_BYTES = 0x200
_USUAL_LOW = layout.STACK_POINTER // layout.PAGE * layout.PAGE - layout.PAGE
_USUAL_HIGH = layout.align(layout.STACK_POINTER, layout.PAGE)


class Region:
    """Private to the process, so that a fork gets its own copy. Pages cost nothing until they are touched."""

    def __init__(self, emulator: Uc, start: int, end: int) -> None:
        self._emulator = emulator
        self._start = start
        self.bytes = reserve(end - start)
        self._pointer = ctypes.addressof(ctypes.c_char.from_buffer(self.bytes))

    def map(self, start: int, end: int, permissions: int) -> None:
        self._emulator.mem_map_ptr(start, end - start, permissions, self._pointer + start - self._start)

    def unmap(self, start: int, end: int) -> None:
        self._emulator.mem_unmap(start, end - start)

    def read(self, start: int, end: int) -> bytes:
        return self.bytes[start - self._start : end - self._start]

    def write(self, start: int, data: bytes | memoryview) -> None:
        self.bytes[start - self._start : start - self._start + len(data)] = data


class Stack(Region):
    """Only the part from `low` to `high` is mapped and holds junk, so that small frames cost little."""

    def __init__(self, emulator: Uc) -> None:
        super().__init__(emulator, layout.STACK_BOTTOM, layout.STACK_TOP)
        self._junk, self._entry_pointer = memoryview(b""), 0
        self.low, self.high = _USUAL_LOW, _USUAL_HIGH
        self._extensions: list[tuple[int, int]] = []
        self.map(self.low, self.high, UC_PROT_READ | UC_PROT_WRITE)

    def reset(self, arguments_end: int, junk: Junk) -> None:
        self._junk, self._entry_pointer = junk.stack, junk.registers[1]
        while self._extensions:
            self.unmap(*self._extensions.pop())
        self.low, self.high = _USUAL_LOW, layout.align(arguments_end + _CALLER_BYTES, layout.PAGE)
        self.spoil(_USUAL_LOW, _USUAL_HIGH)
        if self.high > _USUAL_HIGH:
            self._extend(_USUAL_HIGH, self.high)

    def grow_to(self, address: int) -> bool:
        """False if the address is not the stack's."""
        if not layout.STACK_BOTTOM <= address < self.low:
            return False
        doubled = self.low - (self.high - self.low)
        low = max(layout.STACK_BOTTOM, min(doubled, address - address % layout.PAGE))
        self._extend(low, self.low)
        self.low = low
        return True

    def _extend(self, start: int, end: int) -> None:
        self.map(start, end, UC_PROT_READ | UC_PROT_WRITE)
        self._extensions.append((start, end))
        self.spoil(start, end)

    def spoil(self, start: int, end: int) -> None:
        """The junk goes by the distance from r1 at the entry, so a run cannot tell how much is mapped."""
        phase = (start - self._entry_pointer) % layout.PAGE
        start, end = start - layout.STACK_BOTTOM, end - layout.STACK_BOTTOM
        while end - start > SPOILED_BYTES:
            self.bytes[start : start + SPOILED_BYTES] = self._junk[phase : phase + SPOILED_BYTES]
            start += SPOILED_BYTES
        self.bytes[start:end] = self._junk[phase : phase + end - start]

    def spoil_for_call(self, pointer: int, end: int) -> None:
        """What a callee owns: the stack below r1, and all from there to `end` but the back chain."""
        at, start = pointer - layout.STACK_BOTTOM, max(self.low, pointer - SPOILED_BYTES)
        back_chain = self.bytes[at : at + 4]
        self.spoil(start, end)
        self.bytes[at : at + 4] = back_chain

    def word(self, address: int) -> int:
        value: int = _WORD.unpack_from(self.bytes, address - layout.STACK_BOTTOM)[0]
        return value
