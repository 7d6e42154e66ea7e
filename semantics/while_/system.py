"""The small-step semantics of While (Fig. 7.2). LWHILE-LOOP includes the test that it unfolds to."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

from rpds import HashTrieMap

from semantics.expressions import evaluate
from semantics.systems import Environment, External, Final, Silent, Transition
from semantics.values import Stuck
from semantics.while_.printer import describe
from semantics.while_.syntax import Assign, Call, If, Return, Statement, Statements, While, WhileProgram

RAN_OFF_THE_END = "the program ends without `return`"


@dataclass(slots=True, eq=False)
class Pending:
    """The statements still to run, as a linked list."""

    first: Statement
    rest: Pending | None

    def __eq__(self, other: object) -> bool:
        # What follows a statement depends only on where it stands in the program.
        return isinstance(other, Pending) and self.first is other.first


def _prepend(statements: Statements, rest: Pending | None) -> Pending | None:
    for statement in reversed(statements):
        rest = Pending(statement, rest)
    return rest


class Configuration(NamedTuple):
    pending: Pending | None
    environment: Environment


class WhileSystem:
    def __init__(self, program: WhileProgram) -> None:
        self._program = program

    def start(self, inputs: Mapping[str, int]) -> Configuration:
        return Configuration(_prepend(self._program.body, None), HashTrieMap(inputs))

    def step(self, state: Configuration) -> Transition[Configuration]:
        pending, environment = state
        if pending is None:
            raise Stuck(RAN_OFF_THE_END)
        rest = pending.rest

        def assign(name: str, value: int) -> Configuration:
            return Configuration(rest, environment.insert(name, value))

        match pending.first:
            case Assign(name, value):
                return Silent("LWHILE-DEF", assign(name, evaluate(value, environment)))
            case Call(name, extern, args):
                values = tuple([evaluate(arg, environment) for arg in args])
                return External("LWHILE-CALL", extern, values, lambda reply: assign(name, reply))
            case If(condition, then, otherwise):
                branch = then if evaluate(condition, environment) else otherwise
                return Silent("LWHILE-COND", Configuration(_prepend(branch, rest), environment))
            case While(condition, body):
                unfolded = _prepend(body, pending) if evaluate(condition, environment) else rest
                return Silent("LWHILE-LOOP", Configuration(unfolded, environment))
            case Return(value):
                return Final("LWHILE-RETURN", evaluate(value, environment))

    def describe(self, state: Configuration) -> str:
        return describe(state.pending.first) if state.pending else ""
