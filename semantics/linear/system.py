"""The small-step semantics of Linear (§16.3)."""

from collections.abc import Mapping
from typing import NamedTuple

from rpds import HashTrieMap

from semantics.abi import CALLER_SAVED, RESULT_REGISTER
from semantics.expressions import evaluate
from semantics.linear.printer import describe
from semantics.linear.syntax import (
    OUTGOING,
    Call,
    Cond,
    GetStack,
    Goto,
    Label,
    LinearProgram,
    Op,
    Return,
    SetStack,
    argument_locations,
)
from semantics.systems import Environment, External, Final, Silent, Transition
from semantics.values import BINARY, Stuck

RAN_OFF_THE_END = "the code ends without `return`"
TESTS = BINARY | {"!=": lambda left, right: int(left != right)}


class Configuration(NamedTuple):
    counter: int
    locations: Environment
    """Registers and stack slots together, as CompCert's `rs`."""


def initial_locations(program: LinearProgram, inputs: Mapping[str, int]) -> dict[str, int]:
    return {here: inputs[name] for name, here in program.locations.items() if name in inputs}


class LinearSystem:
    def __init__(self, program: LinearProgram) -> None:
        self._program = program

    def start(self, inputs: Mapping[str, int]) -> Configuration:
        return Configuration(0, HashTrieMap(initial_locations(self._program, inputs)))

    def step(self, state: Configuration) -> Transition[Configuration]:
        counter, locations = state
        code, labels = self._program.code, self._program.labels
        if counter == len(code):
            raise Stuck(RAN_OFF_THE_END)

        def write(location: str, value: int) -> Configuration:
            return Configuration(counter + 1, locations.insert(location, value))

        match code[counter]:
            case Op(target, value):
                return Silent("LIN-OP", write(target, evaluate(value, locations)))
            case GetStack(target, slot):
                return Silent("LIN-GETSTACK", write(target, evaluate(slot, locations)))
            case SetStack(slot, source):
                return Silent("LIN-SETSTACK", write(slot, evaluate(source, locations)))
            case Label():
                return Silent("LIN-LABEL", Configuration(counter + 1, locations))
            case Goto(label):
                return Silent("LIN-GOTO", Configuration(labels[label], locations))
            case Cond(op, left, right, label):
                holds = TESTS[op](evaluate(left, locations), evaluate(right, locations))
                return Silent("LIN-COND", Configuration(labels[label] if holds else counter + 1, locations))
            case Call(extern, count):
                passed = argument_locations(count, OUTGOING)
                values = tuple([evaluate(location, locations) for location in passed])
                for location in CALLER_SAVED + passed:
                    locations = locations.discard(location)
                return External("LIN-CALL", extern, values, lambda reply: write(RESULT_REGISTER, reply))
            case Return():
                return Final("LIN-RETURN", evaluate(RESULT_REGISTER, locations))

    def describe(self, state: Configuration) -> str:
        return describe(self._program.code[state.counter])
