"""Hypothesis strategies for small programs, expressions and stimuli, for properties of your own."""

from cotrace.collisions import require_none

require_none()

import re
from collections.abc import Iterable

from hypothesis.strategies import SearchStrategy

from cotrace.settings import checked_languages, checked_operators, quoted
from generators.strategies import plain
from generators.strategies.outline import MAX_DEPTH, VARIABLES
from generators.strategies.spelling import MAX_STATEMENTS
from semantics.expressions import Expr
from semantics.languages import Interpreted, Source
from semantics.text.errors import InputError
from semantics.text.tokens import VARIABLE
from semantics.traces import Stimulus

__all__ = ["expressions", "programs", "stimuli"]

_MOST_STATEMENTS, _MOST_DEPTH = 200, 20


def programs(
    language: str = "IL/F", *, operators: str = "lvc", max_statements: int = MAX_STATEMENTS
) -> SearchStrategy[Source]:
    """Well-formed programs, whose inputs are among x, y, z, a, b and i. A few get stuck or never end."""
    languages = checked_languages([language])
    most = _within(max_statements, 1, _MOST_STATEMENTS, "max_statements")
    return plain.programs(languages, checked_operators(operators), most)


def expressions(
    variables: Iterable[str] = ("x", "y", "z"), *, operators: str = "lvc", max_depth: int = MAX_DEPTH
) -> SearchStrategy[Expr]:
    """Expressions over the variables and 32-bit constants. `max_depth` does not count a distance's `& 31`."""
    depth = _within(max_depth, 0, _MOST_DEPTH, "max_depth")
    return plain.expressions(_names(variables), checked_operators(operators), depth)


def stimuli(inputs: Interpreted | Iterable[str] = VARIABLES) -> SearchStrategy[Stimulus]:
    """Replies, and values for a program's inputs or for these names. The default suits any of `programs`."""
    return plain.stimuli(inputs.inputs if isinstance(inputs, Interpreted) else _names(inputs))


def _within(number: int, least: int, most: int, what: str) -> int:
    if type(number) is not int or not least <= number <= most:
        raise InputError(f"{what} must be from {least} to {most}, not {quoted(number)}")
    return number


def _names(names: Iterable[str]) -> tuple[str, ...]:
    listed = list(names) if isinstance(names, Iterable) and not isinstance(names, str) else [names]
    for name in listed:
        if not (isinstance(name, str) and re.fullmatch(VARIABLE, name)):
            raise InputError(f"{quoted(name)} cannot be the name of a variable")
    # A set's order changes from run to run, and the examples that Hypothesis has saved would change with it.
    return tuple(sorted(set(map(str, listed))))
