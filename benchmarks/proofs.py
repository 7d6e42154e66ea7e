"""What the solver proves, and that it proves nothing false.

Run it from the project's root as `python -m benchmarks.proofs WHAT [COUNT]`:

  phases    `check --prove` on COUNT generated programs with loops
  solver    the same phases, each by the solver, though a validator may have decided it
  twins     each corrected twin of benchmarks/mistakes, on up to COUNT generated programs that it changes
  rewrites  the rewrites of loops in tests/solver/loop_pairs.py, in both directions
  mutants   COUNT mutated pairs against brute force, and then with each bug seeded in the induction

The exit status is 1 if something false is proved, something right is refuted, or a seeded bug goes unseen.
Seconds are CPU time, except in `phases`, whose work may be done in another process.
"""

import argparse
import sys
from collections import Counter
from itertools import islice
from statistics import median
from time import perf_counter, process_time

import pytest

import cotrace
from benchmarks.mistakes import MISTAKES, twins
from compiler.pipeline import BY_NAME
from oracles.solver.allowance import Allowance
from oracles.solver.game import prove
from oracles.solver.results import Proved, Refuted
from oracles.solver.symbolic.graph import Graph
from semantics.stages import Relation
from tests.solver import mutants
from tests.solver.loop_pairs import EQUAL, program

SEED = 2018
PROGRAMS_FOR_TWINS = 3000


def has_loops(source):
    return bool(Graph(source, Allowance()).heads)


def with_loops(count):
    return islice(
        filter(has_loops, (case.program for case in cotrace.generate(100 * count, seed=SEED))), count
    )


def timed(source, target, relation):
    start = process_time()
    return prove(source, target, relation), process_time() - start


def report_programs(rows):
    """Each row has a program's unproved phases and its seconds."""
    proved = sum(not unproved for unproved, _ in rows)
    seconds = [each for _, each in rows]
    print(f"every IL phase is proved for {proved} of {len(rows)} programs ({proved / len(rows):.1%})")
    print(f"seconds for a program: median {median(seconds):.2f}, worst {max(seconds):.1f}")
    print("unproved:", dict(Counter(name for unproved, _ in rows for name in unproved).most_common()))


def phases(count=1000):
    rows, findings = [], 0
    for source in with_loops(count):
        start = perf_counter()
        report = cotrace.check(source, prove=True)
        rows.append((report.unproved if report.proved else ["all"], perf_counter() - start))
        findings += len(report.findings)
    report_programs(rows)
    return findings


def solver(count=1000):
    rows, results = [], Counter()
    for before in with_loops(count):
        unproved, total = [], 0
        for name, stage in cotrace.stages(before, stop_after="parallel-moves").items():
            if name in BY_NAME and stage.program is not before:
                result, seconds = timed(before, stage.program, BY_NAME[name].relation)
                results[type(result)] += 1
                unproved += [name] * (result != Proved())
                total, before = total + seconds, stage.program
        rows.append((unproved, total))
    report_programs(rows)
    print({kind.__name__: number for kind, number in results.items()})
    return results[Refuted]


def changes(twin, programs):
    for before in programs:
        after = before.with_body(twin(before))
        if cotrace.show(after) != cotrace.show(before):
            yield before, after


def twin_passes(count=20):
    cases = cotrace.generate(PROGRAMS_FOR_TWINS, seed=SEED)
    programs = [cotrace.stages(case.program, stop_after="sccp")["sccp"].program for case in cases]
    results = []
    for name, mistake in MISTAKES.items():
        own = cotrace.stages(program("// semantics: functional\n" + (mistake.harmless or mistake.witness)))
        changed = islice(changes(getattr(twins, name), [own["sccp"].program, *programs]), count)
        rows = [(*timed(before, after, Relation.REFINEMENT), has_loops(before)) for before, after in changed]
        print(f"{name:28} {sum(result == Proved() for result, _, _ in rows):3} of {len(rows):3}", flush=True)
        results += rows
    for title, rows in (("changed programs", results), ("with loops", [row for row in results if row[2]])):
        proved = sum(result == Proved() for result, _, _ in rows)
        seconds = median(seconds for _, seconds, _ in rows)
        print(f"{title}: {proved} of {len(rows)} proved ({proved / len(rows):.1%}), median {seconds:.2f} s")
    print(dict(Counter(type(result).__name__ for result, _, _ in results)))
    return sum(isinstance(result, Refuted) for result, _, _ in results)


def rewrites():
    refuted = 0
    for name, texts in EQUAL.items():
        rows = [timed(*map(program, each), Relation.EQUIVALENCE) for each in (texts, texts[::-1])]
        print(f"{name:32}", *[f"{type(result).__name__:10} {seconds:5.2f} s  " for result, seconds in rows])
        refuted += sum(isinstance(result, Refuted) for result, _ in rows)
    return refuted


def mutated_pairs(count=5000):
    outcomes = Counter()
    for number in range(count):
        outcomes[outcome := mutants.outcome(number)] += 1
        if outcome == "false proof":
            print(f"pair {number} is falsely proved", flush=True)
        if (number + 1) % 250 == 0 or number + 1 == count:
            print(f"{number + 1} pairs: {dict(outcomes)}", flush=True)
    unseen = 0
    for name, seed_bug in mutants.BUGS.items():
        with pytest.MonkeyPatch.context() as patch:
            seed_bug(patch)
            first = next(
                (number for number in range(count) if mutants.outcome(number) == "false proof"), None
            )
        print(f"{name}: " + ("not noticed" if first is None else f"noticed at pair {first}"), flush=True)
        unseen += first is None
    return outcomes["false proof"] + unseen


def main():
    table = {
        "phases": phases,
        "solver": solver,
        "twins": twin_passes,
        "rewrites": rewrites,
        "mutants": mutated_pairs,
    }
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("what", choices=table)
    parser.add_argument("count", type=int, nargs="?")
    arguments = parser.parse_args()
    sys.exit(bool(table[arguments.what](*[arguments.count] if arguments.count else ())))


if __name__ == "__main__":
    main()
