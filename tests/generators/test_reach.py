"""What the generated programs reach: operators, the space of loops, arms, hints and sizes."""

import re
from collections import Counter
from itertools import pairwise

import cotrace
from generators.building.features import Feature
from generators.drawing.batches import FIRST_HUGE, draw_case
from generators.reduction.reducer import reduce
from generators.trees.subexpressions import subexpressions
from generators.trees.watching import expressions_in, visits
from semantics.expressions import Binary, Unary, evaluate, operators_needed
from semantics.il.syntax import Apply, If, Let
from semantics.languages import run_fast
from semantics.traces import Budget, Outcome
from semantics.values import BINARY, MAX_VALUE, MIN_VALUE, SHIFTS, Operators
from tests.generators.wrong_passes import as_il, exposes, rewriting


def _operations(cases):
    return [
        part
        for case in cases
        for part in subexpressions(*expressions_in(case.program))
        if isinstance(part, Binary | Unary)
    ]


def test_other_operators_come_only_on_request(sample, sample_of_all):
    assert operators_needed(_operations(sample)) is Operators.LVC
    parts = _operations(sample_of_all)
    assert {part.op for part in parts} == {*Operators.ALL.binary, *Operators.ALL.unary}
    for op in SHIFTS:
        assert {part.right for part in parts if part.op == op} >= set(range(32))


def test_few_runs_get_stuck_but_in_every_way(sample_of_all):
    runs = [run_fast(case.program, each, Budget(3_000)) for case in sample_of_all for each in case.stimuli]
    reasons = [run.reason for run in runs if run.outcome is Outcome.STUCK]
    assert len(reasons) < 0.06 * len(runs)
    assert {"division by zero", "a shift by 32", "a shift by -1"} <= set(reasons)


def test_wrong_rules_for_the_other_operators_are_exposed_and_reduced(sample_of_all):
    rules = (
        "x % c => x & c - 1",
        "x >> c => x >>> c",
        "x << c >> c => x",
        "x >>> c >>> d => x >>> (c + d & 31)",
        "x % 2 = 1 => x & 1",
        "~(x & y) => ~x & ~y",
        "(x | c) & d => x & d | c",
        "x >> 1 => x / 2",
    )
    for rule in rules:
        fails = exposes(rewriting(rule))
        runs = ((case.program, stimulus) for case in sample_of_all for stimulus in case.stimuli)
        assert reduce(*next(run for run in runs if fails(*run)), fails, questions=400)[0].size == 1, rule


def _counters(case):
    """For each test of a variable that a run repeats, its operator and what both its sides were."""
    for stimulus in case.stimuli:
        seen = {}
        for statement, environment, _ in visits(as_il(case.program), stimulus, 400):
            if type(statement) is If and type(test := statement.condition) is Binary and test.op in "<=>=":
                try:
                    sides = evaluate(test.left, environment), evaluate(test.right, environment)
                except cotrace.il.Stuck:
                    break
                seen.setdefault(statement, []).append(sides)
        yield from ((each.condition, sides) for each, sides in seen.items() if len(sides) > 2)


def test_loops_cover_their_space(sample):
    found = Counter()
    for case in [case for case in sample if Feature.ANY_COUNTER in case.features]:
        for test, sides in _counters(case):
            holds = [BINARY[test.op](*each) for each in sides]
            if len(set(holds[:-1])) > 1 or holds[-1] == holds[0]:
                continue
            gains = [after[0] - before[0] for before, after in pairwise(sides)]
            found["huge step"] += min(map(abs, gains)) >= 1 << 28
            found["wraps and stays"] += len({gain % 2**32 for gain in gains}) == 1 < len(set(gains[:-1]))
            found["limit at an edge"] += sides[0][1] in (MIN_VALUE, MAX_VALUE)
            found["computed limit"] += type(test.right) is Binary
            found["tests the next value"] += type(test.left) is Binary
            found["against its next value"] += type(test.left) is Binary and test.left.left == test.right
    assert len(found) == 6
    assert min(found.values()) >= 5, found


def test_a_run_that_outlasts_the_fuel_makes_calls(sample):
    runs = [
        run_fast(case.program, stimulus, Budget(3_000))
        for case in sample
        if Feature.RUNAWAY_LOOP in case.features
        for stimulus in case.stimuli
    ]
    assert min(len(run.events) for run in runs if run.outcome is Outcome.OUT_OF_FUEL) > 100


def test_arms_with_one_target_agree_and_nearly_agree(sample):
    found = Counter()
    for case in [case for case in sample if Feature.SWITCH in case.features]:
        for branch in as_il(case.program).statements():
            arms = (branch.then, branch.otherwise) if type(branch) is If else ()
            if arms and all(
                type(arm.end) is Apply and arm.end.function == arms[0].end.function for arm in arms
            ):
                first, second = ([(b.name, b.value) for b in arm.bindings if type(b) is Let] for arm in arms)
                found["reordered"] += first != second and Counter(first) == Counter(second)
                found["assigned twice"] += len(dict(first)) < len(first)
                key = getattr(branch.condition, "right", None)
                found["both pass the key"] += all(key in arm.end.args for arm in arms)
    assert len(found) == 3
    assert min(found.values()) >= 3, found


def test_hints_reach_the_allocator(sample):
    hinted = [case.program for case in sample if Feature.HINTS in case.features][:12]
    bare = [cotrace.parse(cotrace.show(program)) for program in hinted]
    code = [
        [cotrace.show(cotrace.stages(each)["ppc"].program) for each in pair]
        for pair in zip(hinted, bare, strict=True)
    ]
    assert any(with_hints != without for with_hints, without in code)


def test_a_huge_loop_reads_nothing_that_is_bound_after_it():
    # The jump into this loop binds a variable.
    case = draw_case(2026, FIRST_HUGE, operators=Operators.ALL, huge=True)
    assert {Feature.HUGE, Feature.LOOP} <= case.features
    assert {*case.program.inputs} == {*case.stimuli[0].inputs}


def test_a_huge_program_comes_only_on_request_and_outgrows_16_bit_offsets():
    assert Feature.HUGE not in draw_case(0, FIRST_HUGE).features | draw_case(0, 0, huge=True).features
    distances = []
    for seed in range(6):
        code = cotrace.show(cotrace.stages(draw_case(seed, FIRST_HUGE, huge=True).program)["ppc"].program)
        assert "stwux" in code
        lines = [line.strip() for line in code.splitlines()]
        labels = {line[:-1]: number for number, line in enumerate(lines) if line.endswith(":")}
        jumps = [(number, re.fullmatch(r"b\w*\s+(\S+)", line)) for number, line in enumerate(lines)]
        distances += [labels[jump[1]] - number for number, jump in jumps if jump and jump[1] in labels]
    assert min(distances) < -8192 and max(distances) > 8192
