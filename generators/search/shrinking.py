"""Smaller and smaller versions of a program. Unlike the reducer it needs no run, and offers many at once."""

from collections.abc import Callable, Iterator
from itertools import islice

from generators.search.mutations.control import inline, without_parameter
from generators.search.sketch import (
    CALL,
    FUNCTION,
    IF,
    JUMP,
    LET,
    Line,
    Place,
    copied,
    every_line,
    places_in,
    read_instead,
    returning,
)
from generators.trees.subexpressions import operands, subexpressions, with_subexpression
from semantics.expressions import Expr

Cut = Callable[[list[Line], Place], object]


def _weight(lines: list[Line]) -> int:
    return sum([2 + len(line.params) + len(subexpressions(*line.exprs)) for line in every_line(lines)])


class Shrinker:
    """It goes through the lines once for each sort of cut, and stays at a line while cuts are accepted."""

    def __init__(self, lines: list[Line]) -> None:
        self._offered: list[tuple[list[Line], int, int]] = []
        self._remaining = _candidates(lines, 0, 0)

    def candidates(self, count: int) -> list[list[Line]]:
        self._offered = list(islice(self._remaining, count))
        return [lines for lines, _, _ in self._offered]

    def accept(self, index: int) -> None:
        self._remaining = _candidates(*self._offered[index])


def _candidates(lines: list[Line], first_round: int, start: int) -> Iterator[tuple[list[Line], int, int]]:
    weight, places = _weight(lines), places_in(lines)
    rounds = (_large_cuts, _small_cuts, _large_cuts, _expression_cuts)
    for number in range(first_round, len(rounds)):
        for index in range(start if number == first_round else 0, len(places)):
            for cut in rounds[number](places[index]):
                candidate = copied(lines)
                cut(candidate, places_in(candidate)[index])
                _sweep(candidate)
                if _weight(candidate) < weight:
                    yield candidate, number, 0 if cut is _start_here else index


def _sweep(lines: list[Line]) -> None:
    """Drops the functions that nothing jumps to."""
    targets = {line.target for line in every_line(lines)}
    for place in reversed(places_in(lines)):
        if place.line.kind is FUNCTION and place.line.name not in targets:
            del place.block[place.position]


def _large_cuts(place: Place) -> list[Cut]:
    def drop(count: int) -> Cut:
        return lambda _, place: place.block.__delitem__(slice(place.position, place.position + count))

    def choose(arm: int) -> Cut:
        return lambda _, place: place.replace_rest(*place.line.arms[arm])

    line, following = place.line, len(place.rest) - 1
    cuts: list[Cut] = []
    if place.position == 0:
        cuts += [_start_here, _stop_here]
    cuts += [drop(count) for count in dict.fromkeys((following, following // 2, following // 4)) if count > 1]
    if line.kind is IF:
        cuts += [_stop_here] * (place.position > 0) + [choose(0), choose(1)]
    elif following:
        cuts += [drop(1), _stop_after] if line.kind is not FUNCTION else [drop(1)]
    return cuts


def _start_here(lines: list[Line], place: Place) -> None:
    lines[:] = place.rest


def _stop_here(lines: list[Line], place: Place) -> None:
    place.replace_rest(returning(place.variables[-1] if place.variables else 0))


def _stop_after(lines: list[Line], place: Place) -> None:
    place.replace_rest(place.line, returning(place.line.name))


def _small_cuts(place: Place) -> list[Cut]:
    def drop_parameter(index: int) -> Cut:
        return lambda lines, place: without_parameter(lines, place.line, index)

    def keep_arguments(kept: slice) -> Cut:
        return lambda _, place: setattr(place.line, "exprs", place.line.exprs[kept])

    def return_expression(index: int) -> Cut:
        return lambda _, place: place.replace_rest(returning(place.line.exprs[index]))

    line = place.line
    cuts = [return_expression(index) for index, expr in enumerate(line.exprs[:3]) if operands(expr)]
    cuts += [drop_parameter(index) for index in range(len(line.params))]
    if line.kind is CALL:
        half = len(line.exprs) // 2
        cuts += [keep_arguments(slice(half)), keep_arguments(slice(half, None))]
    elif line.kind is JUMP:
        cuts += [_stop_here, lambda _, place: inline(place)]
    elif line.kind is LET:
        cuts.append(_substitute)
    return cuts


def _substitute(lines: list[Line], place: Place) -> None:
    del place.block[place.position]
    read_instead(place.rest, {place.line.name: place.line.exprs[0]})


def _expression_cuts(place: Place) -> list[Cut]:
    def put(number: int, new: Expr) -> Cut:
        return lambda _, place: setattr(
            place.line, "exprs", with_subexpression(place.line.exprs, number, new)
        )

    return [
        put(number, smaller)
        for number, part in enumerate(subexpressions(*place.line.exprs))
        for smaller in operands(part)
        if type(smaller) is not int
    ]
