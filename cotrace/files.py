"""Reads programs from files, and writes files so that none is ever half written."""

import os
import stat
from contextlib import suppress
from os import PathLike

from cotrace.corpus import Recorded, read_recorded
from semantics.il.syntax import Semantics
from semantics.languages import AnyProgram, parse_program
from semantics.machine_code import MachineCode
from semantics.text.decoding import decode, read_bytes
from semantics.text.errors import InputError

StrPath = str | PathLike[str]
SOURCE_SUFFIXES = (".il", ".while")
BRIL_SUFFIXES = (".bril", ".json")
_SUFFIXES = (*SOURCE_SUFFIXES, ".linear", *BRIL_SUFFIXES, ".s", ".o")


def read_program(
    path: StrPath, semantics: Semantics | None = None, *, to_compile: bool = False
) -> tuple[AnyProgram, Recorded | None]:
    """The program, and its header if it is a case. `-` is IL on standard input."""
    name = display_name(path)
    suffix = ".il" if path == "-" else os.path.splitext(name)[1].lower()
    data = read_bytes(path)
    if suffix not in (SOURCE_SUFFIXES if to_compile else _SUFFIXES):
        wanted = "only .il and .while files compile" if suffix in _SUFFIXES else "cannot tell the language"
        raise InputError(f"{name}: {wanted}; the suffixes are {', '.join(_SUFFIXES)}")
    if suffix == ".o":
        return MachineCode(data, filename=name), None
    text = decode(data, name)
    if suffix in BRIL_SUFFIXES:
        return parse_program(text, suffix, name), None
    # The header first, because a case in a newer format may not parse.
    recorded = read_recorded(text, name)
    return parse_program(text, suffix, name, semantics, to_compile=to_compile), recorded


def display_name(path: StrPath) -> str:
    return "<stdin>" if path == "-" else os.fspath(path)


def make_folder(path: StrPath) -> None:
    try:
        os.makedirs(path, exist_ok=True)
    except OSError as error:
        raise InputError(f"{path}: cannot make this folder: {error.strerror}") from None


def require_distinct(output: StrPath, source: StrPath) -> None:
    if os.path.exists(output) and os.path.exists(source) and os.path.samefile(output, source):
        raise InputError(f"{output}: the output would overwrite the source")


def write_whole(path: StrPath, text: str) -> None:
    """Afterwards the file holds all of `text`, or is as it was."""
    try:
        _replace(path, text.encode("utf-8", errors="replace"))
    except OSError as error:
        raise InputError(f"{path}: cannot write it: {error.strerror}") from None


def _replace(path: StrPath, data: bytes) -> None:
    mode = os.stat(path).st_mode if os.path.exists(path) else None
    if mode is not None and not stat.S_ISREG(mode):  # a device or a pipe cannot be swapped
        with open(path, "wb") as stream:
            stream.write(data)
        return
    target = os.path.realpath(path)
    draft = os.path.join(os.path.dirname(target), f".{os.urandom(6).hex()}.tmp")
    try:
        with open(draft, "xb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        if mode is not None:
            os.chmod(draft, stat.S_IMODE(mode))
        os.replace(draft, target)
    finally:
        with suppress(FileNotFoundError):
            os.unlink(draft)
