"""The strategies for plain programs, expressions and stimuli."""

from collections.abc import Sequence

from hypothesis.strategies import SearchStrategy

from generators.strategies.engine import Decided, EngineDecisions, printed_as_text
from generators.strategies.outline import Expressions
from generators.strategies.spelling import plain_program
from semantics.expressions import Expr
from semantics.languages import Language, Source
from semantics.traces import Stimulus
from semantics.values import Operators


def programs(
    languages: Sequence[Language], operators: Operators, max_statements: int
) -> SearchStrategy[Source]:
    def build(decisions: EngineDecisions) -> Source:
        language = decisions.pick(languages)
        return printed_as_text(plain_program(decisions, language, operators, max_statements))

    return Decided(build, f"programs({' or '.join(languages)})")


def expressions(variables: Sequence[str], operators: Operators, max_depth: int) -> SearchStrategy[Expr]:
    def build(decisions: EngineDecisions) -> Expr:
        return Expressions(decisions, operators, variables, max_depth).draw()

    return Decided(build, f"expressions({list(variables)})")


def stimuli(inputs: Sequence[str]) -> SearchStrategy[Stimulus]:
    def build(decisions: EngineDecisions) -> Stimulus:
        values = {name: decisions.number() for name in inputs}
        replies = [decisions.number()]
        while decisions.chance(0.7):
            replies.append(decisions.number())
        return Stimulus(values, tuple(replies))

    return Decided(build, f"stimuli({list(inputs)})")
