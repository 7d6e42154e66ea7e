"""Counters from their whole space: any start, step and limit, as long as the loop ends soon.

The start and the step come first, and give the values that the counter goes through, wrapping and all. The
test is then fitted to those values, so that it first fails in a round of our choosing. Each of the three
numbers may become an input, and differ between the runs in any way that lets the loop end too.
"""

from collections.abc import Sequence
from contextlib import suppress
from typing import NamedTuple

from generators.building.draft import Place
from generators.building.features import Feature
from generators.building.labels import Counter
from generators.drawing.choices import Choices
from generators.drawing.numbers import draw_number
from semantics.expressions import Binary, Expr, Unary, evaluate, substitute
from semantics.values import COMPARISONS, MAX_VALUE, MIN_VALUE, MIRRORED, SHIFTS, Stuck, wrap

_ROUNDS = (3, 4, 4, 5, 6, 12)
_HUGE = (
    *(sixteenths << 28 for sixteenths in range(1, 8)),
    (1 << 30) + 1,
    MAX_VALUE,
    MAX_VALUE,
    MAX_VALUE - 1,
    1 << 31,
    1 << 31,
)
_UNKNOWN = (("i", 0.4), ("s", 0.15), ("n", 0.8))
_SIGNS = {"<": 1, "<=": 1, ">": -1, ">=": -1}

# In these, `i` is the counter, `s` the stride and `n` the limit.
_UP, _DOWN = Binary("+", "i", "s"), Binary("-", "i", "s")
_SCALINGS = (Binary("*", "i", "s"), Binary("/", "i", "s"), Binary("+", Binary("*", "i", "s"), 1))
_STEPS: tuple[Expr, ...] = (
    *[_UP] * 18,
    *[_DOWN] * 6,
    Binary("+", "s", "i"),
    *_SCALINGS,
    Binary("-", "s", "i"),
    "s",
    "s",
)
_ALL_STEPS: tuple[Expr, ...] = (
    *_STEPS,
    *[Binary(op, "i", "s") for op in ("%", "^", *SHIFTS)],
    Binary("&", "i", Binary("-", "i", 1)),
)

_Numbers = dict[str, int]


class Orbit(NamedTuple):
    counter: Counter
    other_start: int | None
    """For a second entry."""
    second_test: Expr | None
    """The loop also ends where this is false."""
    probes: tuple[Expr, ...]
    """Comparisons on the counter, which a pass may believe that it can decide."""
    runs_away: bool
    """One of the runs does not leave the loop."""


class _Course(NamedTuple):
    step: Expr
    tests: tuple[Expr, ...]
    most: int

    def values(self, numbers: _Numbers, subject: Expr = "i") -> list[int]:
        now, seen = numbers.copy(), []
        for _ in range(self.most + 1):
            seen.append(evaluate(subject, now))
            now["i"] = evaluate(self.step, now)
        return seen

    def rounds(self, numbers: _Numbers) -> int | None:
        """`None` if the loop takes longer, or gets stuck."""
        now = numbers.copy()
        with suppress(Stuck):
            for done in range(self.most + 1):
                for test in self.tests:
                    if not evaluate(test, now):
                        return done
                now["i"] = evaluate(self.step, now)
        return None


def draw_orbit(place: Place) -> Orbit | None:
    """`None` if a few tries find no loop that goes round."""
    choices = place.choices
    for _ in range(4):
        step = choices.pick(_ALL_STEPS if place.draft.beyond_lvc else _STEPS)
        numbers = _start(choices, step)
        most = _ROUNDS[-1] if abs(numbers["s"]) >> 28 else choices.pick(_ROUNDS)  # time to wrap and go on
        course = _Course(step, (), 2 if place.scope.loops else most)
        with suppress(Stuck):
            course = _with_tests(choices, course, numbers)
            if course.rounds(numbers):
                return _written(place, course, numbers)
    return None


def _start(choices: Choices, step: Expr) -> _Numbers:
    if step == "s":  # a flag
        return {
            "i": choices.pick((1, 1, 0, draw_number(choices))),
            "s": choices.pick((0, 0, 0, 1, -1)),
            "n": 0,
        }
    if step is not _UP and step is not _DOWN:
        stride = choices.pick((2, 2, 3, 1, 4, 10, 16, 0, -1, -2, draw_number(choices)))
        return {"i": draw_number(choices), "s": stride, "n": 0}
    size = choices.pick((1, 1, 1, choices.between(2, 9), *[choices.pick(_HUGE)] * 2, draw_number(choices)))
    stride = wrap(-size if choices.chance(0.25) else size)
    gain = stride if step is _UP else -stride
    # As a rule the counter comes by an edge, by 0 or by some other number in its first rounds.
    edge = MAX_VALUE if gain > 0 else MIN_VALUE
    landmark = choices.pick((edge, edge, 0, draw_number(choices)))
    start = wrap(landmark - gain * choices.between(0, 3) + choices.pick((0, 0, 0, 1, -1)))
    return {"i": draw_number(choices) if choices.chance(0.15) else start, "s": stride, "n": 0}


