"""Several passes as one."""

from collections.abc import Callable

from cotrace.subjects.il_pass.trees import Malformed, copy_term
from semantics.il.parser import parse_il
from semantics.il.program import Program
from semantics.il.syntax import Block


def chain(*passes: Callable[[Program], Program | Block | str]) -> Callable[[Program], Program]:
    """A pass that runs these in turn. Each gets a `Program` of its own, whatever the one before returned."""

    def chained(program: Program) -> Program:
        for each in passes:
            output = each(program)
            output = parse_il(output).body if isinstance(output, str) else output
            try:
                body = copy_term(output.body if isinstance(output, Program) else output)
            except Malformed as problem:
                raise TypeError(
                    f"the result of {getattr(each, '__name__', each)} is not a program: {problem}"
                ) from None
            moved = isinstance(output, Program) and output.inputs == program.inputs and output.locations
            program = program.with_body(body, locations=moved or None)
        return program

    return chained
