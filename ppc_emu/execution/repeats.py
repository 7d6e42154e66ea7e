"""Notices that the machine is in a state that it was in before.

States are only looked at between stretches of instructions. Stretches of one length would take as
many looks as the loop has instructions, so their lengths vary: two looks then hit the same point of
the loop after about the square root of that.
"""

from hashlib import blake2b

from ppc_emu.execution.engine import Engine

_SHORTEST, _LONGEST = 500, 50_000
_REMEMBERED = 10_000
_ALWAYS_READ = 2**14


class RepeatWatch:
    def __init__(self, engine: Engine) -> None:
        self._engine = engine
        self._seen: dict[tuple[int, ...], set[bytes]] = {}
        self._looks = 0
        self._at_least = 0

    def stretch(self, steps: int) -> int:
        """How far to run before the next look. What is left of the last stretch is spent counting down."""
        return max(min(_SHORTEST + steps // 16, _LONGEST), self._at_least) + self._looks**3 % 251

    def forget(self) -> None:
        self._seen.clear()

    def repeats(self) -> bool:
        self._looks += 1
        if self._looks % _REMEMBERED == 0:
            self.forget()
        registers, stack = self._engine.registers(), self._engine.stack
        # Most loops change a register, so a large stack is only read once the registers have come back.
        if registers not in self._seen and stack.high - stack.low > _ALWAYS_READ:
            self._seen[registers] = set()
            return False
        memories = self._seen.setdefault(registers, set())
        memory = self._engine.writable_memory()
        self._at_least = len(memory) // 32
        digest = blake2b(memory).digest()
        repeated = digest in memories
        memories.add(digest)
        return repeated
