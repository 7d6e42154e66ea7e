"""`cotrace analyze`."""

from argparse import Namespace

from cotrace.cli.output import SUCCESS, print_json, print_lines
from cotrace.compilation import analyze
from cotrace.files import read_program
from cotrace.programs import checked_semantics
from cotrace.reports.listing import analysis_lines


def analyze_command(arguments: Namespace) -> int:
    analysis = analyze(
        read_program(arguments.file, checked_semantics(arguments.semantics), to_compile=True)[0]
    )
    if arguments.json:
        print_json(analysis.to_json())
    else:
        print_lines(analysis_lines(analysis, arguments.k))
    return SUCCESS
