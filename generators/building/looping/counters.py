"""What makes a generated loop end: a counter that the body leaves alone."""

from generators.building.draft import Place
from generators.building.labels import Counter
from generators.building.straight.expressions import constant
from generators.building.straight.variables import steered
from semantics.expressions import Binary, Expr, Unary
from semantics.values import MIN_VALUE, wrap


def _rounds(place: Place, most: int) -> int | str:
    choices = place.choices
    # In a loop, a reply could not be kept small after the first round.
    if not place.scope.loops and choices.chance(0.5):
        return steered(place, choices.shuffled((choices.pick((0, 0, 1)), choices.between(1, 2), most)))
    return choices.pick((most, most, most, 2, 2, 2, 2, 1, 1, 0))


def loop_counter(place: Place, most: int) -> Counter:
    """For a loop that tests before every round, and has at most so many."""
    choices, name = place.choices, place.draft.names.variable()
    rounds = _rounds(place, most)
    up, down = Binary("+", name, 1), Binary("-", name, 1)
    if isinstance(rounds, int) and choices.chance(0.3):
        # Across an edge, and perhaps through an overflow.
        stride, middle = choices.pick((1, -1, 2, 4, 65536)), constant(place)
        last = wrap(middle + (rounds - 1) * stride)
        test = Unary("!", Binary("=", name, last))
        return Counter(name, wrap(middle - stride), Binary("+", name, stride), test, rounds)
    forms: tuple[tuple[Expr, Expr, Expr], ...] = (
        (0, up, Binary("<", name, rounds)),
        (1, up, Binary("<=", name, rounds)),
        (0, up, Binary(">", rounds, name)),
        (0, up, Unary("!", Binary("=", name, rounds))),
        (rounds, down, name),
        (rounds, down, Binary(">", name, 0)),
        (rounds, Binary("+", name, -1), Binary(">=", name, 1)),
        (rounds, Binary("/", name, 2), name),
    )
    return Counter(name, *choices.pick(forms), rounds)


def unreliable_counter(place: Place) -> Counter:
    """It reaches its limit in every run but the first, where it goes round a few values for ever."""
    name = place.draft.names.variable()
    forms: tuple[tuple[tuple[int, ...], Expr, Expr], ...] = (
        ((0, 4, 1), Binary("/", name, 2), Unary("!", Binary("=", name, 1))),
        ((1, MIN_VALUE, 0), Binary("+", name, 1 << 30), name),
        ((0, 1, 20), Binary("*", name, 2), Binary("<", name, 10)),
    )
    starts, step, test = place.choices.pick(forms)
    start = place.draft.new_input(starts, place.runs)
    return Counter(name, start, step, test, start)


def group_counter(place: Place, functions: int) -> Counter:
    """For a group in which only some functions test, so that the counter may pass its limit."""
    name = place.draft.names.variable()
    rounds = _rounds(place, functions + 1)
    if isinstance(rounds, int):
        rounds = max(rounds, functions - 1)
    return Counter(name, rounds, Binary("-", name, 1), Binary(">", name, 0), rounds)
