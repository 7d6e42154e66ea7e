"""A generated program with its stimuli, as a pure function of a string of choices."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from generators.building.constructs import write_program
from generators.building.draft import Draft
from generators.building.features import Feature
from generators.drawing.choices import Choices
from generators.trees.while_shapes import as_while
from semantics.abi import ARGUMENT_REGISTERS
from semantics.il.program import Program
from semantics.il.syntax import Semantics
from semantics.languages import SOURCE_LANGUAGES, Language, Source
from semantics.traces import Stimulus


@dataclass(frozen=True)
class Case:
    program: Source
    stimuli: tuple[Stimulus, ...]
    features: frozenset[str]
    """Those of `FEATURES` that occur in the program."""


def build_case(choices: bytes | Iterable[bytes], languages: Sequence[Language] = SOURCE_LANGUAGES) -> Case:
    decisions = Choices(choices)
    draft = Draft(decisions, decisions.pick(languages))
    body = write_program(draft)
    program: Source
    if draft.in_while:
        program = as_while(body)
    else:
        program = Program(body, Semantics.FUNCTIONAL if draft.functional else Semantics.IMPERATIVE)
    inputs = program.inputs
    if len(inputs) > len(ARGUMENT_REGISTERS):
        draft.note(Feature.MANY_INPUTS)
    if draft.rehearsal.got_stuck:
        draft.note(Feature.STUCK)
    stimuli = tuple([run.stimulus(inputs) for run in draft.rehearsal.runs])
    return Case(program, stimuli, frozenset([feature.value for feature in draft.features]))
