"""What every generated program is like, and what they are like together."""

from collections import Counter
from statistics import mean, median

import pytest

from generators.building.cases import any_case
from generators.building.features import FEATURES, ON_REQUEST, Feature
from generators.drawing.batches import draw_cases
from generators.drawing.choices import Choices
from generators.reduction.dead_code import dead_code
from generators.trees.subexpressions import subexpressions
from generators.trees.watching import expressions_in, visits
from generators.trees.while_shapes import as_term, as_while
from semantics.expressions import Binary
from semantics.il.program import Program
from semantics.il.syntax import Call, Fun, If, Return
from semantics.languages import (
    SOURCE_LANGUAGES,
    Language,
    format_program,
    language_of,
    parse_program,
    run_fast,
    run_reference,
)
from semantics.traces import Budget, Outcome
from semantics.values import Operators, wrap
from tests.generators.wrong_passes import WRONG_PASSES, as_il, differs, forget_closures

BUDGET = Budget(2_000)


@pytest.fixture(scope="module")
def traces(sample):
    return [[run_fast(case.program, stimulus, BUDGET) for stimulus in case.stimuli] for case in sample]


def test_programs_are_well_formed(sample, sample_of_all):
    for case in sample + sample_of_all:
        nodes = list(case.program.statements())
        if isinstance(case.program, Program):
            assert not case.program.flow.ill_formed
            nodes += case.program.flow.blocks + case.program.flow.functions
        assert len(set(nodes)) == len(nodes)
        parts = subexpressions(*expressions_in(case.program))
        assert all(part == wrap(part) for part in parts if isinstance(part, int))


def test_each_stimulus_supplies_exactly_the_inputs(sample):
    for case in sample:
        assert len(case.stimuli) >= 3
        for stimulus in case.stimuli:
            assert tuple(stimulus.inputs) == case.program.inputs
            assert stimulus.replies
            assert all(value == wrap(value) for value in (*stimulus.inputs.values(), *stimulus.replies))


def test_print_then_parse_is_the_identity(sample, sample_of_all):
    for case in sample[:300] + sample_of_all[:300]:
        text = format_program(case.program)
        parsed = parse_program(text, language_of(case.program).suffix, to_compile=True)
        assert format_program(parsed) == text
        assert list(expressions_in(parsed)) == list(expressions_in(case.program))
        assert (language_of(parsed), parsed.inputs) == (language_of(case.program), case.program.inputs)


def test_the_fast_evaluators_agree_with_the_rules(sample, traces):
    for case, fast_traces in zip(sample[:600], traces, strict=False):
        for stimulus, fast in zip(case.stimuli, fast_traces, strict=True):
            reference = run_reference(case.program, stimulus, BUDGET)
            if reference.outcome is Outcome.DIVERGES:
                fast = fast._replace(steps=reference.steps)
            assert fast == reference


def test_while_survives_the_way_through_il(sample, traces):
    for case, expected in zip(sample[:600], traces, strict=False):
        if language_of(case.program) is Language.WHILE:
            if Feature.PLAIN not in case.features:  # which can have code after a `return`
                assert format_program(as_while(as_term(case.program))) == format_program(case.program)
            assert run_fast(as_il(case.program), case.stimuli[0], Budget(9_000))[1:3] == expected[0][1:3]


def test_sizes_vary_around_42(sample):
    sizes = [case.program.size for case in sample]
    assert 40 <= mean(sizes) <= 44
    assert sum(size <= 25 for size in sizes) > len(sizes) / 8
    assert 0 < sum(size > 120 for size in sizes) < len(sizes) / 15


def test_runs_are_short_and_nearly_all_end(traces):
    runs = [trace for case in traces for trace in case]
    assert mean(all(trace.outcome is not Outcome.OUT_OF_FUEL for trace in case) for case in traces) > 0.99
    assert mean(trace.steps for trace in runs) < 100
    assert 4 <= median(len(trace.events) for trace in runs) <= 10
    outcomes = Counter(trace.outcome for trace in runs)
    assert 0.01 < outcomes[Outcome.STUCK] / len(runs) < 0.06
    assert 0.001 < outcomes[Outcome.DIVERGES] / len(runs) < 0.02
    assert not any("undefined" in trace.reason for trace in runs)


