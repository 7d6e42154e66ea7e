"""`generate` and `cases`: a campaign's fresh programs, for people who want them for themselves."""

from collections.abc import Iterable, Iterator

from hypothesis.strategies import SearchStrategy

from cotrace.keywords import with_flag_keywords
from cotrace.settings import checked_amount, checked_languages, checked_operators
from generators.building.cases import Case
from generators.drawing.batches import draw_case
from generators.strategies.cases import cases as some_cases
from semantics.languages import SOURCE_LANGUAGES
from semantics.values import Operators


@with_flag_keywords
def generate(
    programs: int = 1,
    *,
    seed: int = 0,
    languages: Iterable[str] = SOURCE_LANGUAGES,
    operators: str = Operators.LVC,
) -> Iterator[Case]:
    """The programs, with inputs and replies, that a plain campaign for a pass checks with this seed."""
    chosen = checked_languages(languages), checked_operators(operators)
    numbers = range(checked_amount(programs, "the number of programs"))
    return (draw_case(seed, number, *chosen) for number in numbers)


@with_flag_keywords
def cases(
    languages: Iterable[str] = SOURCE_LANGUAGES, *, operators: str = Operators.LVC
) -> SearchStrategy[Case]:
    """A Hypothesis strategy for the same programs, for your own properties."""
    return some_cases(checked_languages(languages), checked_operators(operators))
