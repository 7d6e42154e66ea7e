"""How the commands that give a verdict end: with a report, a page and an exit status."""

import os
import sys
from argparse import Namespace
from contextlib import AbstractContextManager, nullcontext, redirect_stdout

from cotrace.cli.output import BAD_INPUT, FAILURE, SUCCESS, UNDECIDED, print_json, print_lines, warn
from cotrace.files import write_whole
from cotrace.reports.summary import report_lines
from cotrace.results import Campaign, Report
from cotrace.settings import Proof
from oracles.relations import Verdict
from semantics.text.errors import InputError

STATUS = {
    Verdict.PASS: SUCCESS,
    Verdict.PROVED: SUCCESS,
    Verdict.FAIL: FAILURE,
    Verdict.INCONCLUSIVE: UNDECIDED,
}


def proof_of(arguments: Namespace) -> Proof | None:
    return Proof(arguments.bound, arguments.prove_seconds) if arguments.prove else None


def keeping_json_clean(arguments: Namespace) -> AbstractContextManager[object]:
    """Under `--debug` the pass prints in this process."""
    return redirect_stdout(sys.stderr) if arguments.json else nullcontext()


def write_html(campaign: Campaign, folder: str) -> None:
    from cotrace.reports.html import render_html

    path = os.path.join(folder, "report.html")
    try:
        write_whole(path, render_html(campaign))
        warn(f"the report is in {path}")
    except InputError as error:
        warn(str(error))


def conclude(report: Report, arguments: Namespace) -> int:
    for error in report.errors:
        warn(error)
    if getattr(arguments, "out", None):
        write_html(Campaign(seed=0, findings=report.findings, notes=report.notes), arguments.out)
    if arguments.json:
        print_json(report.to_json())
    elif report.findings or report.notes:
        print_lines(report_lines(report))
    return BAD_INPUT if report.errors and not report.findings else STATUS[report.verdict]
