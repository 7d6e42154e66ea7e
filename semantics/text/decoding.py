"""The one place where files become text, however they were saved or pasted."""

import codecs
import sys
from os import PathLike

from semantics.limits import MAX_FILE_BYTES
from semantics.text.errors import InputError, one_line

_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_SPACES = "\xa0\u1680\u202f\u205f\u3000" + "".join(map(chr, range(0x2000, 0x200B)))
_PLAIN = str.maketrans(
    dict.fromkeys(_SPACES, " ")
    | dict.fromkeys("−–—‐‑‒﹣－", "-")
    | dict.fromkeys("\x85\u2028\u2029", "\n")
    | dict.fromkeys("\ufeff\u200b\u200e\u200f\u2060\xad", "")
)


def read_bytes(path: str | PathLike[str]) -> bytes:
    """The file's bytes, or those of standard input for `-`."""
    try:
        if path == "-":
            data = sys.stdin.buffer.read(MAX_FILE_BYTES + 1)
        else:
            with open(path, "rb") as file:
                data = file.read(MAX_FILE_BYTES + 1)
    except OSError as error:
        raise InputError(f"{one_line(path)}: cannot read it: {error.strerror}") from None
    if len(data) > MAX_FILE_BYTES:
        raise InputError(f"{one_line(path)}: the file is larger than the limit of {MAX_FILE_BYTES >> 20} MiB")
    return data


def decode(data: bytes, filename: str) -> str:
    encoding = _wide_encoding(data)
    try:
        text = data.decode(encoding or "utf-8")
    except UnicodeDecodeError:
        if encoding:
            raise InputError(
                f"{one_line(filename)}: the file is cut off or is not valid {encoding.upper()}"
            ) from None
        text = data.removeprefix(codecs.BOM_UTF8).decode("cp1252", errors="replace")
    if "\0" in text:
        raise InputError(f"{one_line(filename)}: this is a binary file, not a program's text")
    return normalize(text)


def normalize(text: str) -> str:
    """Plain line ends, spaces and minus signs, and no invisible marks."""
    text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n").removesuffix("\x1a")
    return text if text.isascii() else text.translate(_PLAIN)


def _wide_encoding(data: bytes) -> str | None:
    for mark, encoding in _BYTE_ORDER_MARKS:
        if data.startswith(mark):
            return encoding
    # Without a mark, UTF-16 shows in the zero that goes with each ASCII character.
    even, odd = data[:400:2], data[1:400:2]
    if odd and even.count(0) == 0 and 2 * odd.count(0) > len(odd):
        return "utf-16-le"
    if odd and odd.count(0) == 0 and 2 * even.count(0) > len(even):
        return "utf-16-be"
    return None
