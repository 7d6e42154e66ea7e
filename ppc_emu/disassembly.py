"""Instructions as people read them."""

from functools import cache
from typing import Any

from ppc_emu import layout
from ppc_emu.image import Linked


@cache
def _capstone() -> Any:
    import capstone  # only a fault or a request for steps needs it

    return capstone.Cs(capstone.CS_ARCH_PPC, capstone.CS_MODE_32 | capstone.CS_MODE_BIG_ENDIAN)


def disassemble(linked: Linked, address: int) -> str | None:
    """The instruction at `address`, or `None` if that is not in the program. Externs are shown by name."""
    offset = address - layout.TEXT
    if not 0 <= offset < len(linked.text):
        return None
    word = linked.text[offset : offset + 4].ljust(4, b"\0")
    for _, _, mnemonic, operands in _capstone().disasm_lite(word, address):
        if mnemonic in ("b", "bl"):
            stub = (int(operands, 0) - layout.STUBS) // layout.STUB_BYTES
            if 0 <= stub < len(linked.externs):
                operands = linked.externs[stub].name
        return f"{mnemonic} {operands}".rstrip()
    return f".long 0x{word.hex()}"
