"""The strategies of `cotrace.strategies`."""

from collections import Counter

import pytest
from hypothesis import Phase, find, given, settings
from hypothesis import strategies as st

import cotrace
from cotrace.strategies import expressions, programs, stimuli
from generators.trees.subexpressions import subexpressions
from generators.trees.watching import expressions_in
from semantics.expressions import operators_needed, variables
from semantics.languages import SOURCE_LANGUAGES, externs_of, language_of
from semantics.traces import Outcome


def _examples(*strategies, count=100):
    drawn = []

    @settings(max_examples=count)
    @given(st.tuples(*strategies))
    def collect(example):
        drawn.append(example if len(example) > 1 else example[0])

    collect()
    return drawn


def has_division_call_and_comparison(program):
    used = {getattr(part, "op", None) for part in subexpressions(*expressions_in(program))}
    return {"/", ">="} <= used and bool(externs_of(program))


@pytest.mark.parametrize("language", SOURCE_LANGUAGES)
def test_a_failing_program_shrinks_and_is_shown_as_text(language):
    failing = []

    @settings(phases=[Phase.generate, Phase.shrink])
    @given(programs(language))
    def wrong(program):
        if has_division_call_and_comparison(program):
            failing.append(program)
            raise ValueError

    with pytest.raises(ValueError) as failure:
        wrong()
    assert failing[-1].size <= 4
    shown = failure.value.__notes__[0].partition("program=")[2].rpartition(",")[0]
    assert cotrace.show(eval(shown)) == cotrace.show(failing[-1])


@pytest.mark.parametrize("language", SOURCE_LANGUAGES)
def test_programs_are_well_formed_and_most_runs_return(language):
    outcomes = Counter()
    for program, stimulus in _examples(programs(language, operators="all"), stimuli()):
        assert language_of(program) is language
        assert "linear" in cotrace.stages(program, stop_after="linear")
        assert set(program.inputs) <= set(stimulus.inputs)
        outcomes[cotrace.run(program, stimulus.inputs, stimulus.replies, fuel=3_000).outcome] += 1
    assert outcomes[Outcome.RESULT] > 60


def test_the_spellings_of_the_flags():
    assert {language_of(each) for each in _examples(programs("functional"), count=5)} == {"IL/F"}
    assert {language_of(each) for each in _examples(programs("while"), count=5)} == {"While"}
    assert {language_of(each) for each in _examples(programs("il"), count=40)} == {"IL/F", "IL/I"}


def test_a_bound_on_statements():
    assert max(each.size for each in _examples(programs("all", max_statements=6))) == 6
    assert {each.size for each in _examples(programs("all", max_statements=1), count=30)} == {1}


def test_expressions_keep_to_their_variables_and_operators():
    drawn = _examples(expressions(["m", "n"]))
    assert {name for expr in drawn for name in variables(expr)} == {"m", "n"}
    assert operators_needed(drawn) == "lvc"
    assert operators_needed(_examples(expressions(operators="all"))) == "all"
    assert {type(each) for each in _examples(expressions([], max_depth=0), count=20)} == {int}


def test_a_stimulus_shrinks_to_the_boundary():
    found = find(stimuli(cotrace.parse("m - n")), lambda stimulus: stimulus.inputs["n"] > 1000)
    assert (found.inputs, found.replies) == ({"m": 0, "n": 1001}, (0,))


@pytest.mark.parametrize(
    ("strategy", "arguments", "cause"),
    [
        (programs, {"language": "Linear"}, "the language"),
        (programs, {"language": None}, "the language"),
        (programs, {"operators": "some"}, "operators"),
        (programs, {"max_statements": 0}, "max_statements"),
        (expressions, {"variables": ["a b"]}, "name of a variable"),
        (expressions, {"max_depth": "3"}, "max_depth"),
        (stimuli, {"inputs": 3}, "name of a variable"),
    ],
)
def test_bad_arguments(strategy, arguments, cause):
    with pytest.raises(cotrace.InputError, match=cause):
        strategy(**arguments)
