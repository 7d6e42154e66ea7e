"""The one Unicorn engine of this process, and what it takes to make each run on it start afresh."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import cache

import unicorn
from unicorn import ppc_const as ppc
from unicorn.unicorn_py3.unicorn import Uc, UcContext, UcError

from ppc_emu import layout
from ppc_emu.execution import routines
from ppc_emu.execution.guards import Forbidden, Guards
from ppc_emu.execution.junk import Junk, junk_number
from ppc_emu.execution.memory import Region, Stack
from ppc_emu.image import Linked, undefined_variable
from ppc_emu.room import require_room
from semantics.text.errors import InputError

_TRANSLATION_BYTES = 32 * 2**20
"""Unicorn reclaims dropped translations only when its buffer is full, which by default takes 1 GiB."""
_USER_MODE = 0x4000
_ISEL, _ISEL_MASK = 0x7C00_001E, 0xFC00_003F
_READ_WRITE = unicorn.UC_PROT_READ | unicorn.UC_PROT_WRITE
_STATE = [ppc.UC_PPC_REG_0 + number for number in range(32)]
_STATE += [ppc.UC_PPC_REG_PC, ppc.UC_PPC_REG_LR, ppc.UC_PPC_REG_CTR, ppc.UC_PPC_REG_CR]
_EMPTY_PAGE = bytes(layout.PAGE)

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
        require_room(2 * _TRANSLATION_BYTES + layout.CODE_END - layout.CODE)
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
        self._trap: Exception | None = None
        """What a hook ends the run with. Unicorn drops an exception in the hook for a bad access."""
        self._guards = Guards(emulator, junk_number(0))
        self._stub_watch: int | None = None
        self._entries: dict[Junk, UcContext] = {}

        emulator.hook_add(unicorn.UC_HOOK_CODE, self._call, begin=routines.ANSWER, end=routines.ANSWER)
        emulator.hook_add(unicorn.UC_HOOK_MEM_INVALID, self._bad_access)
        emulator.hook_add(unicorn.UC_HOOK_INTR, self._interrupt)
        emulator.reg_write(ppc.UC_PPC_REG_LR, routines.FINISH)
        emulator.reg_write(ppc.UC_PPC_REG_MSR, _USER_MODE)
        self._blank = emulator.context_save()

    def start(self, linked: Linked, register_arguments: Sequence[int], junk: Junk) -> None:
        if linked is not self._linked:
            self._install(linked)
        self._emulator.context_restore(self._entries.get(junk) or self._entry_with(junk))
        self._guards.start(junk)
        if linked.data:
            self._data.write(layout.DATA, _whole_pages(linked.data))
        self.mailbox.write(layout.MAILBOX, _EMPTY_PAGE)
        self.mailbox.write(layout.MAILBOX + routines.JUNK_AT, junk.after_calls[0])
        for number, value in enumerate(register_arguments):
            self._emulator.reg_write(ppc.UC_PPC_REG_3 + number, value & 0xFFFF_FFFF)

    def _entry_with(self, junk: Junk) -> UcContext:
        emulator = self._emulator
        emulator.context_restore(self._blank)
        emulator.reg_write(ppc.UC_PPC_REG_0, junk.xer & 0xFFFF_FFFF)
        self.execute(routines.WRITE_XER, 1)
        values = [*enumerate(junk.registers, ppc.UC_PPC_REG_0)]
        values += [(ppc.UC_PPC_REG_CTR, junk.counter), (ppc.UC_PPC_REG_CR, junk.conditions)]
        for register, value in values:
            emulator.reg_write(register, value & 0xFFFF_FFFF)
        self._entries[junk] = emulator.context_save()
        return self._entries[junk]

    def _install(self, linked: Linked) -> None:
        self._replace_code(layout.TEXT, linked.text.ljust(len(self._linked.text), b"\0"))
        self._linked = linked
        self._guards.install(linked.text)
        if self._stub_watch is not None:
            self._emulator.hook_del(self._stub_watch)
            self._stub_watch = None
        if linked.pointed_to:
            watch = unicorn.UC_HOOK_MEM_READ, self._read_of_stub, None, layout.STUBS, layout.TEXT - 1
            self._stub_watch = self._emulator.hook_add(*watch)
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
        self._guards.move_to(address)
        try:
            # No instruction has an odd address, so the run never ends by reaching it.
            self._emulator.emu_start(address, 1, 0, count)
        except Forbidden as forbidden:
            raise Trap(ILLEGAL, forbidden.args[0]) from None
        except UcError as error:
            if error.errno == unicorn.UC_ERR_NOMEM:
                raise
            raise self._trap or Trap(str(error), self._address()) from None
        if self._trap:
            raise self._trap
        return self._address()

    def counter(self) -> int:
        return int(self._emulator.reg_read(ppc.UC_PPC_REG_CTR))

    def registers(self) -> tuple[int, ...]:
        emulator, state = self._emulator, self._emulator.reg_read_batch(_STATE)
        emulator.emu_start(routines.READ_XER, 1, 0, 1)
        xer = emulator.reg_read(ppc.UC_PPC_REG_0)
        emulator.reg_write(ppc.UC_PPC_REG_0, state[0])
        return (*state, xer)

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
        try:
            if access not in _ACCESSES:
                raise Trap("wild jump", address)
            if self.stack.grow_to(address):
                return True
            self._refuse_variable(address)
            raise Trap(_describe_access(access, address), self._address())
        except (Trap, InputError, MemoryError, UcError) as error:
            self._trap = self._trap or error
        return False

    def _read_of_stub(self, _emulator: Uc, _access: int, address: int, *_: object) -> None:
        self._refuse_variable(address)

    def _refuse_variable(self, address: int) -> None:
        """A symbol whose address was taken for that of an extern may turn out to be a variable."""
        if self._linked.pointed_to and layout.STUBS <= address < layout.TEXT:
            stub = (address - layout.STUBS) // layout.STUB_BYTES
            extern = self._linked.externs[min(self._linked.pointed_to, key=lambda each: abs(each - stub))]
            raise extern.error(undefined_variable(extern.name))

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


shared_engine = cache(Engine)


@contextmanager
def memory_errors() -> Iterator[None]:
    """Running out of memory is no fault of the code. The engine may be left half set up, so it is dropped."""
    try:
        yield
    except (MemoryError, UcError) as error:
        if isinstance(error, UcError) and error.errno != unicorn.UC_ERR_NOMEM:
            raise
        shared_engine.cache_clear()
        raise MemoryError("the emulator ran out of memory") from None


def _whole_pages(content: bytes) -> bytes:
    return content.ljust(layout.align(len(content), layout.PAGE), b"\0")


def _describe_access(access: int, address: int) -> str:
    if access == unicorn.UC_MEM_WRITE_PROT:
        return f"write to {'code' if address < layout.CODE_END else 'read-only data'} at {address:#010x}"
    if layout.STACK_BOTTOM - 0x10_0000 <= address < layout.STACK_BOTTOM:
        return "stack overflow"
    return f"wild {_ACCESSES[access]} {address:#010x}"
