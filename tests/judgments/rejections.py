"""What the tests of single rules share: short ways to write annotations, and to expect a rejection."""

from contextlib import contextmanager

import pytest

from cotrace.analyses import Cover, Liveness
from cotrace.il import Program
from cotrace.validators import Rejection
from oracles.judgments.liveness import live_ins_of
from semantics.il.printer import describe


@contextmanager
def rejected(rule, place, variables=""):
    """`place` is the text of the line at fault, or `None` for the start of the program."""
    with pytest.raises(Rejection) as caught:
        yield
    rejection = caught.value
    shown = None if rejection.place == "the start" else rejection.place.split("`")[1]
    assert (rejection.rule, shown, rejection.variables) == (rule, place, tuple(variables.split()))
    assert str(rejection).startswith(f"{rule} at {rejection.place}: ")


def at(program, text):
    """The one statement that prints as `text`."""
    [statement] = [each for each in program.statements() if describe(each) == text]
    return statement


def ending_in(program, text):
    [block] = [each for each in program.flow.blocks if each.end is at(program, text)]
    return block


def names(text):
    return frozenset(text.split())


def live_ins(**functions):
    return Liveness({function: names(live) for function, live in functions.items()})


def least_liveness(program):
    if not isinstance(program, Program):
        return None
    return Liveness(
        {function.name: frozenset(names) for function, names in live_ins_of(program, None).items()}
    )


def cover(registers="", memory=""):
    return Cover(names(registers), names(memory))
