"""The C that calls compiled code."""

import shlex
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING

from semantics.text.errors import printable
from semantics.values import MIN_VALUE

if TYPE_CHECKING:
    from jinja2 import Environment


def render(template: str, **values: object) -> str:
    return _environment().get_template(template).render(values)


@cache
def _environment() -> "Environment":
    from jinja2 import Environment, FileSystemLoader, StrictUndefined

    environment = Environment(
        loader=FileSystemLoader(Path(__file__).parent),
        trim_blocks=True,
        keep_trailing_newline=True,
        undefined=StrictUndefined,
    )
    environment.filters["constant"] = lambda value: "-2147483647 - 1" if value == MIN_VALUE else str(value)
    environment.filters["in_comment"] = _command_in_comment
    return environment


def _command_in_comment(words: list[str]) -> str:
    """A shell reads `*''/` as `*/`, and C does not. Without a line break, no `\\` can splice the two."""
    return printable(" ".join(shlex.join(words).splitlines())).replace("*/", "*''/")
