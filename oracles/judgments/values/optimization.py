"""The value optimization logic (Fig. 14.1): the output only replaces expressions by ones of equal value.

Entailment is decided by value numbering. γ maps each variable to a term over the unknowns (inputs,
replies and parameters), and γ ⇒ e ⊑ e' holds if both give the same, or if e is stuck. It learns from
a condition only that a constant one rules a branch out. Both programs must be renamed apart.
"""

from oracles.judgments.rejection import Rejection, place_of
from oracles.judgments.values.terms import Term, Terms
from semantics.annotations import Assertions
from semantics.expressions import format_expression
from semantics.il.program import Program
from semantics.il.syntax import Apply, Block, Call, Fun, If, Let, Return, Statement, expressions_of

_RULES = {Let: "LET", Call: "EXTERN", If: "IF", Apply: "APP", Return: "RETURN", Fun: "FUN"}


def check_value_optimization(
    before: Program, after: Program, assertions: Assertions, *, exact: bool = False
) -> None:
    """With `exact` the output must get stuck where the input does, which makes the two equivalent."""
    if moved := [name for name, here in before.locations.items() if after.locations.get(name) != here]:
        raise Rejection("VOPT-ENTRY", after, None, "the input {} is not where it was", moved)
    if before is not after or assertions:
        _Proof(before, after, assertions, exact).blocks(before.body, after.body)


def _frame(statement: Statement) -> object:
    """All of a statement that is not an expression."""
    if type(statement) is Let:
        return statement.name
    if type(statement) is Call:
        return statement.name, statement.extern, len(statement.args)
    if type(statement) is Apply:
        return statement.function, len(statement.args)
    return [(each.name, each.params) for each in statement.functions] if type(statement) is Fun else None


class _Gamma(dict[str, Term]):
    def __missing__(self, unknown: str) -> Term:
        self[unknown] = unknown
        return unknown


class _Proof:
    def __init__(self, before: Program, after: Program, assertions: Assertions, exact: bool) -> None:
        self._before, self._after, self._assertions, self._exact = before, after, assertions, exact
        self._gamma, self._terms = _Gamma(), Terms()

    def blocks(self, left: Block, right: Block) -> None:
        gamma, term_of, stuck = self._gamma, self._terms.of, self._terms.stuck
        for old, new in zip(left.statements, right.statements, strict=False):
            if old is not new and (type(old) is not type(new) or _frame(old) != _frame(new)):
                raise self._reject(
                    old, new, f"more than expressions differ from {place_of(self._before, old)}"
                )
            risks: list[Term] = []
            if type(old) is Let:
                terms = [term := term_of(old.value, gamma, risks.append)]
                gamma[old.name] = term
            else:
                terms = [term_of(expr, gamma, risks.append) for expr in expressions_of(old)]
            if risks and not stuck.isdisjoint(risks):
                self._unsatisfiable(old, new)
                return
            if old is not new:
                self._replacements(old, new, terms)
            if type(old) is Fun and type(new) is Fun:
                self._groups(old, new)
            elif type(old) is If and type(new) is If:
                if terms[0] != 0:
                    self.blocks(old.then, new.then)
                if terms[0] == 0 or type(terms[0]) is str:
                    self.blocks(old.otherwise, new.otherwise)
            elif type(old) is Apply and self._assertions:
                self._application(old, new, terms)

    def _reject(
        self, old: Statement, new: Statement, problem: str, variables: tuple[str, ...] = ()
    ) -> Rejection:
        return Rejection(f"VOPT-{_RULES[type(old)]}", self._after, new, problem, variables)

    def _unsatisfiable(self, old: Statement, new: Statement) -> None:
        """VOPT-UNSAT."""
        if self._exact:
            risks: list[Term] = []
            for expr in expressions_of(new):
                self._terms.of(expr, self._gamma, risks.append)
            if self._terms.stuck.isdisjoint(risks):
                raise self._reject(old, new, f"the input gets stuck at {place_of(self._before, old)}")

    def _replacements(self, old: Statement, new: Statement, terms: list[Term]) -> None:
        for original, replacement, term in zip(expressions_of(old), expressions_of(new), terms, strict=True):
            if original is not replacement and self._terms.of(replacement, self._gamma) != term:
                shown = f"{format_expression(replacement)} has the value of {format_expression(original)}"
                raise self._reject(old, new, f"nothing shows that {shown}", old.uses)

    def _groups(self, old: Fun, new: Fun) -> None:
        for first, second in zip(old.functions, new.functions, strict=True):
            assumed = self._assertions.get(first.name, {})
            if assumed is not None:
                if foreign := assumed.keys() - set(first.params):
                    raise self._reject(
                        old, new, "the assertion is about {}, which is no parameter", tuple(foreign)
                    )
                self._gamma.update(assumed)
                self.blocks(first.body, second.body)

    def _application(self, old: Apply, new: Statement, terms: list[Term]) -> None:
        assumed = self._assertions.get(old.function, {})
        if assumed is None:
            raise self._reject(old, new, f"this may run, but {old.function} is asserted never to be applied")
        for param, term in zip(self._before.flow.callee[old].params, terms, strict=True):
            if param in assumed and assumed[param] != term:
                raise self._reject(old, new, f"nothing shows that {{}} is {assumed[param]} here", (param,))
