from functools import cache

import pytest

from generators.building.cases import Case
from generators.drawing.batches import draw_cases
from semantics.values import Operators
from tests.generators.wrong_passes import WRONG_PASSES, as_il, differs


@pytest.fixture(scope="session")
def sample() -> list[Case]:
    return [case for batch in range(100) for case in draw_cases(0, batch)]


@pytest.fixture(scope="session")
def sample_of_all() -> list[Case]:
    return [case for batch in range(100) for case in draw_cases(0, batch, operators=Operators.ALL)]


@pytest.fixture(scope="session")
def exposing(sample):
    """For a wrong pass's name, the first program and stimulus of the sample that show the fault."""

    @cache
    def first(name):
        for case in sample:
            before = as_il(case.program)
            after = WRONG_PASSES[name](before)
            for stimulus in case.stimuli:
                if differs(before, after, stimulus):
                    return case.program, stimulus
        return None

    return first
