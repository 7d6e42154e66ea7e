"""Holds `equiv` against brute force, on mutated pairs of programs whose loops are bounded by inputs.

Run it as `python -m benchmarks.equiv_verdicts [PAIRS [FUEL [FIRST]]]`. Both have the same fuel. Brute force
tries a grid of small and extreme values, and then every doubling of each input until a run is cut off.
"""

import re
import sys
from collections import Counter
from itertools import product
from random import Random

import cotrace
from oracles.relations import Verdict, compare
from semantics.languages import format_program, language_of, parse_program, run_fast, run_reference
from semantics.stages import Relation
from semantics.traces import Budget, Outcome, Stimulus
from semantics.values import MAX_VALUE, MIN_VALUE
from tests.solver.loop_pairs import EQUAL, program
from tests.solver.mutants import mutated

VALUES = (*range(-3, 8), 36, 37, 38, 39, 40, 41, 42, 43, 44, 50, MIN_VALUE, MAX_VALUE)
GRID, GRID_FUEL = 300, 1_500


def late(original, random, fuel):
    """A difference that takes up to all the fuel to show: an overflow, or a test on a late round."""
    text, rounds = format_program(original), int((fuel / 12) ** random.uniform(0.5, 1))
    if not (matches := list(re.finditer(r"(?<![\w(])(?<!let )[is](?= [-+*<)]|;)", text))):
        return original
    match, scale = random.choice(matches), MAX_VALUE // rounds
    new = random.choice((f"(@ * {scale} / {scale})", f"(@ + (@ > {rounds}))", f"(@ + (@ = {rounds}))"))
    changed = text[: match.start()] + new.replace("@", match[0]) + text[match.end() :]
    return parse_program(changed, language_of(original).suffix)


def pair(number, fuel):
    random = Random(number)
    programs = list(map(program, random.choice(list(EQUAL.values()))))
    random.shuffle(programs)
    programs[0] = mutated(programs[0], random) if number % 3 else late(programs[0], random, fuel)
    random.shuffle(programs)
    return programs


def brute_force(source, target, fuel):
    """A stimulus on which they differ, or `None`."""
    names, random = sorted({*source.inputs, *target.inputs}), Random(0)

    def attempt(values, steps):
        stimulus = Stimulus(dict(zip(names, values, strict=True)), tuple(random.choices(VALUES, k=5)))
        traces = [run_fast(each, stimulus, Budget(steps)) for each in (source, target)]
        differs = compare(*traces, Relation.REFINEMENT).verdict is Verdict.FAIL
        return stimulus if differs else None, any(each.outcome is Outcome.OUT_OF_FUEL for each in traces)

    whole = len(VALUES) ** len(names) <= GRID
    grid = (
        product(VALUES, repeat=len(names))
        if whole
        else (random.choices(VALUES, k=len(names)) for _ in range(GRID))
    )
    for values in grid:
        if found := attempt(values, GRID_FUEL)[0]:
            return found
    for large, sign in product([[name] for name in names] + [names] * (len(names) > 1), (1, -1)):
        for exponent in range(6, 31):
            found, cut_off = attempt([sign * 2**exponent + 1 if name in large else 3 for name in names], fuel)
            if found:
                return found
            if cut_off:
                break
    return None


def outcome(number, fuel):
    source, target = pair(number, fuel)
    report = cotrace.equiv(source, target, fuel=fuel)
    if report.verdict == "fail":
        (finding,) = report.findings
        stimulus, budget = Stimulus(finding.inputs, tuple(finding.replies)), Budget(10 * fuel)
        traces = [run_reference(each, stimulus, budget) for each in (source, target)]
        return "fail" if compare(*traces, Relation.REFINEMENT).verdict is Verdict.FAIL else "FALSE ALARM"
    if report.verdict == "pass" and (found := brute_force(source, target, fuel)):
        print(f"pair {number} differs on {found}:\n{source}\n{target}\n", flush=True)
        return "FALSE PASS"
    return str(report.verdict)


def main(pairs=2000, fuel=1_000_000, first=0):
    outcomes = Counter()
    for number in range(first, first + pairs):
        outcomes[found := outcome(number, fuel)] += 1
        if found == "FALSE ALARM":
            print(f"pair {number}: {found}", flush=True)
    for name in ("fail", "pass", "inconclusive", "FALSE PASS", "FALSE ALARM"):
        print(f"{name:16} {outcomes[name]:5} {outcomes[name] / pairs:6.1%}")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
