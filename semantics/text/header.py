"""The `// key: value` comments at the top of a program."""

import re
from typing import NamedTuple

_COMMENT = re.compile(r"\s*//[ \t]*(?:([A-Za-z][A-Za-z-]*)[ \t]*:[ \t]*)?(.*)")


class Field(NamedTuple):
    value: str
    offset: int


def read_header(text: str) -> dict[str, Field]:
    """The fields by their keys in lower case. The first of each key counts."""
    fields: dict[str, Field] = {}
    position = 0
    while comment := _COMMENT.match(text, position):
        if comment[1]:
            fields.setdefault(comment[1].lower(), Field(comment[2].strip(), comment.start(2)))
        position = comment.end()
    return fields
