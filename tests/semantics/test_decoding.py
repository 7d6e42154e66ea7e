"""A file as people save or paste it reads like a clean one."""

import codecs
import io

import pytest

from semantics.languages import format_program, parse_program
from semantics.limits import MAX_FILE_BYTES
from semantics.text.decoding import decode, read_bytes
from semantics.text.errors import InputError

CLEAN = "// semantics: functional\n// café\nlet x = a - 1 in\nx * -2\n"
PASTED = CLEAN.replace(" ", "\xa0").replace("-", "–")
SAVED = {
    "utf-8 with a mark": CLEAN.encode("utf-8-sig"),
    "utf-16-le with a mark": codecs.BOM_UTF16_LE + CLEAN.encode("utf-16-le"),
    "utf-16-be with a mark": codecs.BOM_UTF16_BE + CLEAN.encode("utf-16-be"),
    "utf-16-le": CLEAN.encode("utf-16-le"),
    "utf-16-be": CLEAN.encode("utf-16-be"),
    "utf-32": CLEAN.encode("utf-32"),
    "windows-1252": PASTED.encode("cp1252"),
    "crlf": CLEAN.replace("\n", "\r\n").encode(),
    "cr": CLEAN.replace("\n", "\r").encode(),
    "tabs": CLEAN.replace(" ", "\t").encode(),
    "no-break spaces and dashes": PASTED.encode(),
    "minus signs": CLEAN.replace("-", "−").encode(),
    "zero-width spaces": CLEAN.replace("x", "x\u200b").encode(),
    "all at once": PASTED.replace("\n", "\r\n").encode("utf-16"),
}


@pytest.mark.parametrize("way", SAVED)
def test_the_same_program_however_it_was_saved(way):
    assert format_program(parse_program(decode(SAVED[way], "f"))) == format_program(parse_program(CLEAN))


@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
def test_a_mark_and_line_ends_do_not_move_an_error(line_end):
    with pytest.raises(InputError, match=r"^f:3:2: "):
        parse_program(decode(f"1{line_end}+{line_end}−@".encode("utf-8-sig"), "f"), ".il", "f")


@pytest.mark.parametrize(
    ("data", "problem"),
    [
        (b"\x7fELF\x01\x02\x01" + bytes(9), "binary file"),
        (bytes(100), "binary file"),
        (CLEAN.encode("utf-16")[:-1], "cut off"),
    ],
)
def test_what_is_not_text_is_refused(data, problem):
    with pytest.raises(InputError, match=f"^f: .*{problem}"):
        decode(data, "f")


def test_a_dash_reads_standard_input(monkeypatch):
    monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(b"\xff1")))
    assert read_bytes("-") == b"\xff1"


@pytest.mark.parametrize(("name", "problem"), [("missing.il", "No such file"), (".", "Is a directory")])
def test_a_file_that_cannot_be_read(tmp_path, name, problem):
    with pytest.raises(InputError, match=f"cannot read it: {problem}"):
        read_bytes(tmp_path / name)


def test_a_huge_file_is_refused(tmp_path):
    with open(tmp_path / "huge.il", "wb") as file:
        file.truncate(MAX_FILE_BYTES + 1)
    with pytest.raises(InputError, match=r"huge\.il: the file is larger than the limit of 64 MiB"):
        read_bytes(tmp_path / "huge.il")
