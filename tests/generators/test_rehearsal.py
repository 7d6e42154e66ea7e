import pytest

from generators.building.cases import build_case
from generators.drawing.strategies import draw_choices
from semantics.languages import run_fast
from semantics.traces import Budget, Outcome


@pytest.mark.parametrize(("batch", "index"), [(2265, 6), (2518, 10), (2829, 14)])
def test_a_program_is_built_although_one_of_its_runs_goes_on_and_on(batch, index):
    case = build_case(draw_choices(3990435170, batch)[index])
    outcomes = [run_fast(case.program, stimulus, Budget(5_000)).outcome for stimulus in case.stimuli]
    assert Outcome.OUT_OF_FUEL in outcomes
