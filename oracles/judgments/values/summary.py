"""All that a renamed-apart program does, without its variables: for each function, a list of steps.

A step is a call, a branch, an application or a return, with terms for operands. The unknowns are the
inputs, the replies and the parameters. They are named after where they arise, so that they mean the
same in two programs with the same steps. A parameter with an equation is no unknown: its function
assumes the equation, and each application has to establish it.
"""

from bisect import bisect_right
from collections.abc import Container, Mapping
from dataclasses import dataclass, field
from typing import TypeAlias

from oracles.judgments.values.terms import Term, Terms
from semantics.annotations import Equations
from semantics.expressions import Expr, format_expression, variables
from semantics.il.program import Program
from semantics.il.syntax import Apply, Block, Call, Function, If, Let, Statement

ENTRY = ""
"""Stands for the code outside all functions."""

Step: TypeAlias = tuple[type, str, tuple[str, ...], list[Term], list[Term]]
"""The kind of statement, the extern or function, its parameters, the operands, and the step's risks:
the operations since the step before that might be the first to get stuck."""


@dataclass(slots=True)
class Part:
    """A function's steps. A branch is followed by those of one side and then those of the other."""

    steps: list[Step] = field(default_factory=list)
    places: list[tuple[Statement, int]] = field(default_factory=list)
    """For each step, its statement and its time, which counts the steps of all parts."""
    applied: list[str] = field(default_factory=list)
    flaws: list[tuple[Statement | Function, str, str]] = field(default_factory=list)
    """Each is a place, a problem and a variable. They count only if the function can be reached."""


class Summary:
    def __init__(self, program: Program, terms: Terms, kept: Container[str], equations: Equations) -> None:
        """Only the `kept` functions get a part. Any other is followed from its one application."""
        self.terms, self._callees = terms, program.flow.callee
        self.parts: dict[str, Part] = {}
        self.gamma: dict[str, Term] = {here: f"<{name}>" for name, here in program.locations.items() if here}
        self.general = True
        """Whether it assumes no equation and has a part for each function, and so suits any comparison."""
        self._kept, self._equations = kept, equations
        self._followed: set[Function] = set()
        self._time = 0
        self._risks: list[Term] = []
        """Those of the next step."""
        self._passed: dict[Term, None] = {}
        """The risks on the way here, as a stack."""
        self._spans: dict[Term, list[int]] = {}
        """For a risk, the times at which it enters and leaves that stack, in turns."""
        self._visit(program.body, ENTRY, self.parts.setdefault(ENTRY, Part()), 0)

    def has_passed(self, risk: Term, time: int) -> bool:
        """Has every way to this step computed the term?"""
        return bisect_right(self._spans.get(risk, ()), time) % 2 == 1

    def _take(self, risk: Term) -> None:
        if risk not in self._passed:
            self._passed[risk] = None
            self._spans.setdefault(risk, []).append(self._time)
            self._risks.append(risk)

    def _visit(self, block: Block, owner: str, part: Part, passed_outside: int) -> None:
        gamma, term_of, take = self.gamma, self.terms.of, self._take
        while True:
            for binding in block.bindings:
                if type(binding) is Let:
                    gamma[binding.name] = term_of(binding.value, gamma, take)
                elif type(binding) is Call:
                    args = [term_of(arg, gamma, take) for arg in binding.args]
                    self._add(part, binding, binding.extern, (), args)
                    gamma[binding.name] = f"{owner}@{len(part.steps)}"
                else:
                    risks = self._risks
                    for function in binding.functions:
                        self._define(function)
                    self._risks = risks
            end = block.end
            if type(end) is not Apply:
                break
            args = [gamma[arg] if type(arg) is str else term_of(arg, gamma, take) for arg in end.args]
            callee = self._callees[end]
            if callee.name in self._kept or callee in self._followed:
                break
            self._followed.add(callee)
            gamma.update(zip(callee.params, args, strict=True))
            block = callee.body
        if type(end) is If:
            tested, negated = self.terms.test(term_of(end.condition, gamma, take))
            self._add(part, end, "", (), [tested])
            for branch in (end.otherwise, end.then) if negated else (end.then, end.otherwise):
                self._visit(branch, owner, part, len(self._passed))
        elif type(end) is Apply:
            self._add(part, end, callee.name, callee.params, args)
            self._apply(part, end, callee, args)
        else:
            self._add(part, end, "", (), [term_of(end.value, gamma, take)])
        while len(self._passed) > passed_outside:
            self._spans[self._passed.popitem()[0]].append(self._time)

    def _add(
        self, part: Part, statement: Statement, name: str, params: tuple[str, ...], operands: list[Term]
    ) -> None:
        part.steps.append((type(statement), name, params, operands, self._risks))
        part.places.append((statement, self._time))
        self._risks = []
        self._time += 1

    def _define(self, function: Function) -> None:
        name, gamma, passed_outside = function.name, self.gamma, len(self._passed)
        assumed = self._equations_of(function) if name in self._equations else {}
        if assumed or name not in self._kept:
            self.general = False
        if name not in self._kept:
            return
        part = self.parts[name] = Part()
        for param in function.params:
            if param not in assumed:
                gamma[param] = f"{name}:{param}"
        self._risks = []
        for param, expr in assumed.items():
            if all(map(gamma.__contains__, variables(expr))):
                gamma[param] = self.terms.of(expr, gamma, self._take)
            else:
                gamma[param] = f"{name}:{param}"
                part.flaws.append((function, "the equation for {} reads what is not in scope", param))
        self._risks = []  # the applications have taken those of the equations
        self._visit(function.body, name, part, passed_outside)

    def _equations_of(self, function: Function) -> Mapping[str, Expr]:
        params = set(function.params)
        return {param: expr for param, expr in self._equations[function.name].items() if param in params}

    def _apply(self, part: Part, application: Apply, callee: Function, args: list[Term]) -> None:
        if callee.name not in self._kept:
            problem = "the other program lacks {}, so it may be applied only once"
            part.flaws.append((application, problem, callee.name))
            return
        part.applied.append(callee.name)
        if callee.name in self._equations:
            given = dict(zip(callee.params, args, strict=True))
            for param, expr in self._equations_of(callee).items():
                known = {name: given.get(name, self.gamma.get(name, name)) for name in variables(expr)}
                if self.terms.of(expr, known) != given[param]:
                    problem = f"nothing shows that {{}} is {format_expression(expr)} here"
                    part.flaws.append((application, problem, param))
