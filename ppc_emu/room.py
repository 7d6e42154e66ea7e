"""Address space. Under a memory cap, the libraries do not all say that they lack it."""

import errno
import mmap

LIBRARY_BYTES = 48 * 2**20


def reserve(size: int) -> mmap.mmap:
    try:
        return mmap.mmap(-1, size, access=mmap.ACCESS_COPY)
    except OSError as error:
        if error.errno != errno.ENOMEM:
            raise
        raise MemoryError("there is no room for the emulator's memory") from None


def require_room(size: int) -> None:
    """Raises `MemoryError` now, where a library would fail to load or end the process."""
    reserve(size).close()
