"""A generated program with its stimuli, as a pure function of its choices."""

from collections.abc import Sequence
from dataclasses import dataclass

from generators.building.constructs import write_program
from generators.building.draft import Draft
from generators.building.features import Feature
from generators.building.rehearsal import RUNS
from generators.drawing.choices import Choices
from generators.strategies.outline import Decisions, FromBytes
from generators.strategies.spelling import plain_program
from generators.trees.while_shapes import as_term, as_while
from semantics.abi import ALLOCATABLE, ARGUMENT_REGISTERS
from semantics.il.program import Program
from semantics.il.syntax import Call, Fun, If, Semantics
from semantics.languages import Language, Source, run_fast
from semantics.traces import Budget, Outcome, Stimulus
from semantics.values import Operators

_PLAIN_SHARE = 0.12
_PLAIN_FUEL = Budget(600)


@dataclass(frozen=True)
class Case:
    program: Source
    stimuli: tuple[Stimulus, ...]
    features: frozenset[str]
    """Those of `FEATURES` that occur in the program."""


def any_case(
    choices: Choices, languages: Sequence[Language], operators: Operators, *, huge: bool = False
) -> Case:
    """A campaign's mix."""
    language = choices.pick(languages)
    if (
        not huge
        and choices.chance(_PLAIN_SHARE)
        and (case := plain_case(FromBytes(choices), language, operators))
    ):
        return case
    return rehearsed_case(choices, language, operators, huge=huge)


def rehearsed_case(choices: Choices, language: Language, operators: Operators, *, huge: bool = False) -> Case:
    draft = Draft(choices, language, operators)
    body = write_program(draft, huge=huge)
    program: Source
    if draft.in_while:
        program = as_while(body)
    else:
        program = Program(body, Semantics.FUNCTIONAL if draft.functional else Semantics.IMPERATIVE)
        if draft.includes(Feature.HINTS, 1):
            program.hints = _hints(choices, sorted(program.variable_names()))
    inputs = program.inputs
    if len(inputs) > len(ARGUMENT_REGISTERS):
        draft.note(Feature.MANY_INPUTS)
    if draft.rehearsal.got_stuck:
        draft.note(Feature.STUCK)
    stimuli = tuple([run.stimulus(inputs) for run in draft.rehearsal.runs])
    return Case(program, stimuli, frozenset(map(str, draft.features)))


def _hints(choices: Choices, names: Sequence[str]) -> tuple[tuple[str, str], ...]:
    """About registers and slots, between any two variables: most could not safely be followed."""
    hints = {}
    for _ in range(choices.between(1, 12) if names else 0):
        first, second = choices.pick(names), choices.pick(names)
        if choices.chance(0.5):
            hints[first[0].upper() + first[1:]] = second[0].upper() + second[1:]
        else:
            hints[first] = choices.pick(ALLOCATABLE) if choices.chance(0.4) else second
    return tuple(hints.items())


def plain_case(decisions: Decisions, language: Language, operators: Operators) -> Case | None:
    """`None` if it is hard to find stimuli on which the program ends, or if it returns on none of them."""
    program = plain_program(decisions, language, operators)
    runs: list[tuple[Stimulus, Outcome]] = []
    for _ in range(RUNS + 2):
        inputs = {name: decisions.number() for name in program.inputs}
        stimulus = Stimulus(inputs, tuple([decisions.number() for _ in range(3)]))
        if (outcome := run_fast(program, stimulus, _PLAIN_FUEL).outcome) is not Outcome.OUT_OF_FUEL:
            runs.append((stimulus, outcome))
        if len(runs) == RUNS:
            stimuli, outcomes = zip(*runs, strict=True)
            return (
                Case(program, stimuli, _features(program, outcomes)) if Outcome.RESULT in outcomes else None
            )
    return None


def _features(program: Source, outcomes: Sequence[Outcome]) -> frozenset[str]:
    flow = (program if isinstance(program, Program) else Program(as_term(program))).flow
    bindings = [binding for block in flow.blocks for binding in block.bindings]
    facts = {
        Feature.PLAIN: True,
        Feature.BRANCH: any(type(block.end) is If for block in flow.blocks),
        Feature.CALL: any(type(each) is Call for each in bindings),
        Feature.LARGE_GROUP: any(type(each) is Fun and len(each.functions) > 2 for each in bindings),
        Feature.STUCK: Outcome.STUCK in outcomes,
        Feature.ENDLESS_LOOP: Outcome.DIVERGES in outcomes,
    }
    return frozenset([feature.value for feature, holds in facts.items() if holds])
