"""A program with its stimulus, as the reductions see it: as IL, with a record of its run."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping, Sequence
from functools import cached_property

from generators.reduction.dead_code import dead_code
from generators.reduction.editing import Edit, edited
from generators.reduction.numbers import complexity
from generators.trees.subexpressions import subexpressions
from generators.trees.watching import Visit, expressions_in, visits
from generators.trees.while_shapes import as_term, as_while
from semantics.expressions import Expr, evaluate
from semantics.il.flow import Flow
from semantics.il.program import Program
from semantics.il.rewriting import FreshNames
from semantics.il.syntax import Block, Call, If, Let, Semantics, Statement
from semantics.languages import Language, Source, language_of, run_fast
from semantics.traces import Budget, Outcome, Stimulus
from semantics.values import Stuck
from semantics.while_.syntax import WhileProgram


class Candidate:
    def __init__(self, source: Source, stimulus: Stimulus) -> None:
        self.source = source
        self.stimulus = stimulus
        self.language = language_of(source)

    @cached_property
    def program(self) -> Program:
        return self.source if isinstance(self.source, Program) else Program(as_term(self.source))

    @cached_property
    def statements(self) -> list[Statement]:
        return list(self.program.statements())

    @cached_property
    def branches(self) -> list[If]:
        return [statement for statement in self.statements if type(statement) is If]

    @cached_property
    def bindings_of(self) -> Counter[str]:
        """How often each variable gets a value: as an input, as a parameter or from a statement."""
        names = [each.name for each in self.statements if isinstance(each, Let | Call)]
        params = [param for function in self.program.flow.functions for param in function.params]
        return Counter((*self.source.inputs, *names, *params))

    @cached_property
    def measure(self) -> tuple[int, ...]:
        """Smaller is better. Every reduction lowers it, which is why the search ends."""
        parts = subexpressions(*expressions_in(self.source))
        numbers = [part for part in parts if type(part) is int]
        functions = self.source.flow.functions if isinstance(self.source, Program) else []
        return (
            self.source.size,
            len(parts) + len(functions) + sum([len(function.params) for function in functions]),
            len(parts) - len(numbers),
            self.bindings_of.total() - len(self.bindings_of),
            len(self.stimulus.replies),
            sum(map(complexity, (*numbers, *self.stimulus.inputs.values(), *self.stimulus.replies))),
            self.language is Language.IL_F,
        )

    @cached_property
    def _fuel(self) -> int:
        return 2_000 + 4 * self.source.size

    @cached_property
    def ends(self) -> bool:
        return run_fast(self.source, self.stimulus, Budget(self._fuel)).outcome is not Outcome.OUT_OF_FUEL

    @cached_property
    def path(self) -> list[Visit]:
        return list(visits(self.program, self.stimulus, self._fuel))

    @cached_property
    def first_visits(self) -> dict[Statement, int]:
        """The statements that run, in order, each with its first position in `path`."""
        positions: dict[Statement, int] = {}
        for position, visit in enumerate(self.path):
            assert isinstance(visit.statement, Statement)
            positions.setdefault(visit.statement, position)
        return positions

    def value_at(self, statement: Statement, expr: Expr) -> int:
        """What `expr` is when the run first gets to the statement; 0 if it is nothing."""
        try:
            return evaluate(expr, self.path[self.first_visits[statement]].environment)
        except (KeyError, Stuck):
            return 0

    def value_bound(self, binding: Let | Call) -> int:
        if type(binding) is Let:
            return self.value_at(binding, binding.value)
        position = self.first_visits.get(binding)
        return 0 if position is None else self.stimulus.reply(self.path[position].calls)

    def fresh_names(self) -> FreshNames:
        return FreshNames(self.program.variable_names())

    def edit(
        self, edit: Edit, values: Mapping[str, int] | None = None, replies: Sequence[int] | None = None
    ) -> Candidate:
        return self.with_term(edited(self.program.flow, edit), values, replies)

    def with_term(
        self,
        term: Block,
        values: Mapping[str, int] | None = None,
        replies: Sequence[int] | None = None,
        language: Language | None = None,
    ) -> Candidate:
        """The inputs of the new term take `values`, or else keep the values that they have."""
        language, values = language or self.language, values or {}
        source: Source
        if language is Language.WHILE:
            source = _back_to_while(term)
        else:
            source = Program(
                term, Semantics.FUNCTIONAL if language is Language.IL_F else Semantics.IMPERATIVE
            )
        before = self.stimulus
        inputs = {name: values.get(name, before.inputs.get(name, 0)) for name in source.inputs}
        return Candidate(
            source, Stimulus(inputs, before.replies if replies is None else tuple(replies) or (0,))
        )

    @cached_property
    def dead_code(self) -> Edit | None:
        return dead_code(self.program.flow)

    def swept(self) -> Candidate:
        return self.edit(self.dead_code) if self.dead_code else self


def _back_to_while(term: Block) -> WhileProgram:
    """An edit can leave a join or a loop with one way into it, which is no shape of While."""
    flow = Flow(term)
    applications = Counter(flow.callee.values())
    inlined = {function for function in flow.functions if applications[function] < 2}
    return as_while(edited(flow, Edit(inlined=inlined)) if inlined else term)
