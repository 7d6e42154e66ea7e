"""The questions of the inductions on one pair of programs. They recur, so their answers are kept."""

from oracles.solver.allowance import Allowance
from oracles.solver.asking.guessing import guess
from oracles.solver.asking.queries import NoValues, solve, solve_in_integers
from oracles.solver.asking.smtlib import Formula
from oracles.solver.symbolic.assumptions import Assumption
from oracles.solver.symbolic.terms import Term, Terms
from oracles.solver.symbolic.unknowns import Values


class Questions:
    def __init__(self, allowance: Allowance) -> None:
        self.terms = Terms()
        self.allowance = allowance
        self.effort = 0
        """For each question."""
        self.gave_up = False
        """More effort might have given another answer."""
        self._answers: dict[Term, Values | NoValues] = {0: NoValues.IMPOSSIBLE, 1: {}}
        self._too_hard_at: dict[Term, int] = {}
        self._assumptions: dict[Term, Assumption] = {}

    def assuming(self, *conditions: Term) -> Assumption:
        condition = self.terms.all_of(conditions)
        if condition not in self._assumptions:
            self._assumptions[condition] = Assumption(self.terms, condition, self.allowance)
        return self._assumptions[condition]

    def any_of(self, conditions: list[Term]) -> Term:
        return self.terms.any_of(self._plausible(conditions))

    def ask(self, given: Term, condition: Term) -> Values | NoValues:
        """Values under which both hold."""
        both = self.terms.both(given, condition)
        if both not in self._answers and self._too_hard_at.get(both, 0) < self.effort:
            answer = self._answer(both)
            if answer is NoValues.TOO_HARD:
                self._too_hard_at[both] = self.effort
            else:
                self._answers[both] = answer
        self.gave_up |= both not in self._answers
        return self._answers.get(both, NoValues.TOO_HARD)

    def impossible(self, given: Term, conditions: list[Term]) -> bool:
        """Is it shown that none of the conditions can hold together with `given`?"""
        rest, gave_up = self._plausible(conditions), self.gave_up
        answer = self.ask(given, self.terms.any_of(rest))
        if answer is NoValues.TOO_HARD and len(rest) > 1:
            self.gave_up = gave_up
            return all(self.ask(given, each) is NoValues.IMPOSSIBLE for each in rest)
        return answer is NoValues.IMPOSSIBLE

    def _plausible(self, conditions: list[Term]) -> list[Term]:
        return [each for each in dict.fromkeys(conditions) if not self.assuming(each).contradictory]

    def _answer(self, condition: Term) -> Values | NoValues:
        formula = Formula(condition)
        if guessed := guess(formula.nodes, self.allowance):
            return guessed
        if self.assuming(condition).contradictory:
            return NoValues.IMPOSSIBLE
        answer = solve_in_integers(formula, self.effort // 4, self.allowance)
        return solve(formula, self.effort, self.allowance) if answer is NoValues.TOO_HARD else answer
