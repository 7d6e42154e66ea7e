"""Strategies that put each decision to Hypothesis's engine, and tell it which decisions belong together."""

from collections.abc import Callable, Sequence
from typing import Any, Generic, TypeVar

from hypothesis import currently_in_test_context
from hypothesis.control import current_build_context
from hypothesis.internal.conjecture.data import ConjectureData
from hypothesis.strategies import SearchStrategy
from hypothesis.vendor.pretty import IDKey

from generators.drawing.numbers import EDGES, EXTREMES, SMALL
from semantics.languages import Source, format_program
from semantics.values import MAX_VALUE, MIN_VALUE
from semantics.while_.syntax import WhileProgram

Value = TypeVar("Value")

# Hypothesis draws the rest by itself, and among them the constants in the user's code.
_LIKELY = {
    number: share * numbers.count(number) / len(numbers)
    for numbers, share in ((SMALL, 0.5), (EXTREMES, 0.13), (EDGES, 0.1))
    for number in numbers
}


class EngineDecisions:
    def __init__(self, data: ConjectureData) -> None:
        self.data = data

    def chance(self, probability: float) -> bool:
        return self.data.draw_boolean(probability)

    def pick(self, options: Sequence[Value]) -> Value:
        # Counted from 0, the shrinker would take each for a `one_of`, and spend half its time drawing anew.
        return options[self.data.draw_integer(1, len(options)) - 1]

    def number(self) -> int:
        return self.data.draw_integer(MIN_VALUE, MAX_VALUE, weights=_LIKELY)

    def begin(self, kind: int) -> None:
        self.data.start_span(kind)

    def end(self, parts: int = 1) -> None:
        for _ in range(parts):
            self.data.stop_span()


class Decided(SearchStrategy[Value], Generic[Value]):
    """`st.composite` would do, but for a draw that costs several times as much, and nests only 50 deep."""

    def __init__(self, build: Callable[[EngineDecisions], Value], name: str) -> None:
        super().__init__()
        self._build = build
        self._name = name

    def __repr__(self) -> str:
        return self._name

    def do_draw(self, data: ConjectureData) -> Value:
        return self._build(EngineDecisions(data))


def printed_as_text(program: Source) -> Source:
    """Hypothesis will show the program as a call that can be pasted into `@example`."""

    def show(_: object, printer: Any, cycle: bool) -> None:
        with printer.group(4, 'cotrace.parse("""'):
            for line in format_program(program).splitlines():
                printer.break_()
                printer.text(line)
        printer.break_()
        printer.text('""", "while")' if isinstance(program, WhileProgram) else '""")')

    if currently_in_test_context():
        current_build_context().known_object_printers[IDKey(program)].append(show)
    return program
