"""Printing, and exit statuses."""

import json
import shutil
import sys
from collections.abc import Iterable
from contextlib import suppress

from cotrace.reports.lines import Line, fitted
from semantics.text.errors import printable

SUCCESS, FAILURE, BAD_INPUT, UNDECIDED = range(4)


def warn(message: str) -> None:
    with suppress(OSError):
        print(printable(message), file=sys.stderr, flush=True)


def print_json(data: object) -> None:
    print(json.dumps(data))


def print_lines(lines: Iterable[Line]) -> None:
    """Each line has a style, which only a terminal gets."""
    lines = fitted(lines, shutil.get_terminal_size().columns)
    if not sys.stdout.isatty():
        sys.stdout.writelines(line.text + "\n" for line in lines)
        return
    from rich.console import Console

    console = Console(highlight=False, markup=False, emoji=False, soft_wrap=True)
    for line in lines:
        console.print(line.text, style=line.style or None)
