"""The one Unicorn engine of this process, and what it takes to make each run on it start afresh."""

import re
from collections.abc import Callable, Sequence
from functools import cache

import unicorn
from unicorn import ppc_const as ppc
from unicorn.unicorn_py3.unicorn import Uc, UcError

from ppc_emu import layout
from ppc_emu.execution import routines
from ppc_emu.execution.memory import Region, Stack, junk
from ppc_emu.image import Linked

INITIAL_REGISTERS = [junk(2000 + number) for number in range(32)]
INITIAL_REGISTERS[1] = layout.STACK_POINTER
INITIAL_REGISTERS[13] = layout.SMALL_DATA_BASE
INITIAL_CONDITIONS = 0x5A96_C3A5

_TRANSLATION_BYTES = 32 * 2**20
"""Unicorn reclaims dropped translations only when its buffer is full, which by default takes 1 GiB."""
_USER_MODE = 0x4000
_ISEL, _ISEL_MASK = 0x7C00_001E, 0xFC00_003F
_READ_WRITE = unicorn.UC_PROT_READ | unicorn.UC_PROT_WRITE
_STATE = [ppc.UC_PPC_REG_0 + number for number in range(32)]
_STATE += [ppc.UC_PPC_REG_PC, ppc.UC_PPC_REG_LR, ppc.UC_PPC_REG_CTR, ppc.UC_PPC_REG_CR, ppc.UC_PPC_REG_XER]
_EMPTY_PAGE = bytes(layout.PAGE)

# mfspr, mftb and mtspr, but for XER, LR and CTR. Unicorn's timers read as 0, and are reported to crash it.
_SPECIAL_REGISTER_ACCESS = re.compile(
    rb"[\x7c-\x7f](?=.(?:[%b][\xa6\xa7\xe6\xe7]))(?![%b][\x02\x03]\xa6)"
    % (
        b"".join([b"\\x%02x" % byte for byte in range(256) if byte & 6 == 2]),
        b"".join([b"\\x%02x" % byte for byte in range(256) if byte & 31 in (1, 8, 9)]),
    ),
    re.DOTALL,
)

_ACCESSES = {
    unicorn.UC_MEM_READ_UNMAPPED: "read from",
    unicorn.UC_MEM_READ_PROT: "read from",
    unicorn.UC_MEM_WRITE_UNMAPPED: "write to",
    unicorn.UC_MEM_WRITE_PROT: "write to",
}
_INTERRUPTS = {5: "misaligned access", 7: "unsupported floating-point instruction", 8: "system call"}
ILLEGAL = "illegal instruction"
"""Unicorn reports a trap in the same way."""


class Trap(Exception):
    """The processor refused to go on. `address` is that of the instruction."""

    def __init__(self, problem: str, address: int) -> None:
        super().__init__(problem)
        self.address = address


