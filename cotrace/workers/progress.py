"""What a worker is doing, in memory that it shares with those who will want to know if it dies."""

import math
import mmap
import pickle
import struct
from itertools import count
from typing import Any, NamedTuple

_STEP = struct.Struct("Qd?63s")
_END = struct.Struct("??i")
_LENGTH = struct.Struct("Q")
_END_AT = _STEP.size
_LENGTH_AT = _END_AT + _END.size
_HELD_AT = _LENGTH_AT + _LENGTH.size
_HELD_BYTES = 4 * 2**20


class Step(NamedTuple):
    serial: int
    seconds: float
    """How long it may take, by the `Stopwatch`."""
    ours: bool
    """If it runs out of time, that is a limit of cotrace's and nobody's bug."""
    name: str


class Progress:
    def __init__(self) -> None:
        self._memory = mmap.mmap(-1, _HELD_AT + _HELD_BYTES)
        self._serials = count(1)
        self.begin("", math.inf, ours=True)

    def begin(self, name: str, seconds: float, ours: bool) -> None:
        _STEP.pack_into(self._memory, 0, next(self._serials), seconds, ours, name.encode())

    @property
    def step(self) -> Step:
        serial, seconds, ours, name = _STEP.unpack_from(self._memory)
        return Step(serial, seconds, ours, name.rstrip(b"\0").decode(errors="replace"))

    def hold(self, work: object) -> None:
        data = pickle.dumps(work)
        _LENGTH.pack_into(self._memory, _LENGTH_AT, 0)  # a death in between must not leave half of it
        if len(data) <= _HELD_BYTES:
            self._memory[_HELD_AT : _HELD_AT + len(data)] = data
            _LENGTH.pack_into(self._memory, _LENGTH_AT, len(data))

    @property
    def held(self) -> Any:
        (length,) = _LENGTH.unpack_from(self._memory, _LENGTH_AT)
        return pickle.loads(self._memory[_HELD_AT : _HELD_AT + length]) if length else None

    def end(self, status: int, hung: bool) -> None:
        _END.pack_into(self._memory, _END_AT, True, hung, status)

    @property
    def ending(self) -> tuple[int, bool] | None:
        """The exit status, and whether it was killed for taking too long."""
        ended, hung, status = _END.unpack_from(self._memory, _END_AT)
        return (status, hung) if ended else None

    def adopt(self) -> None:
        """From now on, `begin` and `hold` in this process write here."""
        global _own
        _own = self


_own: Progress | None = None


def begin(name: str, seconds: float = math.inf, *, ours: bool = False) -> None:
    """Names the phase to blame from now on, and the time that it has. It costs no system call."""
    if _own:
        _own.begin(name, seconds, ours)


def hold(work: object) -> None:
    """Says what this worker is working on. It comes back in `Lost`."""
    if _own:
        _own.hold(work)
