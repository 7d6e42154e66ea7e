"""What the output of a Bril pass must be before it is run: JSON, well-formed, and called as its input is."""

from decimal import Decimal

from oracles.failures import PhaseFailed
from semantics.bril.checking import first_problem
from semantics.bril.extensions import Unsupported
from semantics.bril.json_form import describe_problem, read_unchecked
from semantics.bril.syntax import BrilProgram, Instruction
from semantics.text.decoding import decode
from semantics.text.errors import InputError

_OUTPUT = "<output>"


class Invalid(Exception):
    def __init__(self, message: str, rule: str, program: BrilProgram) -> None:
        super().__init__(message)
        self.rule, self.program = rule, program


def read_output(output: bytes, before: BrilProgram) -> BrilProgram:
    """It is `before` itself if nothing has changed. Raises `PhaseFailed`, `Invalid` or `Unsupported`."""
    try:
        after = read_unchecked(decode(output, _OUTPUT), _OUTPUT)
    except Unsupported as error:
        raise Unsupported(f"cannot judge the pass: {error}") from None
    except InputError as error:
        raise PhaseFailed(f"the pass's output is not Bril's JSON: {error}", place="not Bril") from None
    after = _without_rounding(after, before)
    if problem := first_problem(after):
        raise Invalid(describe_problem(after, problem), problem.rule, after)
    if mismatch := why_not_called_alike(before, after):
        raise Invalid(mismatch, "main", after)
    return before if after.functions == before.functions else after.called_like(before)


def why_not_called_alike(source: BrilProgram, target: BrilProgram) -> str | None:
    if source.input_types == target.input_types:
        return None
    wanted, found = (", ".join(each.input_types) for each in (source, target))
    return f"@main must take ({wanted}) as before, not ({found})"


def _without_rounding(after: BrilProgram, before: BrilProgram) -> BrilProgram:
    """JavaScript prints a large number with 17 digits at most, which Bril's interpreter reads as before."""
    constants = before.constants
    exact = {int(Decimal(repr(float(each)))): each for each in constants if abs(each) > 2**53}
    for each in constants:
        exact.pop(each, None)
    if exact.keys().isdisjoint(after.constants):
        return after
    functions = [
        function._replace(
            code=tuple(
                line._replace(value=exact[line.value])
                if type(line) is Instruction and line.value in exact
                else line
                for line in function.code
            )
        )
        for function in after.functions
    ]
    return BrilProgram(tuple(functions))
