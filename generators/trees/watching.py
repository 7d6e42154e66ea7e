"""A run of a program in any language, seen statement by statement with the values at each."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple, TypeAlias, TypeVar

from semantics.expressions import Binary, Expr
from semantics.il import syntax as il
from semantics.il.program import Program
from semantics.il.system import ILSystem
from semantics.languages import Interpreted
from semantics.linear import syntax as linear
from semantics.linear.system import LinearSystem
from semantics.systems import External, Silent, System
from semantics.traces import Stimulus
from semantics.values import Stuck
from semantics.while_ import syntax as while_
from semantics.while_.system import WhileSystem

State = TypeVar("State")
AnyStatement: TypeAlias = il.Statement | while_.Statement | linear.Instruction


class Visit(NamedTuple):
    """A statement that is about to run."""

    statement: AnyStatement
    environment: Mapping[str, int]
    calls: int
    """How many calls came before."""


def expressions_of(statement: AnyStatement) -> tuple[Expr, ...]:
    if isinstance(statement, il.Statement):
        return il.expressions_of(statement)
    if isinstance(statement, while_.Statement):
        return while_.expressions_of(statement)
    if type(statement) is linear.Cond:
        return (Binary("=" if statement.op == "!=" else statement.op, statement.left, statement.right),)
    return (statement.value,) if type(statement) is linear.Op else ()


def expressions_in(program: Interpreted) -> Iterator[Expr]:
    for statement in program.code if isinstance(program, linear.LinearProgram) else program.statements():
        yield from expressions_of(statement)


def visits(program: Interpreted, stimulus: Stimulus, steps: int) -> Iterator[Visit]:
    """The first `steps` steps, with the one that gets stuck."""
    if isinstance(program, Program):
        for term, calls in _states(ILSystem(program), stimulus, steps):
            yield Visit(term.statement, term.environment, calls)
    elif isinstance(program, while_.WhileProgram):
        for (pending, environment), calls in _states(WhileSystem(program), stimulus, steps):
            if pending:
                yield Visit(pending.first, environment, calls)
    else:
        for (counter, locations), calls in _states(LinearSystem(program), stimulus, steps):
            if counter < len(program.code):
                yield Visit(program.code[counter], locations, calls)


def _states(system: System[State], stimulus: Stimulus, steps: int) -> Iterator[tuple[State, int]]:
    state, calls = system.start(stimulus.inputs), 0
    for _ in range(steps):
        yield state, calls
        try:
            transition = system.step(state)
        except Stuck:
            return
        if isinstance(transition, Silent):
            state = transition.state
        elif isinstance(transition, External):
            state = transition.resume(stimulus.reply(calls))
            calls += 1
        else:
            return
