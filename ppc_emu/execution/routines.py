"""The harness's own PowerPC code. Registers move through memory, since reaching them from Python is slow.

An extern's stub leads to SERVE, which posts the registers in the mailbox. Python answers when the run
comes to ANSWER; the rest of the routine takes the reply and spoils all that a callee may spoil.

The program returns to FINISH, which posts the registers and then counts CTR down until the emulator's
instruction count runs out. That tells exactly how many instructions the program took, at no cost for each.
"""

import struct

from ppc_emu import layout
from ppc_emu.assembly.reader import read_assembly
from ppc_emu.execution.junk import VOLATILE_WORDS

POSTED = struct.Struct(">32i")
"""r0 to r31. At a call r0 holds the return address and r11 the stub's end; at the finish r11 holds CR."""
ANSWERED = struct.Struct(f">II{4 * VOLATILE_WORDS}s")
"""Where to go on, the reply, and junk. It follows the registers."""
JUNK_AT = POSTED.size + 8

MAILBOX = f"lis 12,{layout.MAILBOX >> 16}"
SPOIL = [
    f"lwz 0,{JUNK_AT}(12)",
    "mtctr 0",
    f"lwz 0,{JUNK_AT + 4}(12)",
    "mtxer 0",
    f"lwz 0,{JUNK_AT + 8}(12)",
    "mtcrf 0xC7,0",
    *[f"lwz {register},{JUNK_AT + 4 * place}(12)" for place, register in enumerate((0, *range(4, 13)), 3)],
    "blr",
]
"""How a callee ends, once r12 points to the mailbox."""
_POST = [MAILBOX, "mflr 11", "stmw 0,0(12)"]
_TAKE_ANSWER = [f"lwz 0,{POSTED.size}(12)", "mtlr 0", f"lwz 3,{POSTED.size + 4}(12)", *SPOIL]
_FINISH = [MAILBOX, "mfcr 11", "stmw 0,0(12)", "li 0,0", "mtctr 0"]
_COUNT_DOWN = ".long 0x42000000  # bdnz ."

SERVE = layout.CODE
ANSWER = SERVE + 4 * len(_POST)
FINISH = ANSWER + 4 * len(_TAKE_ANSWER)
COUNTDOWN = FINISH + 4 * len(_FINISH)
READ_XER, WRITE_XER = COUNTDOWN + 8, COUNTDOWN + 12
"""Through r0. Unicorn's own access to XER leaves out SO, OV and CA."""

CALL_STEPS = (layout.STUB_BYTES + FINISH - SERVE) // 4
FINISH_STEPS = len(_FINISH)


def routines() -> bytes:
    text = "\n".join([*_POST, *_TAKE_ANSWER, *_FINISH, _COUNT_DOWN, ".long 0", "mfxer 0", "mtxer 0"])
    return bytes(read_assembly(text, "<harness>").sections[0].data)


def stub(index: int) -> bytes:
    """`mflr r0; bl SERVE`."""
    distance = SERVE - (layout.STUBS + layout.STUB_BYTES * index + 4)
    return struct.pack(">II", 0x7C08_02A6, 0x4800_0001 | distance & 0x3FF_FFFC)


def steps_to_leave(address: int, stubs: int) -> int:
    """How many instructions lead from `address` back into the program, or into the countdown."""
    if SERVE <= address < FINISH:
        return (FINISH - address) // 4
    if FINISH <= address < COUNTDOWN:
        return (COUNTDOWN - address) // 4
    if layout.STUBS <= address < layout.STUBS + layout.STUB_BYTES * stubs:
        return CALL_STEPS - address % layout.STUB_BYTES // 4
    return 0
