"""§13.2 and §13.3: the spillers, what `spill_k` guarantees, and repair."""

from functools import cache
from random import Random

import pytest

from compiler.spilling.belady import belady_spill
from compiler.spilling.simple import simple_spill
from compiler.spilling.split import split_spill
from cotrace import analyses, validators
from tests.theorems.annotations import changed_spilling, generous_liveness, random_spilling
from tests.theorems.samples import after, assert_agree, holds


@cache
def _problems():
    return [
        (program, live, random.choice([2, 2, 3, 4, 8]), stimuli, random.random())
        for program, stimuli, random in after("dve-2")
        for live in (analyses.liveness(program), generous_liveness(random, program))
    ]


def problems():
    """Program, liveness, k, stimuli and a seeded source of chance."""
    return [(*problem, Random(seed)) for *problem, seed in _problems()]


def _assert_spills_validly(spiller):
    forced = 0
    for program, live, k, _, random in problems():
        spilling = spiller(program, live, k, random)
        validators.spill(program, live, spilling, k)
        assert analyses.repair(program, live, k, spilling) is spilling
        forced += not holds(validators.pressure, program, k, live)
    assert forced > 250


def test_theorem_13_7_simple_spill_is_valid():
    _assert_spills_validly(lambda program, live, k, _: simple_spill(program, live, k))


@pytest.mark.parametrize(
    "oracle_for",
    [
        lambda _: None,
        lambda random: lambda _, candidates: random.choice(candidates),
        lambda _: lambda statement, _: (*statement.uses, "nobody")[0],
    ],
    ids=["default", "random", "evicts what is needed"],
)
def test_theorem_13_8_split_spill_is_valid_with_any_oracle(oracle_for):
    _assert_spills_validly(lambda program, live, k, random: split_spill(program, live, k, oracle_for(random)))


def test_belady_is_valid():
    _assert_spills_validly(lambda program, live, k, _: belady_spill(program, live, k))


def test_repair_makes_any_annotation_valid():
    invalid = 0
    for program, live, k, _, random in problems():
        wished = random_spilling(random, program, live)
        validators.spill(program, live, analyses.repair(program, live, k, wished), k)
        invalid += not holds(validators.spill, program, live, wished, k)
    assert invalid > 400


@cache
def _wanderings():
    """Random walks among valid annotations, with each step tried and whether the validator accepts it."""
    steps = []
    for program, live, k, stimuli, random in problems()[::3]:
        spilling = analyses.repair(program, live, k, random_spilling(random, program, live))
        for _ in range(12):
            changed = changed_spilling(random, program, spilling)
            valid = holds(validators.spill, program, live, changed, k)
            steps.append((program, live, k, stimuli, changed, valid))
            spilling = changed if valid else spilling
    return steps


def test_repair_changes_exactly_the_invalid_annotations():
    for program, live, k, _, spilling, valid in _wanderings():
        repaired = analyses.repair(program, live, k, spilling)
        assert (repaired is spilling) == valid
        validators.spill(program, live, repaired, k)
    assert 300 < sum(valid for *_, valid in _wanderings()) < len(_wanderings()) - 300


def test_lemmas_13_2_to_13_6_a_valid_annotation_gives_a_good_program():
    conclusive = 0
    for program, _, k, stimuli, spilling, valid in _wanderings():
        if valid:
            spilled = analyses.do_spill(program, spilling)
            validators.slot_restriction(spilled)
            validators.pressure(spilled, k)
            conclusive += assert_agree(program, spilled, stimuli) and spilled.size > program.size
    assert conclusive > 300