def test_most_code_runs_and_is_live(sample):
    executed, dead = [], []
    for case in [case for case in sample[:300] if Feature.PLAIN not in case.features]:
        program = as_il(case.program)
        ran = {visit.statement for stimulus in case.stimuli for visit in visits(program, stimulus, 500)}
        executed.append(len(ran) / program.size)
        edit = dead_code(program.flow)
        dead.append(len(edit.dropped) / program.size if edit else 0)
    assert mean(executed) > 0.9
    assert mean(dead) < 0.05


def test_each_feature_occurs_but_not_everywhere(sample):
    counts = Counter(feature for case in sample for feature in case.features)
    assert set(counts) == set(FEATURES) - ON_REQUEST
    assert all(len(sample) / 500 < count < len(sample) * 0.95 for count in counts.values())


def _height(expr):
    """On the right, which is what an evaluator's stack must hold."""
    return max(_height(expr.left), 1 + _height(expr.right)) if type(expr) is Binary else 0


def _nesting(block):
    return 1 + max(_nesting(block.end.then), _nesting(block.end.otherwise)) if type(block.end) is If else 0


def test_some_programs_are_extreme(sample):
    programs = [as_il(case.program) for case in sample]
    blocks = [block for program in programs for block in program.flow.blocks]
    assert max(len(block.bindings) for block in blocks) > 256
    assert max(map(_nesting, blocks)) > 16
    assert max(len(each.functions) for block in blocks for each in block.bindings if type(each) is Fun) > 8
    assert max(_height(expr) for program in programs for expr in expressions_in(program)) > 32


def test_some_loops_end_after_over_256_rounds(sample):
    runs = [
        list(visits(as_il(case.program), stimulus, 3_000))
        for case in sample
        if Feature.LONG_LOOP in case.features
        for stimulus in case.stimuli
    ]
    counts = [Counter(visit.statement for visit in run) for run in runs if type(run[-1].statement) is Return]
    assert max(max(each.values()) for each in counts) > 256


def test_features_tell_the_truth(sample, traces):
    for case, runs in zip(sample, traces, strict=True):
        program = as_il(case.program)
        statements = list(program.statements())
        widths = [len(each.args) for each in statements if type(each) is Call]
        facts = {
            Feature.CALL: bool(widths),
            Feature.WIDE_CALL: max(widths, default=0) > 8,
            Feature.MANY_INPUTS: len(program.inputs) > 8,
            Feature.LARGE_GROUP: any(type(each) is Fun and len(each.functions) > 2 for each in statements),
            Feature.DUPLICATE_PARAMETER: any(
                len({*f.params}) < len(f.params) for f in program.flow.functions
            ),
            Feature.STUCK: any(trace.outcome is Outcome.STUCK for trace in runs),
        }
        assert {feature for feature, holds in facts.items() if holds} == case.features & facts.keys()


def test_a_capture_makes_the_two_semantics_differ(sample):
    cases = [
        case
        for case in sample
        if Feature.CAPTURE in case.features and language_of(case.program) is Language.IL_F
    ]
    shown = [any(differs(c.program, forget_closures(c.program), each) for each in c.stimuli) for c in cases]
    assert mean(shown) > 0.8


@pytest.mark.parametrize("language", SOURCE_LANGUAGES)
def test_only_the_languages_asked_for(language):
    assert {language_of(case.program) for case in draw_cases(0, 0, [language])} == {language}


def test_small_bytes_give_a_simple_program():
    program = any_case(Choices(bytes(4096)), SOURCE_LANGUAGES, Operators.LVC).program
    assert program.size < 12
    assert len(program.flow.blocks) == 1


@pytest.mark.parametrize("choices", [b"", b"\xff" * 64, b"\xff" * 4096, b"\x80" * 4096, b"\xc0" * 4096])
def test_any_bytes_give_a_program(choices):
    case = any_case(Choices(choices), SOURCE_LANGUAGES, Operators.ALL)
    assert run_fast(case.program, case.stimuli[0], BUDGET).steps


@pytest.mark.parametrize("name", WRONG_PASSES)
def test_a_wrong_pass_is_exposed(name, exposing):
    assert exposing(name)
