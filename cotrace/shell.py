"""Command lines for people to paste. Each word stays one word of text, whatever is in it."""

import os
import shlex
from collections.abc import Iterable
from itertools import groupby


def as_path(path: str) -> str:
    """So that a file's name cannot be taken for a flag."""
    return os.path.join(os.curdir, path) if path.startswith("-") and path != "-" else path


def command_line(words: Iterable[str]) -> str:
    return " ".join(map(_quote, words))


def _quote(word: str) -> str:
    """A control character is spelled out for `printf`, since a terminal would obey it."""
    parts = []
    for plain, run in groupby(word, lambda character: character.isprintable() or character == "\n"):
        text = "".join(run)
        octal = "".join(f"\\{byte:03o}" for byte in os.fsencode(text))
        parts.append(shlex.quote(text) if plain else f"\"$(printf '{octal}')\"")
    return "".join(parts) or "''"
