"""Seeded properties of the parsers, printers and interpreters."""

from random import Random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from benchmarks.fuzz_parsers import SEEDS, check, check_round_trip
from semantics.languages import SOURCE_LANGUAGES, Language, run_fast, run_reference
from semantics.traces import Budget, Outcome, Stimulus
from tests.semantics.samples import sample, sample_stimulus

each_language = pytest.mark.parametrize("language", [*SOURCE_LANGUAGES, Language.LINEAR])


@pytest.mark.parametrize("language", SEEDS)
@settings(max_examples=100)
@given(data=st.binary() | st.text("fun if(x$0,-1){;}:=#%/\n−é").map(str.encode))
def test_any_bytes_give_a_program_or_a_clear_error(language, data):
    check(language, data)


@pytest.mark.parametrize("language", SEEDS)
def test_so_do_damaged_programs(language):
    random = Random(0)
    for _ in range(800):
        data = random.choice(SEEDS[language]).encode(random.choice(("utf-8", "utf-8", "utf-16")))
        start, elsewhere = random.randrange(len(data)), random.randrange(len(data))
        patch = random.choice((b"", random.randbytes(1), data[elsewhere : elsewhere + 6]))
        check(language, data[:start] + patch + data[start + random.randrange(4) :])


@each_language
def test_print_then_parse_is_the_identity(language):
    for seed in range(60):
        check_round_trip(sample(language, Random(seed)))


@each_language
def test_the_fast_evaluator_equals_the_reference(language):
    random, outcomes = Random(1), set()
    for _ in range(200):
        program, stimulus = sample(language, random), sample_stimulus(random)
        for budget in (Budget(300), Budget(random.randrange(12)), Budget(300, random.randrange(3))):
            slow, fast = run_reference(program, stimulus, budget), run_fast(program, stimulus, budget)
            outcomes.add(slow.outcome)
            if Outcome.DIVERGES in (slow.outcome, fast.outcome):
                # They may notice at different steps, so each gets the fuel for it.
                slow, fast = [
                    run(program, stimulus, Budget(10_000))._replace(steps=0)
                    for run in (run_reference, run_fast)
                ]
            assert slow == fast
    assert outcomes == set(Outcome) - {Outcome.FAULT}


@pytest.mark.parametrize("language", SOURCE_LANGUAGES)
def test_the_inputs_are_all_that_a_program_needs(language):
    random = Random(2)
    for _ in range(150):
        program, stimulus = sample(language, random), sample_stimulus(random)
        needed = Stimulus({name: stimulus.inputs[name] for name in program.inputs}, stimulus.replies)
        assert "undefined" not in run_reference(program, needed, Budget(100)).reason
