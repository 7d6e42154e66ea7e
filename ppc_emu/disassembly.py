"""Instructions as people read them."""

from functools import cache
from typing import Any

from ppc_emu import layout
from ppc_emu.assembly.mnemonics import OVERFLOW_ENABLE, OVERFLOW_FORMS
from ppc_emu.image import Linked
from ppc_emu.room import LIBRARY_BYTES, require_room


@cache
def _capstone() -> Any:
    require_room(LIBRARY_BYTES)
    import capstone  # only a fault or a request for steps needs it

    return capstone.Cs(capstone.CS_ARCH_PPC, capstone.CS_MODE_32 | capstone.CS_MODE_BIG_ENDIAN)


def disassemble(linked: Linked, address: int) -> str | None:
    """The instruction at `address`, or `None` if that is not in the program. Externs are shown by name."""
    offset = address - layout.TEXT
    if not 0 <= offset < len(linked.text):
        return None
    word = linked.text[offset : offset + 4].ljust(4, b"\0")
    number = int.from_bytes(word)
    if text := _unconditional_branch(number, address):
        return text
    for _, _, mnemonic, operands in _capstone().disasm_lite(word, address):
        if mnemonic in ("b", "bl"):
            stub = (int(operands, 0) - layout.STUBS) // layout.STUB_BYTES
            if 0 <= stub < len(linked.externs):
                operands = linked.externs[stub].name
        return f"{mnemonic} {operands}".rstrip()
    # Capstone lacks the forms that record an overflow.
    for _, _, mnemonic, operands in _capstone().disasm_lite((number & ~OVERFLOW_ENABLE).to_bytes(4), address):
        for name, plain in OVERFLOW_FORMS.items():
            if plain == mnemonic and number >> 26 == 31:
                return f"{name} {operands}"
    return f".long 0x{word.hex()}"


def _unconditional_branch(word: int, address: int) -> str | None:
    """Capstone shows one that names a condition bit as if it counted CTR down."""
    opcode, options, bit = word >> 26, word >> 21 & 31, word >> 16 & 31
    if options & 20 != 20:
        return None
    link = "l" * (word & 1)
    if opcode == 16:
        distance, absolute = (word & 0xFFFC ^ 0x8000) - 0x8000, word & 2
        target = distance % 2**32 if absolute else address + distance
        return f"bc{link}{'a' if absolute else ''} {options}, {bit}, {target:#x}"
    register = {16: "lr", 528: "ctr"}.get(word >> 1 & 0x3FF) if opcode == 19 else None
    return f"bc{register}{link} {options}, {bit}" if register and (options, bit) != (20, 0) else None
