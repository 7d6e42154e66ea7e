"""The address space of a run. Whatever is not listed here is unmapped, so that touching it faults."""

PAGE = 0x1000

CODE = 0x1000_0000
"""The harness's routines. The stubs and the text follow, all within the reach of one `bl`."""
STUBS = CODE + PAGE
STUB_BYTES = 8
TEXT = CODE + 0x40_0000
CODE_END = CODE + 0x200_0000
MAX_EXTERNS = (TEXT - STUBS) // STUB_BYTES

CONSTANTS = 0x2000_0000
DATA = 0x3000_0000
MAX_DATA_BYTES = 64 * 2**20
SMALL_DATA_BASE = DATA + 0x8000
"""What r13 holds."""

MAILBOX = 0x5A5A_0000
"""The page through which the harness's routines talk to Python."""

STACK_POINTER = 0x7F00_0800
"""r1 at the entry, but for its low bits, which are junk. The caller's frame lies above it."""
STACK_BOTTOM = 0x7B00_0000
STACK_TOP = 0x8000_0000
MAX_INPUTS = 1_000_000


def align(address: int, alignment: int) -> int:
    return address + -address % alignment
