"""The questions of the inductions on one pair of programs. They recur, so their answers are kept."""

from collections.abc import Callable
from typing import TypeAlias

from oracles.solver.allowance import Allowance
from oracles.solver.asking.guessing import guess
from oracles.solver.asking.queries import NoValues, solve, solve_in_integers
from oracles.solver.asking.smtlib import Formula
from oracles.solver.symbolic.assumptions import Assumption
from oracles.solver.symbolic.terms import Term, Terms, evaluate
from oracles.solver.symbolic.unknowns import Values

_Method: TypeAlias = Callable[[Formula, int, Allowance], Values | NoValues]


class Questions:
    def __init__(self, allowance: Allowance) -> None:
        self.terms = Terms()
        self.allowance = allowance
        self.effort = 0
        """For each question. At 0, Z3 is not asked."""
        self.gave_up = False
        """More effort might have given another answer."""
        self._answers: dict[tuple[_Method, Term], tuple[Values | NoValues, int]] = {}
        self._assumptions: dict[Term, Assumption] = {}

    def assuming(self, *conditions: Term) -> Assumption:
        condition = self.terms.all_of(conditions)
        if condition not in self._assumptions:
            self._assumptions[condition] = Assumption(self.terms, condition, self.allowance)
        return self._assumptions[condition]

    def ask_roughly(self, given: Term, condition: Term) -> Values | NoValues:
        """Values under which both hold, if products and bits behave as the integers' solver pleases."""
        both = self.terms.both(given, condition)
        if both == 0 or self.assuming(condition).contradictory:
            return NoValues.IMPOSSIBLE
        if both == 1:
            return {}
        formula = Formula(both)
        if guessed := guess(formula.nodes, self.allowance):
            return guessed
        if self.assuming(both).contradictory:
            return NoValues.IMPOSSIBLE
        return self._answer(solve_in_integers, formula)

    def ask(self, given: Term, condition: Term) -> Values | NoValues:
        """Values under which both hold."""
        gave_up, answer = self.gave_up, self.ask_roughly(given, condition)
        if answer is NoValues.IMPOSSIBLE or (both := self.terms.both(given, condition)) == 1:
            return answer
        formula = Formula(both)
        if not isinstance(answer, NoValues):
            if evaluate(formula.nodes, dict(answer))[both]:
                return answer
            if guessed := guess(formula.nodes, self.allowance, near=answer):
                return guessed
        self.gave_up = gave_up
        return self._answer(solve, formula)

    def impossible(self, given: Term, conditions: list[Term]) -> bool:
        """Is it shown that none of the conditions can hold together with `given`?"""
        rest = [each for each in dict.fromkeys(conditions) if not self.assuming(each).contradictory]
        gave_up, answer = self.gave_up, self.ask(given, self.terms.any_of(rest))
        if answer is NoValues.TOO_HARD and len(rest) > 1:
            self.gave_up = gave_up
            return all(self.ask(given, each) is NoValues.IMPOSSIBLE for each in rest)
        return answer is NoValues.IMPOSSIBLE

    def _answer(self, method: _Method, formula: Formula) -> Values | NoValues:
        key = (method, formula.nodes[-1])
        answer, effort = self._answers.get(key, (NoValues.TOO_HARD, 0))
        if answer is NoValues.TOO_HARD and effort < self.effort:
            answer = method(formula, self.effort, self.allowance)
            self.allowance.spend()  # or an answer that the allowance cut short would be kept
            self._answers[key] = answer, self.effort
        self.gave_up |= answer is NoValues.TOO_HARD
        return answer
