"""Which of several ways a construct is written in.

Each choice depends on a name or an operator right there and on nothing else, so a program that is being
reduced keeps the style of all that is left of it.
"""

from enum import Enum, auto
from functools import lru_cache
from hashlib import blake2b

from semantics.expressions import Binary, Expr, Unary


@lru_cache(maxsize=4096)
def pick(count: int, decision: str, key: str) -> int:
    return int.from_bytes(blake2b(f"{decision} {key}".encode(), digest_size=2).digest()) % count


def one_in(count: int, decision: str, key: str) -> bool:
    return pick(count, decision, key) == 0


def key_of(expr: Expr) -> str:
    """The outermost operator and the leftmost leaf."""
    op = expr.op if isinstance(expr, Unary | Binary) else ""
    for _ in range(4):
        if isinstance(expr, Unary | Binary):
            expr = expr.left if isinstance(expr, Binary) else expr.operand
    return f"{op} {expr}" if isinstance(expr, int | str) else op


class Author(Enum):
    """Who wrote a statement."""

    THRIFTY = auto()
    """Uses the same few integer temporaries again and again."""
    TIDY = auto()
    """Names the constants once, at the top of the function."""
    COMPILER = auto()
    """Takes a new temporary for each value."""
    NAIVE_COMPILER = auto()
    """Also copies each variable that it reads, and each result."""


_AUTHORS = (*[Author.THRIFTY] * 3, *[Author.TIDY] * 2, *[Author.COMPILER] * 2, Author.NAIVE_COMPILER)


def author_of(key: str) -> Author:
    return _AUTHORS[pick(len(_AUTHORS), "author", key)]
