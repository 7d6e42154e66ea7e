"""Pairs of programs with loops, many of them wrong in a small way, and brute force to hold proofs against."""

import re
from contextlib import suppress
from itertools import product
from random import Random

from oracles.relations import Verdict, compare
from oracles.solver.allowance import Allowance
from oracles.solver.induction.alignment import STRATEGIES
from oracles.solver.induction.product import Product
from oracles.solver.induction.proof import Inductions, Simulation
from oracles.solver.rules import obligations
from oracles.solver.symbolic.graph import Graph
from semantics.languages import SOURCE_LANGUAGES, format_program, language_of, parse_program, run_fast
from semantics.stages import Relation
from semantics.text.errors import InputError
from semantics.traces import Budget, Stimulus
from semantics.values import MAX_VALUE, MIN_VALUE
from tests.semantics.samples import sample
from tests.solver.loop_pairs import EQUAL, program

_VARIABLE = r"\b[a-eijkmnpqst]\b"
_ROUND = r"(?=\bi (?::=|=) i \+ 1)(?<!let )"
_MUTATIONS = (
    (r" \+ ", (" - ", " ^ ", " + 0 + ")),
    (r" - ", (" + ", " / ")),
    (r" \* ", (" + ", " * 1 * ", " / ")),
    (r" [/%] ", (" * ", " >> ")),
    (r" < ", (" <= ", " != ", " > ")),
    (r" >=? ", (" > ", " >= ", " != ")),
    (r"\b\d+\b", ("0", "1", "2", "(1 + @)")),
    (r"\bput\b", ("get",)),
    (_VARIABLE, ("i", "s", "n", "a", "b", "(@ + 0)", "(@ + 1)")),
    # Differences that a few rounds on a few inputs do not show.
    (
        _VARIABLE,
        ("(@ + (i = 37))", "(@ + (i < 0))", "(@ + 0 / (i - 41))", "(@ + (n = 43))", "(@ + (@ = 39))"),
    ),
    (_ROUND, ("while (i = 38) { } ", "while (i < 0) { } ", "if (i = 42) { return s; } ")),
    (_ROUND, ("if (i = 40) { r := extern put (); } ", "if (i = 36) { i := 35; } ")),
)
_VALUES = (*range(-2, 6), 39, 43, 50, MIN_VALUE, MAX_VALUE)
_STIMULI = 100
_BUDGET = Budget(1_500, calls=120)
_EFFORT = 30_000


def mutated(original, random):
    text = format_program(original)
    for pattern, replacements in random.choices(_MUTATIONS, k=50):
        if matches := list(re.finditer(pattern, text)):
            match = random.choice(matches)
            new = random.choice(replacements).replace("@", match.group())
            with suppress(InputError):
                changed = text[: match.start()] + new + text[match.end() :]
                return parse_program(changed, language_of(original).suffix)
    return original


def pair(number):
    """Two in three are a rewrite of a loop; the others are random programs against themselves."""
    random = Random(number)
    if number % 3:
        programs = list(map(program, random.choice(list(EQUAL.values()))))
    else:
        while not Graph(drawn := sample(random.choice(SOURCE_LANGUAGES), random), Allowance()).heads:
            pass
        programs = [drawn, drawn]
    random.shuffle(programs)
    programs[0] = mutated(programs[0], random)
    random.shuffle(programs)
    return *programs, random.choice(list(Relation))


def differ(source, target, relation):
    names, random = sorted({*source.inputs, *target.inputs}), Random(0)
    if len(_VALUES) ** len(names) <= _STIMULI:
        choices = product(_VALUES, repeat=len(names))
    else:
        choices = (random.choices(_VALUES, k=len(names)) for _ in range(_STIMULI))
    for values in choices:
        stimulus = Stimulus(dict(zip(names, values, strict=True)), tuple(random.choices(_VALUES, k=5)))
        traces = [run_fast(each, stimulus, _BUDGET) for each in (source, target)]
        if compare(*traces, relation).verdict is Verdict.FAIL:
            return True
    return False


def is_proved(source, target, relation, strategies):
    """By induction alone, so that unrolling does not refute a wrong pair before an induction has tried it."""
    allowance = Allowance()
    inductions = Inductions((Graph(source, allowance), Graph(target, allowance)), relation, allowance)
    return any(isinstance(inductions.attempt(each, _EFFORT), Simulation) for each in strategies)


def outcome(number):
    """Of the three dear strategies that come last, each pair meets one."""
    programs = pair(number)
    if is_proved(*programs, [*STRATEGIES[:-3], STRATEGIES[-1 - (number // 3 + 2) % 3]]):
        return "false proof" if differ(*programs) else "proved"
    return "differ" if differ(*programs) else "open"


def _seed_unchecked_invariants(patch):
    """Only the first way back to a loop's head must keep its invariant."""
    keeps, seen = Product._keeps, set()

    def once(self, move):
        first = (self, move.cuts) not in seen
        seen.add((self, move.cuts))
        return keeps(self, move) if first else True

    patch.setattr(Product, "_keeps", once)


def _seed_endless_stuttering(patch):
    """One program may move alone for ever."""
    patch.setattr("oracles.solver.induction.proof._stuttering_ends", lambda *_: True)


def _seed_unmatched_calls(patch):
    """The calls on the way to the next cuts are not compared."""

    def hasty(*arguments):
        return obligations(*arguments[:-1], {0: [each for group in arguments[-1].values() for each in group]})

    patch.setattr("oracles.solver.induction.product.obligations", hasty)


def _seed_uncovered_states(patch):
    """A run that takes none of the moves is forgotten."""

    def forgetful(*arguments):
        found = obligations(*arguments)
        found.unfinished.clear()
        return found

    patch.setattr("oracles.solver.induction.product.obligations", forgetful)


BUGS = {
    "unchecked invariants": _seed_unchecked_invariants,
    "endless stuttering": _seed_endless_stuttering,
    "unmatched calls": _seed_unmatched_calls,
    "uncovered states": _seed_uncovered_states,
}
