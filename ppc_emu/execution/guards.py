"""Hooks on the instructions that Unicorn cannot be left alone with.

The code itself is never patched, because a word that looks like an instruction may be the program's data.
"""

import re
from bisect import bisect_left

from unicorn import UC_HOOK_CODE
from unicorn import ppc_const as ppc
from unicorn.unicorn_py3.unicorn import Uc

from ppc_emu import layout
from ppc_emu.execution.junk import Junk

_DIVW, _DIVWU, _MFCR, _MFSPR, _MFTB, _MTSPR = 491, 459, 19, 339, 371, 467
_OVERFLOW_ENABLE = 512
_DIVISIONS = (_DIVW, _DIVWU, _DIVW + _OVERFLOW_ENABLE, _DIVWU + _OVERFLOW_ENABLE)
_ONE_FIELD = 1 << 20
_XER_LR_CTR = (1 << 5, 8 << 5, 9 << 5)
_ALL, _ORDER_BITS = 0xFFFF_FFFF, 0xE000_0000
_CANDIDATE = re.compile(rb"[\x7c-\x7f](?=..[\x26\x27\x96\x97\xa6\xa7\xd6\xd7\xe6\xe7])", re.DOTALL)
_BEHIND, _AHEAD = 8, 24
"""Unicorn goes through all hooks at every instruction, so only the nearest guards have one of their own."""


class Forbidden(Exception):
    """The instruction at the address must not run."""


class Guards:
    """Undefined results become junk. Timers are forbidden: they read as 0, and may crash Unicorn."""

    def __init__(self, emulator: Uc, junk: Junk) -> None:
        self._emulator = emulator
        self._junk = junk
        self._words: dict[int, int] = {}
        self._addresses: list[int] = []
        self._hooks: dict[tuple[int, int], int] = {}
        self._near = range(0)
        """While a run is at these addresses, the hooks are where they should be."""
        self._undefined: tuple[int, int, int] | None = None
        """The address of the instruction just run, and the undefined bits of its register and of CR."""

    def install(self, text: bytes) -> None:
        offsets = [at for found in _CANDIDATE.finditer(text) if not (at := found.start()) % 4]
        words = {layout.TEXT + at: int.from_bytes(text[at : at + 4]) for at in offsets}
        self._words = {address: word for address, word in words.items() if _needs_guard(word)}
        self._addresses, self._near = list(self._words), range(0)

    def start(self, junk: Junk) -> None:
        self._junk, self._undefined = junk, None

    def move_to(self, address: int) -> None:
        """The other guards share two wide hooks, which are just as right, but slow to run under."""
        if address in self._near or (self._near and address < layout.TEXT):
            return
        addresses, index = self._addresses, bisect_left(self._addresses, address)
        first, last = max(0, index - _BEHIND), index + _AHEAD
        groups = [addresses[:first], *[[each] for each in addresses[first:last]], addresses[last:]]
        wanted = {(group[0], group[-1] + 4) for group in groups if group}
        for span in self._hooks.keys() - wanted:
            self._emulator.hook_del(self._hooks.pop(span))
        for span in wanted - self._hooks.keys():
            self._hooks[span] = self._emulator.hook_add(UC_HOOK_CODE, self._before, None, *span)
        end = addresses[index + _AHEAD // 2] if last < len(addresses) else layout.CODE_END
        self._near = range(addresses[first] if first else 0, end)

    def _before(self, emulator: Uc, address: int, _size: int, _data: object) -> None:
        # Hooks may overlap, so this can be called twice for one instruction.
        if self._undefined and self._undefined[0] != address:
            self._spoil(*self._undefined)
            self._undefined = None
        if (word := self._words.get(address)) is None:
            return
        operation = word >> 1 & 0x3FF
        if operation == _MFCR:
            defined = sum([15 << 4 * field for field in range(8) if word >> 12 & 0xFF == 1 << field])
            self._undefined = address, _ALL ^ defined, 0
        elif operation not in _DIVISIONS:
            raise Forbidden(address)
        elif not (divisor := emulator.reg_read(_register(word, 11))) or (
            divisor == _ALL
            and operation % _OVERFLOW_ENABLE == _DIVW
            and emulator.reg_read(_register(word, 16)) == 0x8000_0000
        ):
            self._undefined = address, _ALL, _ORDER_BITS * (word & 1)

    def _spoil(self, address: int, register_bits: int, condition_bits: int) -> None:
        registers = _register(self._words[address], 21), ppc.UC_PPC_REG_CR
        masks = register_bits, condition_bits
        for register, bits, junk in zip(registers, masks, self._junk.result_at(address), strict=True):
            self._emulator.reg_write(register, self._emulator.reg_read(register) & ~bits | junk & bits)


def _register(word: int, shift: int) -> int:
    return ppc.UC_PPC_REG_0 + (word >> shift & 31)


def _needs_guard(word: int) -> bool:
    operation = word >> 1 & 0x3FF
    if operation in (_MFSPR, _MTSPR):
        return word >> 11 & 0x3FF not in _XER_LR_CTR
    return operation in (*_DIVISIONS, _MFTB) or (operation == _MFCR and bool(word & _ONE_FIELD))
