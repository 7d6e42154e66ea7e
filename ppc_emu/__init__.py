"""Loads PowerPC assembly and ELF objects, and runs them on Unicorn under the System V ABI."""

from ppc_emu.room import LIBRARY_BYTES, require_room

require_room(LIBRARY_BYTES)
