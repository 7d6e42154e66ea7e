"""`cotrace equiv`."""

from argparse import Namespace

from cotrace.checks.equiv import equiv
from cotrace.checks.findings import stimulus_flags
from cotrace.cli.run import given_inputs, warn_of_habits, warn_of_unknown
from cotrace.cli.verdicts import conclude, proof_of
from cotrace.files import read_program
from cotrace.programs import load
from cotrace.settings import CHECK_FUEL
from cotrace.shell import as_path, command_line
from oracles.running import Runner
from semantics.il.program import Program


def equiv_command(arguments: Namespace) -> int:
    files, externs = (arguments.source, arguments.target), dict(arguments.extern)
    readings = (arguments.semantics, arguments.target_semantics or arguments.semantics)
    source, target = (
        load(file, semantics=semantics, entry=arguments.entry, externs=externs)
        for file, semantics in zip(files, readings, strict=True)
    )
    inputs = given_inputs(arguments, source)
    for file, program in zip(files, (source, target), strict=True):
        if isinstance(program, Program) and program.flow.ill_formed and file != "-":
            read_program(file, to_compile=True)  # which raises, and says where
        warn_of_habits(file, program)
    warn_of_unknown(inputs, map(Runner, (source, target)))
    report = equiv(
        source,
        target,
        relation=arguments.relation,
        inputs=inputs,
        replies=arguments.replies,
        fuel=CHECK_FUEL if arguments.fuel is None else arguments.fuel,
        prove=proof_of(arguments) or False,
    )
    flags = [f"--extern={name}={count}" for name, count in externs.items()]
    for name in ("semantics", "target_semantics", "entry", "fuel", "relation"):
        if (value := getattr(arguments, name)) not in (None, "refinement"):
            flags.append(f"--{name.replace('_', '-')}={value}")
    for finding in report.findings:
        finding.reproduce = command_line(
            ["cotrace", "equiv", *map(as_path, files), *stimulus_flags(finding), *flags]
        )
    return conclude(report, arguments)