class Engine:
    def __init__(self) -> None:
        self.on_call: Callable[[], None] = lambda: None
        self._emulator = emulator = Uc(
            unicorn.UC_ARCH_PPC, unicorn.UC_MODE_PPC32 | unicorn.UC_MODE_BIG_ENDIAN
        )
        emulator.ctl_set_tcg_buffer_size(_TRANSLATION_BYTES)
        self._code = Region(emulator, layout.CODE, layout.CODE_END)
        self._code.map(layout.CODE, layout.CODE_END, unicorn.UC_PROT_READ | unicorn.UC_PROT_EXEC)
        self._code.write(layout.CODE, routines.routines())
        self._constants = Region(emulator, layout.CONSTANTS, layout.CONSTANTS + layout.MAX_DATA_BYTES)
        self._data = Region(emulator, layout.DATA, layout.DATA + layout.MAX_DATA_BYTES)
        self.mailbox = Region(emulator, layout.MAILBOX, layout.MAILBOX + layout.PAGE)
        self.mailbox.map(layout.MAILBOX, layout.MAILBOX + layout.PAGE, _READ_WRITE)
        self.stack = Stack(emulator)
        self._linked = Linked(b"", b"", b"", {}, (), {})
        self._mapped: list[tuple[Region, int, int]] = []
        self._stubs = 0
        self._trap: Trap | None = None

        emulator.hook_add(unicorn.UC_HOOK_CODE, self._call, begin=routines.ANSWER, end=routines.ANSWER)
        emulator.hook_add(unicorn.UC_HOOK_MEM_INVALID, self._bad_access)
        emulator.hook_add(unicorn.UC_HOOK_INTR, self._interrupt)
        for number, value in enumerate(INITIAL_REGISTERS):
            emulator.reg_write(ppc.UC_PPC_REG_0 + number, value)
        emulator.reg_write(ppc.UC_PPC_REG_LR, routines.FINISH)
        emulator.reg_write(ppc.UC_PPC_REG_CTR, junk(3000))
        emulator.reg_write(ppc.UC_PPC_REG_CR, INITIAL_CONDITIONS)
        emulator.reg_write(ppc.UC_PPC_REG_MSR, _USER_MODE)
        self._initial = emulator.context_save()

    def start(self, linked: Linked, register_arguments: Sequence[int]) -> None:
        self._emulator.context_restore(self._initial)
        if linked is not self._linked:
            self._install(linked)
        if linked.data:
            self._data.write(layout.DATA, _whole_pages(linked.data))
        self.mailbox.write(layout.MAILBOX, _EMPTY_PAGE)
        for number, value in enumerate(register_arguments):
            self._emulator.reg_write(ppc.UC_PPC_REG_3 + number, value & 0xFFFF_FFFF)

    def _install(self, linked: Linked) -> None:
        size = max(len(linked.text), len(self._linked.text))
        self._linked = linked
        self._replace_code(layout.TEXT, _without_timers(linked.text).ljust(size, b"\0"))
        if len(linked.externs) > self._stubs:
            stubs = b"".join(map(routines.stub, range(self._stubs, len(linked.externs))))
            self._replace_code(layout.STUBS + layout.STUB_BYTES * self._stubs, stubs)
            self._stubs = len(linked.externs)
        while self._mapped:
            region, start, end = self._mapped.pop()
            region.unmap(start, end)
        for region, start, content, permissions in (
            (self._constants, layout.CONSTANTS, linked.constants, unicorn.UC_PROT_READ),
            (self._data, layout.DATA, linked.data, _READ_WRITE),
        ):
            if content:
                pages = _whole_pages(content)
                region.write(start, pages)
                region.map(start, start + len(pages), permissions)
                self._mapped.append((region, start, start + len(pages)))

    def _replace_code(self, start: int, code: bytes) -> None:
        self._code.write(start, code)
        # Or Unicorn would go on running its translation of the old code.
        self._emulator.ctl_remove_cache(start, start + len(code))

    def execute(self, address: int, count: int) -> int:
        """Runs exactly `count` instructions from `address`, and gives the next address. Raises `Trap`."""
        self._trap = None
        try:
            # No instruction has an odd address, so the run never ends by reaching it.
            self._emulator.emu_start(address, 1, 0, count)
        except UcError as error:
            raise self._trap or Trap(str(error), self._address()) from None
        if self._trap:
            raise self._trap
        return self._address()

    def counter(self) -> int:
        return int(self._emulator.reg_read(ppc.UC_PPC_REG_CTR))

    def registers(self) -> tuple[int, ...]:
        return self._emulator.reg_read_batch(_STATE)

    def writable_memory(self) -> bytes:
        data_end = layout.DATA + layout.align(len(self._linked.data), layout.PAGE)
        return self.stack.read(self.stack.low, self.stack.high) + self._data.read(layout.DATA, data_end)

    def _address(self) -> int:
        return int(self._emulator.reg_read(ppc.UC_PPC_REG_PC))

    def _call(self, _emulator: Uc, _address: int, _size: int, _data: object) -> None:
        self.on_call()

    def _bad_access(
        self, _emulator: Uc, access: int, address: int, _size: int, _value: int, _data: object
    ) -> bool:
        if access not in _ACCESSES:
            self._trap = Trap("wild jump", address)
        elif self.stack.grow_to(address):
            return True
        elif not self._trap:
            self._trap = Trap(_describe_access(access, address), self._address())
        return False

    def _interrupt(self, emulator: Uc, number: int, _data: object) -> None:
        address = self._address() - 4
        word = int.from_bytes(self._code.read(address, address + 4))
        if word & _ISEL_MASK == _ISEL:
            self._select(*[word >> shift & 31 for shift in (21, 16, 11, 6)])
        else:
            self._trap = Trap(_INTERRUPTS.get(number, ILLEGAL), address)
            emulator.emu_stop()

    def _select(self, target: int, if_set: int, if_clear: int, bit: int) -> None:
        """`isel`, which compilers use for newer processors than Unicorn's default one."""
        read, first = self._emulator.reg_read, ppc.UC_PPC_REG_0
        if read(ppc.UC_PPC_REG_CR) >> 31 - bit & 1:
            value = read(first + if_set) if if_set else 0
        else:
            value = read(first + if_clear)
        self._emulator.reg_write(first + target, value)


@cache
def shared_engine() -> Engine:
    return Engine()


def _whole_pages(content: bytes) -> bytes:
    return content.ljust(layout.align(len(content), layout.PAGE), b"\0")


def _without_timers(text: bytes) -> bytes:
    """`text` with an illegal instruction in place of each that could touch a timer."""
    return _SPECIAL_REGISTER_ACCESS.sub(lambda found: found[0] if found.start() % 4 else b"\0", text)


def _describe_access(access: int, address: int) -> str:
    if access == unicorn.UC_MEM_WRITE_PROT:
        return f"write to {'code' if address < layout.CODE_END else 'read-only data'} at {address:#010x}"
    if layout.STACK_BOTTOM - 0x10_0000 <= address < layout.STACK_BOTTOM:
        return "stack overflow"
    return f"wild {_ACCESSES[access]} {address:#010x}"
