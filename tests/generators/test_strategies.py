"""`cotrace.cases()`."""

from hypothesis import Phase, find, settings

import cotrace
from generators.building.features import Feature
from semantics.languages import Language, language_of

SETTINGS = settings(database=None, phases=[Phase.generate, Phase.shrink])


def test_the_least_case_is_one_statement():
    assert find(cotrace.cases(), lambda case: True, settings=SETTINGS).program.size == 1


def test_a_large_case_shrinks_and_keeps_its_stimuli_and_features():
    def calls(case):
        return Feature.CALL in case.features and Feature.PLAIN not in case.features

    case = find(cotrace.cases("while"), calls, settings=SETTINGS)
    assert language_of(case.program) is Language.WHILE
    assert case.program.size <= 5
    assert "extern" in cotrace.show(case.program)
    assert [tuple(stimulus.inputs) for stimulus in case.stimuli] == [case.program.inputs] * 3


def test_all_operators():
    generating = settings(SETTINGS, phases=[Phase.generate])
    assert find(
        cotrace.cases(operators="all"), lambda case: ">>" in cotrace.show(case.program), settings=generating
    )
