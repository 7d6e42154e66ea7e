"""The branches that a run takes."""

from typing import NamedTuple

from semantics.expressions import format_expression, variables
from semantics.il import syntax as il
from semantics.il.evaluator import evaluate_il
from semantics.il.program import Program
from semantics.languages import Source
from semantics.text.errors import shorten
from semantics.traces import Budget, Stimulus, Trace
from semantics.while_ import syntax as while_
from semantics.while_.evaluator import evaluate_while


class Branch(NamedTuple):
    test: il.If | while_.If | while_.While
    holds: bool

    @property
    def other(self) -> "Branch":
        return Branch(self.test, not self.holds)

    @property
    def is_constant(self) -> bool:
        return not variables(self.test.condition)

    def __str__(self) -> str:
        keyword = "while" if type(self.test) is while_.While else "if"
        condition = shorten(format_expression(self.test.condition), 60)
        return f"`{keyword} {condition}` being {'true' if self.holds else 'false'}"


def run_with_branches(program: Source, stimulus: Stimulus, budget: Budget) -> tuple[Trace, list[Branch]]:
    """The branches come in the order in which they were first taken."""
    if isinstance(program, Program):
        arms: dict[il.Block, il.If] = {}
        trace = evaluate_il(program, stimulus, budget, arms)
        return trace, [Branch(test, arm is test.then) for arm, test in arms.items()]
    tests: dict[tuple[while_.If | while_.While, bool], None] = {}
    trace = evaluate_while(program, stimulus, budget, tests)
    return trace, [Branch(*each) for each in tests]
