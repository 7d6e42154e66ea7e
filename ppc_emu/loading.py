"""From assembly text or an ELF object to an image that can run."""

from collections.abc import Sequence

from ppc_emu import layout
from ppc_emu.assembly.expressions import quote
from ppc_emu.assembly.reader import read_assembly
from ppc_emu.entries import inputs_of
from ppc_emu.image import Image
from ppc_emu.linker import link
from ppc_emu.objects import ObjectFile
from semantics.machine_code import MachineCode
from semantics.symbols import entry_symbol

__all__ = ["Image", "load", "load_entries", "read_object"]


def load(code: MachineCode) -> Image:
    """Raises `InputError` for anything that cannot be read or linked."""
    return load_entries(code, [code.entry])[0]


def load_entries(code: MachineCode, entries: Sequence[str]) -> list[Image]:
    """An image for each of several functions of one file, which is read once."""
    file = read_object(code)
    linked = link(file, code.externs)
    images = []
    for entry in entries:
        symbol = entry if entry in linked.symbols else entry_symbol(entry)
        address = linked.symbols.get(symbol)
        if address is None:
            raise file.error(None, f"the function {quote(entry)} is not defined; --entry names another")
        if address % 4 or not layout.TEXT <= address < layout.TEXT + len(linked.text):
            raise file.error(None, f"there is no code at {quote(entry)}")
        images.append(Image(linked, address, inputs_of(file, symbol, code.inputs), code.externs))
    return images


def read_object(code: MachineCode) -> ObjectFile:
    if isinstance(code.content, str):
        return read_assembly(code.content, code.filename)
    from ppc_emu.elf import read_elf  # pyelftools is slow to import

    return read_elf(code.content, code.filename)
