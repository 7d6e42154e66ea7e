"""`cotrace check`, `reduce`, `replay` and `equiv`."""

import os
import shlex
from argparse import Namespace

from cotrace.api.judging import equiv, replay
from cotrace.api.programs import checked_semantics, load
from cotrace.cli.output import BAD_INPUT, FAILURE, SUCCESS, UNDECIDED, print_json, print_lines, warn
from cotrace.cli.running import given_inputs, warn_of_unknown
from cotrace.examining.checks import check_program
from cotrace.examining.examiner import Examiner
from cotrace.examining.findings import reproduction, stimulus_flags
from cotrace.examining.replaying import NOTHING_RECORDED, Overrides, placed_as_recorded, read_case, unmet_need
from cotrace.examining.saving import case_text, save
from cotrace.examining.trial import Proof, Setup
from cotrace.files import display_name, make_folder, require_distinct, write_whole
from cotrace.reports.text import report_lines
from cotrace.results import Campaign, Report, combined
from cotrace.settings import CHECK_FUEL
from cotrace.subjects.c_compiler import CCompiler
from cotrace.subjects.user_pass import Pass
from oracles.relations import Verdict
from oracles.running import Runner
from semantics.stages import Options
from semantics.text.errors import InputError

STATUS = {
    Verdict.PASS: SUCCESS,
    Verdict.PROVED: SUCCESS,
    Verdict.FAIL: FAILURE,
    Verdict.INCONCLUSIVE: UNDECIDED,
}


def subject_of(arguments: Namespace) -> Pass | CCompiler | None:
    if sum(each is not None for each in (arguments.pass_file, arguments.pass_command, arguments.cc)) > 1:
        raise InputError("give only one of --pass, --pass-command and --cc")
    if arguments.pass_file is not None:
        return Pass.from_file(arguments.pass_file, after=arguments.after, replace=arguments.replace)
    if arguments.pass_command is not None:
        return Pass(command=arguments.pass_command, after=arguments.after, replace=arguments.replace)
    if arguments.after or arguments.replace:
        raise InputError("--after and --replace place your pass: give --pass or --pass-command too")
    return None if arguments.cc is None else CCompiler(arguments.cc)


def write_html(campaign: Campaign, folder: str) -> None:
    from cotrace.reports.html import render_html

    path = os.path.join(folder, "report.html")
    try:
        write_whole(path, render_html(campaign))
        warn(f"the report is in {path}")
    except InputError as error:
        warn(str(error))


def check_command(arguments: Namespace) -> int:
    return _conclude(_check_files(arguments, arguments.files), arguments)


def reduce_command(arguments: Namespace) -> int:
    if arguments.output:
        require_distinct(arguments.output, arguments.file)
    report = _check_files(arguments, [arguments.file])
    if not report.findings and not report.errors:
        report.notes.append("there is no failure to reduce")
    for finding in report.findings if arguments.output else ():
        try:
            write_whole(arguments.output, case_text(finding))
            finding.path = arguments.output
            report.notes.append(f"the reduced case is in {finding.path}")
        except InputError as error:
            report.errors.append(str(error))
    return _conclude(report, arguments)


def replay_command(arguments: Namespace) -> int:
    if arguments.out:
        make_folder(arguments.out)
    report = replay(
        arguments.paths,
        subject_of(arguments),
        k=arguments.k,
        spiller=arguments.spiller,
        fuel=arguments.fuel,
        semantics=arguments.semantics,
        witnesses=arguments.witnesses,
        timeout=arguments.timeout,
    )
    return _conclude(report, arguments)


def equiv_command(arguments: Namespace) -> int:
    files, externs = (arguments.source, arguments.target), dict(arguments.extern)
    readings = (arguments.semantics, arguments.target_semantics or arguments.semantics)
    source, target = (
        load(file, semantics=semantics, entry=arguments.entry, externs=externs)
        for file, semantics in zip(files, readings, strict=True)
    )
    inputs = given_inputs(arguments)
    warn_of_unknown(inputs, map(Runner, (source, target)))
    report = equiv(
        source,
        target,
        relation=arguments.relation,
        inputs=inputs,
        replies=arguments.replies,
        fuel=CHECK_FUEL if arguments.fuel is None else arguments.fuel,
        prove=_proof(arguments) or False,
    )
    flags = [f"--extern={name}={count}" for name, count in externs.items()]
    for name in ("semantics", "target_semantics", "entry", "fuel", "relation"):
        if (value := getattr(arguments, name)) not in (None, "refinement"):
            flags.append(f"--{name.replace('_', '-')}={value}")
    for finding in report.findings:
        finding.reproduce = shlex.join(["cotrace", "equiv", *files, *stimulus_flags(finding), *flags])
    return _conclude(report, arguments)


def _proof(arguments: Namespace) -> Proof | None:
    return Proof(arguments.bound, arguments.prove_seconds) if arguments.prove else None


def _check_files(arguments: Namespace, files: list[str]) -> Report:
    """A file that cannot be read does not stop the others. A case is checked with what its header says."""
    setup = Setup(
        subject_of(arguments),
        Options(entry=arguments.entry or Options.entry),
        arguments.witnesses,
        arguments.timeout,
    )
    setup.require_usable()
    if arguments.out:
        make_folder(arguments.out)
    overrides = Overrides(
        arguments.k, arguments.spiller, arguments.fuel, checked_semantics(arguments.semantics)
    )
    reports = {}
    for file in files:
        try:
            reports[display_name(file)] = _check_file(arguments, file, setup, overrides)
        except InputError as error:
            reports[display_name(file)] = Report(Verdict.INCONCLUSIVE, errors=[str(error)])
    return combined(reports)


def _check_file(arguments: Namespace, file: str, setup: Setup, overrides: Overrides) -> Report:
    program, header = read_case(file, overrides.semantics)
    recorded, inputs = header or NOTHING_RECORDED, given_inputs(arguments)
    warn_of_unknown(inputs, [Runner(program)])
    setup = placed_as_recorded(setup, recorded)
    with Examiner(setup) as examiner:
        report = check_program(
            examiner,
            program,
            overrides.options(setup.options, recorded),
            overrides.fuel_for(recorded),
            arguments.reduce_seconds,
            inputs=inputs,
            replies=arguments.replies,
            first=header.stimulus if header else None,
            proof=_proof(arguments),
        )
    if need := unmet_need(setup, recorded):
        report.notes.append(f"to see what the case recorded, {need}")
    for finding in report.findings:
        report.notes.append(f"fails in {finding.phase}")
        if arguments.out:
            try:
                save(finding, arguments.out)
                finding.reproduce = reproduction(finding, setup)
            except InputError as error:
                report.errors.append(str(error))
    return report


def _conclude(report: Report, arguments: Namespace) -> int:
    for error in report.errors:
        warn(error)
    if getattr(arguments, "out", None):
        write_html(Campaign(seed=0, findings=report.findings, notes=report.notes), arguments.out)
    if arguments.json:
        print_json(report.to_json())
    elif report.findings or report.notes:
        print_lines(report_lines(report))
    return BAD_INPUT if report.errors and not report.findings else STATUS[report.verdict]
