"""Printing, and exit statuses."""

import json
import sys
from collections.abc import Iterable
from contextlib import suppress

SUCCESS, FAILURE, BAD_INPUT, UNDECIDED = range(4)


def warn(message: str) -> None:
    with suppress(OSError):
        print(message, file=sys.stderr, flush=True)


def print_json(data: object) -> None:
    print(json.dumps(data))


def print_lines(lines: Iterable[tuple[str, str]]) -> None:
    """Each line has a style, which only a terminal gets."""
    if not sys.stdout.isatty():
        sys.stdout.writelines(text + "\n" for text, _ in lines)
        return
    from rich.console import Console

    console = Console(highlight=False, markup=False, emoji=False, soft_wrap=True)
    for text, style in lines:
        console.print(text, style=style or None)
