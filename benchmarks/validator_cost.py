"""What the validators cost in a campaign, by judgment, against what the phases themselves cost.

Run it as `python benchmarks/validator_cost.py [PROGRAMS]`. Each figure is the least of three rounds,
for each program, so that other work on the machine counts little.
"""

import gc
import sys
from collections import Counter
from time import perf_counter

import cotrace
from compiler.pipeline import phases_for
from oracles.judgments.table import ABOUT_OUTPUT, VALIDATORS, Translation
from semantics.languages import language_of
from semantics.stages import Stage

PHASES = "the phases"
BOUNDS = (3, 5, 8, 26)


def measure(program, k):
    """Seconds by judgment and phase. Like the checker, it skips what an unchanged program still satisfies."""
    spent, before, established = {}, Stage(program), set()
    for phase in phases_for(language_of(program)):
        started = perf_counter()
        after = phase.run(before, cotrace.Options(k))
        getattr(after.program, "flow", None)
        spent[PHASES, phase.name] = perf_counter() - started
        translation = Translation(before, after, k)
        if not translation.keeps_term or after.live not in (None, before.live):
            established = set()
        for judgment in phase.judgments:
            if judgment not in established:
                started = perf_counter()
                VALIDATORS[judgment](translation)
                spent[judgment, phase.name] = perf_counter() - started
        established.update(ABOUT_OUTPUT.keys() & phase.judgments)
        before = after
    return spent


def report(programs):
    total = Counter()
    gc.disable()
    for index, program in enumerate(programs):
        text, suffix = cotrace.show(program), language_of(program).suffix[1:]
        rounds = [measure(cotrace.parse(text, suffix), BOUNDS[index % len(BOUNDS)]) for _ in range(3)]
        for key in rounds[0]:
            total[key[0]] += min(each[key] for each in rounds)
    print(f"{len(programs)} programs of {sum(each.size for each in programs) / len(programs):.0f} statements")
    for name, seconds in total.most_common():
        print(f"{name:22}{seconds / len(programs) * 1e6:7,.0f} µs")
    phases = total.pop(PHASES)
    print(f"{'all validators':22}{total.total() / len(programs) * 1e6:7,.0f} µs", end="")
    print(f", {total.total() / phases:.2f} times the phases")


if __name__ == "__main__":
    report([case.program for case in cotrace.generate(int(sys.argv[1]) if sys.argv[1:] else 300, seed=1)])
