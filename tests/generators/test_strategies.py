from hypothesis import find, settings

from generators.building.features import Feature
from generators.strategies.cases import cases
from semantics.languages import Language, language_of


def test_hypothesis_shrinks_a_case():
    case = find(
        cases([Language.WHILE]), lambda case: Feature.CALL in case.features, settings=settings(database=None)
    )
    assert language_of(case.program) is Language.WHILE
    assert case.program.size < 20
