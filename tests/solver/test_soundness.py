"""On random programs and their mutants, no proof contradicts a run and no counterexample is false."""

import re
from collections import Counter
from random import Random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from generators.strategies.cases import cases
from oracles.relations import Verdict, compare
from oracles.solver.game import prove
from oracles.solver.results import NothingCompared, Proved, Refuted, Undecided
from oracles.solver.symbolic.lowering import imperative
from semantics.languages import SOURCE_LANGUAGES, format_program, language_of, parse_program, run_fast
from semantics.stages import Relation
from semantics.traces import Budget, Stimulus
from tests.semantics.samples import sample, sample_stimulus

BUDGET = Budget(5_000, calls=200)
MUTATIONS = (
    (r" \+ ", " - "),
    (r" - ", " / "),
    (r" / ", " * "),
    (r" < ", " <= "),
    (r" = (?=\d)", " = 1 + "),
    (r"\b1\b", "0"),
    (r"\ba\b", "b"),
    (r"\bput\b", "get"),
    ("functional", "imperative"),
)


def mutant(program, random):
    text = format_program(program)
    places = [(match, new) for old, new in MUTATIONS for match in re.finditer(old, text)]
    if places:
        match, new = random.choice(places)
        text = text[: match.start()] + new + text[match.end() :]
    return parse_program(text, language_of(program).suffix)


def check(source, target, relation, stimuli):
    def runs(stimulus, budget=BUDGET):
        inputs = dict.fromkeys(target.inputs, 0) | dict(stimulus.inputs)
        return [run_fast(each, Stimulus(inputs, stimulus.replies), budget) for each in (source, target)]

    result = prove(source, target, relation, bound=2, seconds=0.15)
    match result:
        case Proved() | NothingCompared():
            for before, after in map(runs, stimuli):
                assert compare(before, after, relation).verdict is not Verdict.FAIL
        case Refuted(stimulus, before, after):
            assert compare(before, after, relation).verdict is Verdict.FAIL
            assert compare(*runs(stimulus, Budget(300_000, 2_000)), relation).verdict is Verdict.FAIL
        case Undecided(reason):
            assert "bound" in reason or "time limit" in reason
    return type(result)


@pytest.mark.parametrize("language", SOURCE_LANGUAGES)
def test_undisciplined_programs_against_their_mutants(language):
    random, results = Random(0), Counter()
    for _ in range(40):
        source, stimuli = sample(language, random), [sample_stimulus(random) for _ in range(20)]
        results[check(source, mutant(source, random), random.choice(list(Relation)), stimuli)] += 1
    assert results[Proved] and results[Refuted]


@settings(max_examples=20)
@given(cases(), st.randoms(use_true_random=False), st.sampled_from(Relation))
def test_generated_programs_against_their_mutants(case, random, relation):
    check(case.program, mutant(case.program, random), relation, case.stimuli)


@pytest.mark.parametrize("language", SOURCE_LANGUAGES)
def test_lowering_keeps_the_trace(language):
    random = Random(1)
    for _ in range(100):
        program, stimulus = sample(language, random), sample_stimulus(random)
        before, after = [run_fast(each, stimulus, Budget(500)) for each in (program, imperative(program))]
        assert compare(before, after, Relation.EQUIVALENCE).verdict is not Verdict.FAIL
