"""`cotrace run`."""

import sys
from argparse import Namespace
from collections.abc import Iterable
from itertools import count

from cotrace.cli.output import FAILURE, SUCCESS, UNDECIDED, print_json, warn
from cotrace.files import display_name, read_program
from cotrace.programs import checked_semantics, stated_inputs, with_abi
from cotrace.settings import RUN_FUEL, checked_stimulus
from oracles.running import Runner
from semantics.languages import AnyProgram, Language, Source, language_of, warnings_of
from semantics.machine_code import MachineCode
from semantics.text.errors import InputError, one_line
from semantics.traces import Budget, Outcome, Step, Stimulus

_STATUS = {Outcome.RESULT: SUCCESS, Outcome.STUCK: FAILURE, Outcome.FAULT: FAILURE}


def given_inputs(arguments: Namespace, program: AnyProgram) -> dict[str, int]:
    inputs = {name: value for some in arguments.input for name, value in some.items()}
    for name, value in inputs.items() if language_of(program) is not Language.BRIL else ():
        if type(value) is bool:
            raise InputError(f"--input {name}: only Bril has `true` and `false`; write 1 or 0")
    return dict(checked_stimulus(inputs, None, program).inputs)


def warn_of_habits(file: str, program: AnyProgram) -> None:
    for warning in warnings_of(program):
        warn(f"warning: {one_line(display_name(file))}: {warning}")


def warn_of_unknown(inputs: Iterable[str], runners: Iterable[Runner]) -> None:
    unknown = set(inputs)
    for runner in runners if unknown else ():
        unknown -= unknown if runner.inputs is None else set(runner.inputs)
        if unknown and isinstance(runner.program, Source):
            unknown -= runner.program.variable_names()
    for name in sorted(unknown):
        warn(f"warning: the program never mentions {name}, so --input {name} does nothing")


def run_command(arguments: Namespace) -> int:
    program, recorded = read_program(arguments.file, checked_semantics(arguments.semantics))
    runner = Runner(with_abi(program, arguments.entry, dict(arguments.extern)))
    inputs = given_inputs(arguments, program)
    default = recorded.stimulus if recorded else Stimulus(stated_inputs(program))
    warn_of_habits(arguments.file, program)
    warn_of_unknown(inputs, [runner])
    if isinstance(program, MachineCode) and (
        missing := [each for each in runner.inputs or () if each not in inputs]
    ):
        warn(f"warning: {display_name(arguments.file)} gets 0 for {', '.join(missing)}; give --input")
    numbers = count(1)

    def show_step(step: Step) -> None:
        print(
            f"{next(numbers):>6}  {step.rule:<14} {step.text}",
            file=sys.stderr if arguments.json else sys.stdout,
        )

    stimulus = Stimulus({**default.inputs, **inputs}, arguments.replies or default.replies)
    budget = Budget(RUN_FUEL if arguments.fuel is None else arguments.fuel)
    trace = runner.run(stimulus, budget, observe=show_step if arguments.steps else None)
    if arguments.json:
        print_json(trace._asdict() | {"events": [event._asdict() for event in trace.events]})
    else:
        print("\n".join(trace.lines()))
    return _STATUS.get(trace.outcome, UNDECIDED)
