"""The strategy for a campaign's cases."""

from collections.abc import Iterator, Sequence
from itertools import chain

from hypothesis.strategies import SearchStrategy

from generators.building.cases import Case, plain_case, rehearsed_case
from generators.drawing.choices import Choices
from generators.strategies.engine import Decided, EngineDecisions, printed_as_text
from semantics.languages import SOURCE_LANGUAGES, Language
from semantics.values import Operators

_DRAW_BYTES = 32
_STEPS = 4


class _Steps(Choices):
    """Each statement or construct starts on a draw of its own, so that it stays when one before it goes."""

    def __init__(self, decisions: EngineDecisions) -> None:
        self._decisions = decisions
        self.taken = 0
        super().__init__(self._draws())

    def _draws(self) -> Iterator[bytes]:
        while True:
            yield self._decisions.data.draw_bytes(_DRAW_BYTES, _DRAW_BYTES)

    def next_step(self) -> bool:
        self._decisions.begin(_STEPS)
        self.taken += 1
        self.byte = chain.from_iterable(self._draws()).__next__
        return self._decisions.chance(0.995)


def cases(
    languages: Sequence[Language] = SOURCE_LANGUAGES, operators: Operators = Operators.LVC
) -> SearchStrategy[Case]:
    """A draw for each choice would cost more than checking the program, except for the plain ones."""

    def build(decisions: EngineDecisions) -> Case:
        language = decisions.pick(languages)
        case = None if decisions.chance(0.88) else plain_case(decisions, language, operators)
        if not case:
            steps = _Steps(decisions)
            case = rehearsed_case(steps, language, operators)
            decisions.end(steps.taken)
        printed_as_text(case.program)
        return case

    return Decided(build, f"cases({' or '.join(languages)})")
