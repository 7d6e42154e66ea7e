"""`cotrace phases` and `--version`."""

from argparse import Namespace

from cotrace.cli.output import SUCCESS, print_json, print_lines
from cotrace.reports.listing import phase_lines, phase_rows


def phases_command(arguments: Namespace) -> int:
    if arguments.json:
        print_json({"phases": phase_rows()})
    else:
        print_lines(phase_lines())
    return SUCCESS


def version_command(arguments: Namespace) -> int:
    from importlib.metadata import version

    print(f"cotrace {version('cotrace')}")
    return SUCCESS
