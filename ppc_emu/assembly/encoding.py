"""Turns checked instructions into words. This is the only module that calls Keystone."""

from collections.abc import Sequence
from functools import cache

from keystone import KS_ARCH_PPC, KS_ERR_NOMEM, KS_MODE_BIG_ENDIAN, KS_MODE_PPC32, Ks, KsError

from ppc_emu.assembly.instructions import TARGET
from ppc_emu.assembly.mnemonics import OVERFLOW_ENABLE, OVERFLOW_FORMS


class Unencodable(Exception):
    def __init__(self, index: int) -> None:
        self.index = index


@cache
def _keystone() -> Ks:
    return Ks(KS_ARCH_PPC, KS_MODE_PPC32 | KS_MODE_BIG_ENDIAN)


def encode(spellings: Sequence[str]) -> list[bytes]:
    """One word for each instruction. The distance in a branch is left for the linker to overwrite."""
    words = _encode_batch(spellings) if spellings else []
    if words is None:
        raise Unencodable(next(index for index, one in enumerate(spellings) if not _encode_batch([one])))
    return words


def _encode_batch(spellings: Sequence[str]) -> list[bytes] | None:
    lines, overflowing = [f"{TARGET}:"], []
    for index, spelling in enumerate(spellings):
        mnemonic, _, operands = spelling.partition(" ")
        if mnemonic in OVERFLOW_FORMS:
            overflowing.append(index)
            spelling = f"{OVERFLOW_FORMS[mnemonic]} {operands}"
        lines.append(spelling)
    try:
        code, _ = _keystone().asm("\n".join(lines), as_bytes=True)
    except KsError as error:
        if error.errno == KS_ERR_NOMEM:
            raise MemoryError("the assembler ran out of memory") from None
        return None
    # Keystone drops some text without reporting an error.
    if code is None or len(code) != 4 * len(spellings):
        return None
    words = [code[offset : offset + 4] for offset in range(0, len(code), 4)]
    for index in overflowing:
        words[index] = (int.from_bytes(words[index]) | OVERFLOW_ENABLE).to_bytes(4)
    return words