def _with_tests(choices: Choices, course: _Course, numbers: _Numbers) -> _Course:
    """Sets the limit among the numbers."""
    if choices.chance(0.1):  # until it wraps, or stands still
        return course._replace(tests=(_test(choices, course.step, choices.pick((*_SIGNS, "!=")), "i"),))
    subject = course.step if course.step != "s" and choices.chance(0.25) else "i"
    relation, numbers["n"] = _fitted(choices, course.values(numbers, subject))
    second = []
    if choices.chance(0.3):
        unlimited = relation in _SIGNS and choices.chance(0.7)
        if unlimited:  # so that only the second test ends the loop, and often after the counter has wrapped
            relation, numbers["n"] = ("<=", MAX_VALUE) if _SIGNS[relation] > 0 else (">=", MIN_VALUE)
        second = [_test(choices, "i", *_fitted(choices, course.values(numbers), 0.8 if unlimited else 0.2))]
    return course._replace(tests=(_test(choices, subject, relation, "n"), *second))


def _fitted(choices: Choices, values: Sequence[int], against: float = 0.2) -> tuple[str, int]:
    """A relation and a limit, such that the first value that fails is a late one.

    `against` is the chance of a relation that faces away from where the counter goes.
    """
    if choices.chance(0.15 if len(set(values)) > 2 else 0.6):
        return "!=", choices.pick_late(values)
    rising = (values[1] >= values[0]) != choices.chance(against)
    relation = choices.pick(("<", "<=") if rising else (">", ">="))
    sign = _SIGNS[relation]
    # Only a new record can be the first to fail, against any limit beyond the record before it.
    records = [(sign * values[0], sign * values[0])]
    for value in values[1:]:
        if sign * value > records[-1][1]:
            records.append((records[-1][1] + 1, sign * value))
    low, high = (bound - relation.endswith("=") for bound in choices.pick_late(records))
    between = [sign * each for each in (0, draw_number(choices)) if low <= sign * each <= high]
    return relation, wrap(sign * choices.pick((high, low, *between)))


def _test(choices: Choices, left: Expr, relation: str, right: Expr) -> Expr:
    if relation == "!=":
        return Unary("!", Binary("=", left, right))
    if choices.chance(0.15):
        return Binary(MIRRORED[relation], right, left)
    return Binary(relation, left, right)


def _near(choices: Choices, values: Sequence[int]) -> int:
    if choices.chance(0.4):
        return choices.pick((MAX_VALUE, MIN_VALUE, 0, draw_number(choices)))
    return wrap(choices.pick(values) + choices.pick((0, 0, 1, -1)))


def _written(place: Place, course: _Course, base: _Numbers) -> Orbit:
    draft, choices, values = place.draft, place.choices, course.values(base)
    unknown = [letter for letter, share in _UNKNOWN if choices.chance(share)] if choices.chance(0.6) else []
    may_run_away = not place.scope.loops and draft.wants(Feature.RUNAWAY_LOOP, 1)

    def variant() -> _Numbers:
        for _ in range(3 if unknown else 0):
            if "i" in unknown and "n" in unknown and choices.chance(0.4):  # the same loop, elsewhere
                limit = _near(choices, values)
                other = base | {"i": wrap(base["i"] + limit - base["n"]), "n": limit}
            else:
                other = base | {choices.pick(unknown): _near(choices, values)}
            if course.rounds(other) is not None:
                return other
        return base

    runs = [base, variant(), variant()]
    if may_run_away and "n" in unknown and Feature.CALL in draft.swarm.allowed:
        runs[1] = base | {"n": MAX_VALUE if values[1] > values[0] else MIN_VALUE}
    distinct, runs = [base, *[run for run in runs if run is not base]], choices.shuffled(runs)

    def operand(letter: str) -> Expr:
        """An input that nothing assigns, since no scope offers it; or something computed from one."""
        if letter not in unknown:
            return base[letter]
        op = choices.pick(("", "", "-", "-", "+")) if letter != "s" else ""
        offset = choices.pick((1, 1, 1, 2, base["s"], draw_number(choices))) if op else 0
        supplied = [wrap(run[letter] + (offset if op == "-" else -offset)) for run in runs]
        name = draft.new_input(supplied, place.runs)
        return Binary(op, name, offset) if op else name

    name, start = draft.names.variable(), operand("i")
    meanings = {"i": name, "s": operand("s"), "n": operand("n")}
    step, test, *second = [substitute(each, meanings) for each in (course.step, *course.tests)]
    if type(test) is Unary and test.operand == Binary("=", name, 0) and choices.chance(0.7):
        test = name
    other_start = choices.pick(values) if choices.chance(0.5) else _near(choices, values)
    fits = all(course.rounds(run | {"i": other_start}) is not None for run in distinct)
    bounds = (0, 0, start, start, meanings["n"], other_start, _near(choices, values), _near(choices, values))
    subjects = (name, name, name, name, step, Binary(choices.pick("+-*"), name, choices.pick((1, 2, 8))))
    own = [test, *[substitute(test, {name: step})] * 2, *second]
    probes = [
        Binary(choices.pick(COMPARISONS), choices.pick(subjects), choices.pick(bounds)) for _ in range(3)
    ]
    return Orbit(
        Counter(name, start, step, test, 0),
        other_start if fits else None,
        second[0] if second else None,
        tuple([choices.pick(own) if choices.chance(0.2) else probe for probe in probes]),
        any(course.rounds(run) is None for run in distinct if run is not base),
    )
