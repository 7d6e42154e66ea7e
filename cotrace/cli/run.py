"""`cotrace run`."""

import sys
from argparse import Namespace
from collections.abc import Iterable
from itertools import count

from cotrace.cli.output import FAILURE, SUCCESS, UNDECIDED, print_json, warn
from cotrace.files import display_name, read_program
from cotrace.programs import checked_semantics, with_abi
from cotrace.settings import RUN_FUEL
from oracles.running import Runner
from semantics.languages import Source
from semantics.machine_code import MachineCode
from semantics.traces import Budget, Outcome, Step, Stimulus

_STATUS = {Outcome.RESULT: SUCCESS, Outcome.STUCK: FAILURE, Outcome.FAULT: FAILURE}


def given_inputs(arguments: Namespace) -> dict[str, int]:
    return {name: value for some in arguments.input for name, value in some.items()}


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
    inputs, default = given_inputs(arguments), recorded.stimulus if recorded else Stimulus()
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
