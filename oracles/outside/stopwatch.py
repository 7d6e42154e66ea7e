"""Times a process so that a busy machine cannot make it look hung.

It is charged for the CPU time that it and its descendants use, and for the time that they all sleep. It is
not charged while it waits for a core or for the disk, or is stopped.
"""

import time
from contextlib import suppress

_LOOKS = 8
"""How often within the limit the processes are looked at. What ends sooner costs no look at all."""
_SHORTEST_PAUSE, _LONGEST_PAUSE = 0.01, 0.25
_WAITING_SHARE = 0.01
"""A process that is always ready and never shows CPU time must still run out of time in the end."""


class Stopwatch:
    def __init__(self, pid: int, limit: float) -> None:
        self._pid, self._left = pid, limit
        self.pause = min(max(limit / _LOOKS, _SHORTEST_PAUSE), _LONGEST_PAUSE)
        """How long to wait between calls of `expired`."""
        self.resident_bytes = 0
        """Of all the processes together, at the latest look."""
        self._looked = time.monotonic()
        self._cpu: float | None = None

    def expired(self) -> bool:
        now = time.monotonic()
        if now - self._looked >= self.pause:
            # A longer gap means that this process was stopped too.
            waited, self._looked = min(now - self._looked, 4 * self.pause), now
            cpu, asleep = self._look()
            used = 0.0 if self._cpu is None else cpu - self._cpu
            self._left -= waited if asleep else min(waited, max(used, _WAITING_SHARE * waited))
            self._cpu = cpu
        return self._left < 0

    def _look(self) -> tuple[float, bool]:
        import psutil

        cpu, asleep, self.resident_bytes = 0.0, True, 0
        awake = (psutil.STATUS_RUNNING, psutil.STATUS_DISK_SLEEP, psutil.STATUS_STOPPED)
        with suppress(psutil.Error):
            root = psutil.Process(self._pid)
            for process in (root, *root.children(recursive=True)):
                with suppress(psutil.Error), process.oneshot():
                    cpu += sum(process.cpu_times()[:4])
                    asleep &= process.status() not in awake
                    self.resident_bytes += process.memory_info().rss
        return cpu, asleep
