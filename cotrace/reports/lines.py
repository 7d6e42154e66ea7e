"""Lines of a report, each with a style for terminals that show one."""

import textwrap
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from semantics.text.errors import printable

LEAST_WIDTH = 80


class Line(NamedTuple):
    text: str
    style: str = ""
    unbroken: bool = False
    """It is for pasting, or part of a listing, so only the terminal may wrap it."""


def plural(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"


def fitted(lines: Iterable[Line], width: int = LEAST_WIDTH) -> Iterator[Line]:
    """Within the width, and without what a terminal would obey."""
    width = max(width, LEAST_WIDTH)
    for line in lines:
        text = printable(line.text)
        if line.unbroken or len(text) <= width:
            yield line._replace(text=text)
            continue
        hanging = " " * min(len(text) - len(text.lstrip()) + 4, width // 2)
        # A long word is a file's name as a rule, which is of no use in two pieces.
        parts = textwrap.wrap(
            text, width, subsequent_indent=hanging, break_long_words=False, break_on_hyphens=False
        )
        yield from (Line(part, line.style) for part in parts)


def plain(lines: Iterable[Line], width: int = LEAST_WIDTH) -> str:
    return "\n".join(line.text for line in fitted(lines, width))
