"""Right Bril passes must draw no finding. With commands, how soon each is found wrong on two workers.

Run it from the project's root as `python -m benchmarks.bril_passes [PROGRAMS | COMMAND...]`.
"""

import sys
import time
from collections import Counter
from unittest.mock import patch

import cotrace
from cotrace.settings import CAMPAIGN_FUEL
from cotrace.subjects import bril, filters
from cotrace.subjects.subject import Setup
from cotrace.subjects.task import Task
from generators.drawing.batches import draw_case
from semantics.limits import deep_recursion
from tests.bril import passes

RIGHT = ("identity", "lvn dce", "to_ssa from_ssa")


def in_this_process(names, text, seconds):
    return passes.apply(names.split(), text).encode()


@deep_recursion()
@patch.object(filters, "filter_through", in_this_process)
def right_passes(programs):
    subjects = {names: bril.BrilFilter(cotrace.BrilPass(names), Setup()) for names in RIGHT}
    findings, inconclusive = Counter(), Counter()
    for number in range(programs):
        case = draw_case(1, number)
        for names, subject in subjects.items():
            result = subject.check(Task(case.program, case.stimuli, CAMPAIGN_FUEL))
            findings[names] += bool(result.failure)
            inconclusive[names] += bool(result.doubts)
            if result.failure:
                print(f"program {number}, {names}: {result.failure.message}")
        if (number + 1) % 250 == 0 or number + 1 == programs:
            print(
                f"{number + 1} programs: findings {dict(findings)}, inconclusive {dict(inconclusive)}",
                flush=True,
            )


def wrong_pass(command):
    started = time.monotonic()
    result = cotrace.fuzz(cotrace.BrilPass(command), seconds=10, seed=1, workers=2, out=None)
    print(f"{command}: {result.programs} programs, done after {time.monotonic() - started:.1f} s")
    for finding in result.findings:
        size = cotrace.parse(finding.attachments[".bril"], "bril").size
        print(
            f"  after {finding.found_after_seconds:4.1f} s, {finding.statements} statements, "
            f"{size} instructions: {finding.kind}: {finding.message.splitlines()[-1]}"
        )


if __name__ == "__main__":
    if sys.argv[1:] and not sys.argv[1].isdigit():
        for each in sys.argv[1:]:
            wrong_pass(each)
    else:
        right_passes(int(sys.argv[1]) if sys.argv[1:] else 5000)
