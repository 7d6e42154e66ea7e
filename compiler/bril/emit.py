"""A source program as Bril's `main`, which prints the arguments of each external call and then the result."""

from collections.abc import Callable
from typing import NamedTuple

from compiler.bril.code import Code, Module
from compiler.bril.from_il import survey_il, write_il
from compiler.bril.from_while import survey_while, write_while
from compiler.bril.variables import REPLIES, Variables
from compiler.bril.widening import widened
from compiler.middle.rename_apart import renamed_apart
from semantics.bril.syntax import INT, MAIN, BrilProgram, typed
from semantics.il.program import Program
from semantics.il.syntax import Semantics
from semantics.languages import Source
from semantics.limits import deep_recursion
from semantics.traces import Stimulus


class Translation(NamedTuple):
    program: BrilProgram
    stimulus: Callable[[Stimulus], Stimulus]
    """The arguments of `main` that stand for a stimulus of the source."""


@deep_recursion()
def translate(source: Source, *, for_testing: bool = False) -> Translation:
    """`for_testing` gives up the source's meaning to ask more of a pass.

    Values near the edges of 32 bits move to those of 64 bits, and some operations are tried on constants too.
    """
    number: Callable[[int], int] = widened if for_testing else int
    if isinstance(source, Program):
        locations = {name: here for name, here in source.locations.items() if here}
        if source.semantics is Semantics.FUNCTIONAL:
            source = renamed_apart(source)  # which makes it coherent: it means the same as IL/I
        survey = survey_il(source)
    else:
        locations = {name: name for name in source.inputs}
        survey = survey_while(source)
    variables = Variables(survey, locations.values(), source.variable_names())
    code = Code(Module(variables, for_testing=for_testing))
    if isinstance(source, Program):
        write_il(code, source)
    else:
        write_while(code, source.body)
    params = variables.typed(locations.values()) + [(reply, INT) for reply in variables.replies.values()]
    program = BrilProgram((code.finished(MAIN, params), *code.module.functions.values()))

    def arguments(stimulus: Stimulus) -> Stimulus:
        # The last reply is the one that ends a loop, as a rule.
        replies = [stimulus.reply(index if index < REPLIES - 1 else -1) for index in variables.replies]
        values = [stimulus.inputs.get(name, 0) for name in locations] + replies
        numbers = map(typed, program.input_types, map(number, values))
        return Stimulus(dict(zip(program.inputs, numbers, strict=True)))

    return Translation(program, arguments)
