"""Names for variables, functions and externs: plain ones, and ones that invite a clash."""

from collections.abc import Iterator, Sequence
from itertools import chain, count

from generators.drawing.choices import Choices
from semantics.il.syntax import KEYWORDS as IL_KEYWORDS
from semantics.while_.syntax import KEYWORDS as WHILE_KEYWORDS

_VARIABLES = tuple("abcdeijkmnpqstuvwxyz")
_FUNCTIONS = tuple("fgh")
_EXTERNS = ("put", "get", "log")

# What compilers invent, what registers and slots are called, and what C or an assembler reserves.
_AWKWARD_VARIABLES = (
    *("x", "X", "x_1", "X_1", "x_2", "x_1_1", "x1", "y", "Y", "y_1", "t", "t_1", "T", "v", "v_1", "_", "_1"),
    *("$0", "$1", "$2", "$10", "r0", "r1", "r3", "R3", "r4", "r11", "r14", "r31", "S0", "s0", "sp", "lr"),
    *("f", "put", "int", "goto", "main", "tmp", "Tmp", "a", "A", "a_1"),
    *("tMp", "tmP", "ab", "aB"),
)
_AWKWARD_FUNCTIONS = ("f", "F", "f_1", "f_2", "x", "put", "main", "r3", "L0", "L1", "loop", "join", "b", "_")
_AWKWARD_EXTERNS = (
    *("abs", "exit", "printf", "memcpy", "putchar", "malloc", "abort", "strlen", "ffs"),
    *("put", "Put", "f", "x", "r3", "L1", "add", "blr"),
)


class Names:
    def __init__(self, choices: Choices, *, awkward: bool, in_while: bool) -> None:
        variables: Sequence[str] = _VARIABLES
        functions: Sequence[str] = _FUNCTIONS
        self.externs: Sequence[str] = _EXTERNS
        if awkward:
            foreign = sorted(IL_KEYWORDS - WHILE_KEYWORDS if in_while else WHILE_KEYWORDS - IL_KEYWORDS)
            variables = choices.shuffled((*_AWKWARD_VARIABLES, *foreign))
            functions = choices.shuffled(_AWKWARD_FUNCTIONS)
            self.externs = [choices.pick(_AWKWARD_EXTERNS) for _ in _EXTERNS]
        self.variable = _supply(variables, "v").__next__
        self.function = _supply(functions, "f").__next__


def _supply(first: Sequence[str], stem: str) -> Iterator[str]:
    return chain(first, (f"{stem}{number}" for number in count(1)))
