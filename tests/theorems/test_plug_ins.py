"""§2.4.4: a user's spiller, eviction oracle and hints can make the code slow, but never wrong."""

from random import Random

import pytest

import cotrace
from compiler.pipeline import phases_for
from cotrace import Options, analyses, validators
from cotrace.analyses import Cover, Spilling
from oracles.checking import Checker
from semantics.abi import ALLOCATABLE
from semantics.languages import language_of
from tests.theorems.annotations import changed_spilling, random_spilling
from tests.theorems.samples import FUEL, cases, holds


def _says_nothing(random, k, names):
    return Options(k, lambda program, live, k: Spilling(Cover(), {}))


def _random_spiller(random, k, names):
    return Options(k, lambda program, live, k: random_spilling(random, program, live))


def _odd_but_valid_spiller(random, k, names):
    """Repair leaves its answer alone, so the later phases meet it as it is."""

    def spiller(program, live, k):
        spilling = analyses.repair(program, live, k, random_spilling(random, program, live))
        for _ in range(30):
            changed = changed_spilling(random, program, spilling)
            spilling = changed if holds(validators.spill, program, live, changed, k) else spilling
        return spilling

    return Options(k, spiller)


def _random_oracle(random, k, names):
    return Options(k, "split", lambda _, candidates: random.choice([*candidates, *names[:2], None, "", 7]))


def _random_hints(random, k, names):
    names = [*names, *map(str.capitalize, names), "a", "t", "nobody"]
    places = [*ALLOCATABLE, "r0", "r1", "r11", "r13", "r99", "S0", "Tr", ""]
    return Options(k, hints={name: random.choice(random.choice([names, places])) for name in names})


PLUG_INS = [_says_nothing, _random_spiller, _odd_but_valid_spiller, _random_oracle, _random_hints]


def _options(plug_in, index, case):
    random = Random(index)
    return plug_in(random, random.choice([2, 2, 3, 5, 9, 26]), sorted(case.program.variable_names()))


@pytest.mark.parametrize("plug_in", PLUG_INS)
def test_every_phase_passes_its_checks(plug_in):
    conclusive = 0
    for index, case in enumerate(cases()[PLUG_INS.index(plug_in) :: len(PLUG_INS)]):
        checker = Checker(_options(plug_in, index, case), case.stimuli, FUEL)
        checked = checker.check(case.program, phases_for(language_of(case.program)))
        assert checked.failure is None, cotrace.show(case.program)
        conclusive += not checked.doubts
    assert conclusive > 40


def _returns(case):
    first = case.stimuli[0]
    return cotrace.run(case.program, first.inputs, first.replies, fuel=10_000).outcome == "result"


@pytest.mark.parametrize("plug_in", PLUG_INS)
def test_through_the_public_api(plug_in):
    case = next(each for each in cases() if {"loop", "external call"} <= each.features and _returns(each))
    stimulus = case.stimuli[0]
    options = _options(plug_in, 1, case)
    report = cotrace.check(case.program, options=options, inputs=stimulus.inputs, replies=stimulus.replies)
    assert report.verdict is cotrace.Verdict.PASS
