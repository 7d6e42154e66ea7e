"""Runs one program on all inputs and replies at once, and records what it does after each number of calls.

Paths that reach a block after the same number of calls are merged. So reply number n is one unknown, the
same in both programs, and a row of diamonds costs polynomial time even if their arms make calls.

A path that may get stuck is noted and goes on regardless: what it does from then on is void. That keeps
path conditions equal between two programs that differ only in a dead division.
"""

from collections import Counter, defaultdict
from contextlib import suppress
from dataclasses import dataclass, field
from typing import NamedTuple

from oracles.solver.allowance import Allowance
from oracles.solver.loops import Loop, Schedule, schedule
from oracles.solver.lowering import imperative
from oracles.solver.paths import Arrival, Path, merge
from oracles.solver.terms import Term, Terms
from oracles.solver.unknowns import input_name, reply_name
from semantics.expressions import Binary, Expr, Unary
from semantics.il.inputs import read_before_assigned
from semantics.il.syntax import Apply, Block, Call, If, Let, Return
from semantics.languages import Source
from semantics.values import Stuck

DECIDED_STATEMENTS = 8192
"""For each round of the bound, a loop may run this many statements in rounds that no path leaves it in."""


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


class Graph:
    """What every unrolling of one program needs to know of it."""

    def __init__(self, program: Source, allowance: Allowance) -> None:
        self.program = imperative(program)
        self.schedule = schedule(self.program.flow, allowance)
        self.live = {block: sorted(names) for block, names in read_before_assigned(self.program.flow).items()}


@dataclass(slots=True)
class _State:
    path: Path
    calls: int
    environment: dict[str, tuple[Term, Term]]
    """Each variable's value, and a term that is 1 where it has none."""


_UNDEFINED = (0, 1)


class Unrolling:
    def __init__(self, graph: Graph, terms: Terms, bound: int, allowance: Allowance) -> None:
        self.turns: dict[int, Turn] = defaultdict(Turn)
        self.statements = 0
        """How many were run: no path is longer."""
        self._graph = graph
        self._terms = terms
        self._bound = bound
        self._allowance = allowance
        self._arrivals: dict[Block, dict[int, list[Arrival]]] = defaultdict(lambda: defaultdict(list))
        self._waiting = 0
        self._decided: Counter[Loop] = Counter()
        start = _State(Path(), 0, {})
        for name, here in graph.program.locations.items():
            if here:
                start.environment[here] = (terms.unknown(input_name(name)), 0)
        self._jump(graph.program.body, start, start.path)
        self._run(graph.schedule)

    def _run(self, parts: Schedule) -> None:
        for part in parts:
            if isinstance(part, Loop):
                self._run_loop(part)
            else:
                self._run_block(part)

    def _run_loop(self, loop: Loop) -> None:
        rounds = 0
        entered: dict[int, Arrival] = {}
        while rounds <= self._bound:
            before, statements = self._waiting_at(loop.head), self.statements
            elsewhere = self._waiting - len(before)
            entered = self._run_block(loop.head)
            self._run(loop.body)
            after = self._waiting_at(loop.head)
            if not after:
                return
            # A round is free if all paths came back, unless they have made no progress.
            if self._waiting - len(after) <= elsewhere and after != before:
                self._decided[loop] += self.statements - statements
                if self._decided[loop] <= DECIDED_STATEMENTS * self._bound:
                    continue
            rounds += 1
        for calls, (path, values) in self._take(loop.head).items():
            self.turns[calls].cut.append(path.condition)
            if calls in entered:
                unchanged = self._terms.all_equal(values, entered[calls].values)
                self.turns[calls].stalled.append(self._terms.both(path.condition, unchanged))

    def _waiting_at(self, block: Block) -> list[tuple[Term, ...]]:
        return [arrival.values for group in self._arrivals.get(block, {}).values() for arrival in group]

    def _jump(self, block: Block, state: _State, path: Path) -> None:
        values = [
            part for name in self._graph.live[block] for part in state.environment.get(name, _UNDEFINED)
        ]
        self._arrivals[block][state.calls].append(Arrival(path, tuple(values)))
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
        for calls, (path, values) in entered.items():
            pairs = zip(values[::2], values[1::2], strict=True)
            state = _State(path, calls, dict(zip(self._graph.live[block], pairs, strict=True)))
            self.statements += len(block.bindings) + 1
            with suppress(Stuck):
                self._run_statements(block, state)
        return entered

    def _run_statements(self, block: Block, state: _State) -> None:
        terms = self._terms
        for statement in block.statements:
            self._allowance.spend()
            match statement:
                case Let(name, value):
                    state.environment[name] = (self._evaluate(value, state), 0)
                case Call(name, extern, args):
                    self._act(Action(extern, len(args)), args, state)
                    state.environment[name] = (terms.unknown(reply_name(state.calls)), 0)
                    state.calls += 1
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
        value, undefined = state.environment.get(expr, _UNDEFINED)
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
