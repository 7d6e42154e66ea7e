"""How large a program may be, and the Python stack that such a program needs."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager

MAX_FILE_BYTES = 64 * 2**20
MAX_SOURCE_STATEMENTS = 200_000
"""For a program that is to be compiled or checked."""
MAX_STATEMENTS = 2_000_000
"""For a program that is only run: a printed stage is several times as long as its source."""
MAX_NESTING = 200_000
"""As deep as the longest source, because a flat While program becomes nested IL."""
MAX_OPERATORS = MAX_NESTING
"""Binary ones, in one statement. Each can make the tree a level deeper, with no nesting in the text."""
MAX_CALL_DEPTH = 2**20
"""In Bril, the one language whose calls return."""


@contextmanager
def deep_recursion() -> Iterator[None]:
    """Make room for walks that recurse once for each level of nesting.

    Since Python 3.11 a call from Python to Python uses no C stack, so only the limit is in the way.
    Such walks must not recurse through C: no `map`, generator, `==` or `hash` on the way down.
    """
    before = sys.getrecursionlimit()
    sys.setrecursionlimit(max(before, 20 * MAX_NESTING))
    try:
        yield
    finally:
        sys.setrecursionlimit(before)
