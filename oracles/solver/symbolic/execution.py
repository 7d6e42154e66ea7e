"""Runs one program on all inputs and replies at once, and records what it does after each number of calls.

Paths that reach a block after the same number of calls are merged. So reply number n is one unknown, the
same in both programs, and a row of diamonds costs polynomial time even if their arms make calls.

A path that may get stuck is noted and goes on regardless: what it does from then on is void. That keeps
path conditions equal between two programs that differ only in a dead division.
"""

from collections import defaultdict
from contextlib import suppress
from dataclasses import dataclass, field
from typing import NamedTuple

from oracles.solver.allowance import Allowance
from oracles.solver.symbolic.graph import UNDEFINED, Graph
from oracles.solver.symbolic.paths import Arrival, Path, merge
from oracles.solver.symbolic.terms import Term, Terms
from oracles.solver.symbolic.unknowns import reply_name
from semantics.expressions import Binary, Expr, Unary
from semantics.il.syntax import Apply, Block, Call, If, Let, Return
from semantics.values import Stuck


class Action(NamedTuple):
    """A call of an extern with some number of arguments, or a return."""

    extern: str | None
    arity: int


RETURN = Action(None, 1)


@dataclass
class Turn:
    """What a program does after some number of calls. Being stuck, now or earlier, overrides the rest."""

    stuck: list[Term] = field(default_factory=list)
    cut: list[Term] = field(default_factory=list)
    """The paths that met the bound."""
    stalled: list[Term] = field(default_factory=list)
    """The part of `cut` in which the last round changed nothing."""
    actions: dict[Action, list[Arrival]] = field(default_factory=lambda: defaultdict(list))


@dataclass(slots=True)
class _State:
    path: Path
    calls: int
    environment: dict[str, tuple[Term, Term]]
    """Each variable's value, and a term that is 1 where it has none."""


class Execution:
    """The rules for one block. A subclass decides which blocks run, and how often."""

    def __init__(self, graph: Graph, terms: Terms, allowance: Allowance, prefix: str = "") -> None:
        """The names of the replies start with `prefix`."""
        self.turns: dict[int, Turn] = defaultdict(Turn)
        self.statements = 0
        """How many were run: no path is longer."""
        self._graph = graph
        self._terms = terms
        self._allowance = allowance
        self._prefix = prefix
        self._arrivals: dict[Block, dict[int, list[Arrival]]] = defaultdict(lambda: defaultdict(list))
        self._waiting = 0

    def _jump(self, block: Block, state: _State, path: Path) -> None:
        values = [part for name in self._graph.live[block] for part in state.environment.get(name, UNDEFINED)]
        self._arrive(block, state.calls, Arrival(path, tuple(values)))

    def _arrive(self, block: Block, calls: int, arrival: Arrival) -> None:
        self._arrivals[block][calls].append(arrival)
        self._waiting += 1

    def _take(self, block: Block) -> dict[int, Arrival]:
        """Removes what waits at `block`, and gives one arrival for each number of calls."""
        merged = {}
        for calls, group in sorted(self._arrivals.pop(block, {}).items()):
            self._allowance.spend()
            self._waiting -= len(group)
            merged[calls] = merge(self._terms, group)
        return merged

    def _run_block(self, block: Block) -> dict[int, Arrival]:
        entered = self._take(block)
        for calls, arrival in entered.items():
            self._run_from(block, calls, arrival)
        return entered

    def _run_from(self, block: Block, calls: int, arrival: Arrival) -> None:
        pairs = zip(arrival.values[::2], arrival.values[1::2], strict=True)
        state = _State(arrival.path, calls, dict(zip(self._graph.live[block], pairs, strict=True)))
        self.statements += len(block.bindings) + 1
        with suppress(Stuck):
            self._run_statements(block, state)

    def _run_statements(self, block: Block, state: _State) -> None:
        terms = self._terms
        for statement in block.statements:
            self._allowance.spend()
            match statement:
                case Let(name, value):
                    state.environment[name] = (self._evaluate(value, state), 0)
                case Call(name, extern, args):
                    self._act(Action(extern, len(args)), args, state)
                    state.environment[name] = (terms.unknown(self._prefix + reply_name(state.calls)), 0)
                    state.calls += 1
                    if rest := self._graph.after.get(statement):
                        self._jump(rest, state, state.path)
                        return
                case If(condition, then, otherwise):
                    holds = state.path.decide(terms, terms.truth(self._evaluate(condition, state)))
                    for branch, decision in ((then, holds), (otherwise, terms.negation(holds))):
                        if decision != 0:
                            self._jump(branch, state, state.path.assuming(terms, decision))
                case Apply(_, args):
                    callee = self._graph.program.flow.callee.get(statement)
                    if callee is None:
                        self._stuck_if(1, state)
                    else:
                        values = [(self._evaluate(arg, state), 0) for arg in args]
                        state.environment.update(reversed(list(zip(callee.params, values, strict=True))))
                        self._jump(callee.body, state, state.path)
                case Return(value):
                    self._act(RETURN, (value,), state)

    def _act(self, action: Action, args: tuple[Expr, ...], state: _State) -> None:
        values = tuple([self._evaluate(arg, state) for arg in args])
        self.turns[state.calls].actions[action].append(Arrival(state.path, values))

    def _evaluate(self, expr: Expr, state: _State) -> Term:
        if type(expr) is Binary:
            left, right = self._evaluate(expr.left, state), self._evaluate(expr.right, state)
            if (fails := self._terms.fails(expr.op, left, right)) != 0:
                self._stuck_if(fails, state)
            return self._terms.binary(expr.op, left, right)
        if type(expr) is Unary:
            return self._terms.unary(expr.op, self._evaluate(expr.operand, state))
        if isinstance(expr, int):
            return expr
        value, undefined = state.environment.get(expr, UNDEFINED)
        if undefined != 0:
            self._stuck_if(self._terms.truth(undefined), state)
        return value

    def _stuck_if(self, condition: Term, state: _State) -> None:
        """Raises `Stuck` if the whole path is."""
        condition = state.path.decide(self._terms, condition)
        if condition != 0:
            self.turns[state.calls].stuck.append(self._terms.both(state.path.condition, condition))
        if condition == 1:
            raise Stuck
