"""What a campaign's fresh programs cost in CPU time, and what they are like.

Run it as `python benchmarks/generation.py [PROGRAMS]`.
"""

import sys
from collections import Counter
from statistics import mean
from time import process_time

from generators.drawing.batches import draw_case
from semantics.languages import format_program, run_fast
from semantics.traces import Budget, Outcome
from semantics.values import Operators

FUEL = 3_000


def measure(programs, operators):
    seconds, sizes, texts, outcomes, ending = 0.0, [], set(), Counter(), 0
    for number in range(programs):
        start = process_time()
        case = draw_case(0, number, operators=operators)
        seconds += process_time() - start
        sizes.append(case.program.size)
        texts.add(format_program(case.program))
        ends = [run_fast(case.program, stimulus, Budget(FUEL)).outcome for stimulus in case.stimuli]
        outcomes.update(ends)
        ending += Outcome.OUT_OF_FUEL not in ends
    stuck, diverging = (outcomes[each] / outcomes.total() for each in (Outcome.STUCK, Outcome.DIVERGES))
    print(
        f"{operators}: {1000 * seconds / programs:.2f} ms a program, {mean(sizes):.1f} statements,"
        f" {len(texts) / programs:.2%} distinct, {ending / programs:.2%} within the fuel;"
        f" {stuck:.1%} of runs stuck, {diverging:.1%} diverge"
    )


if __name__ == "__main__":
    for each in Operators:
        measure(int(sys.argv[1]) if sys.argv[1:] else 10_000, each)
