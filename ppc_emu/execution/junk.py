"""What a run finds wherever the ABI or the processor promises nothing.

Junks are numbered, so that a run can be repeated. Each odd one is the complement of the one before it, so
the two show every bit both ways. No word of junk 0 is an address, junk 2 is all zeros, and the others look
random.
"""

import struct
from functools import cache
from hashlib import shake_128

from ppc_emu import layout

SPOILED_BYTES = 0x1_0000
"""How much of the stack below r1 a call overwrites."""
VOLATILE_WORDS = 13
"""CTR, XER, CR, r0 and r4 to r12."""

_PAGE_WORDS = layout.PAGE // 4
_OPEN_STACK_BITS = 0x3F0


class Junk:
    def __init__(self, number: int) -> None:
        count = 3 * _PAGE_WORDS
        words = struct.unpack(f">{count}I", shake_128(b"junk %d" % (number // 2)).digest(4 * count))
        kept, added = {0: (0x1FFF_FFFF, 0xC000_0000), 1: (0, 0)}.get(number // 2, (0xFFFF_FFFF, 0))
        flipped = 0xFFFF_FFFF * (number % 2)
        content = struct.pack(f">{count}I", *[(word & kept | added) ^ flipped for word in words])
        self.stack = memoryview(content[: layout.PAGE] * (SPOILED_BYTES // layout.PAGE + 1))
        size = 4 * VOLATILE_WORDS
        self.after_calls = [
            content[at : at + size] for at in range(layout.PAGE, 2 * layout.PAGE - size, size)
        ]
        """For the calls in turn, and repeating."""
        self._words = struct.unpack(f">{_PAGE_WORDS}i", content[2 * layout.PAGE :])

        registers = list(self._words[:32])
        registers[1] = layout.STACK_POINTER | registers[1] & _OPEN_STACK_BITS
        registers[13] = layout.SMALL_DATA_BASE
        self.registers = tuple(registers)
        """At the entry, signed."""
        self.counter, self.xer, self.conditions = self._words[32:35]

    def result_at(self, address: int) -> tuple[int, int]:
        """For an instruction whose result is undefined: its register, and CR."""
        index = 35 + address // 4 % 499
        return self._words[index], self._words[index + 489]


junk_number = cache(Junk)
