"""`cotrace replay`."""

from argparse import Namespace

from cotrace.checks.replay import replay
from cotrace.cli.verdicts import conclude, keeping_json_clean
from cotrace.files import make_folder
from cotrace.subjects.table import from_flags


def replay_command(arguments: Namespace) -> int:
    if arguments.out:
        make_folder(arguments.out)
    with keeping_json_clean(arguments):
        report = replay(
            arguments.paths,
            from_flags(vars(arguments)),
            k=arguments.k,
            spiller=arguments.spiller,
            fuel=arguments.fuel,
            semantics=arguments.semantics,
            witnesses=arguments.witnesses,
            timeout=arguments.timeout,
            debug=arguments.debug,
        )
    return conclude(report, arguments)
