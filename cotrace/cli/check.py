"""`cotrace check` and `reduce`."""

from argparse import Namespace

from cotrace.checks.check import check_program
from cotrace.checks.findings import reproduction
from cotrace.checks.replay import NOTHING_RECORDED, Overrides, read_case
from cotrace.checks.saving import case_text, save
from cotrace.cli.run import given_inputs, warn_of_habits, warn_of_unknown
from cotrace.cli.verdicts import conclude, keeping_json_clean, proof_of
from cotrace.files import display_name, make_folder, require_distinct, write_whole
from cotrace.programs import checked_semantics
from cotrace.results import Report, combined
from cotrace.subjects.subject import Setup, Subject
from cotrace.subjects.table import from_flags, subject_for, unmet_need
from oracles.relations import Verdict
from oracles.running import Runner
from semantics.stages import Options
from semantics.text.errors import InputError


def check_command(arguments: Namespace) -> int:
    return conclude(_check_files(arguments, arguments.files), arguments)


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
    return conclude(report, arguments)


def _check_files(arguments: Namespace, files: list[str]) -> Report:
    """A file that cannot be read does not stop the others. A case is checked with what its header says."""
    options = Options(entry=arguments.entry or Options.entry)
    setup = Setup(options, arguments.witnesses, arguments.timeout, debug=arguments.debug)
    subject = subject_for(from_flags(vars(arguments)), setup)
    if arguments.out:
        make_folder(arguments.out)
    overrides = Overrides(
        arguments.k, arguments.spiller, arguments.fuel, checked_semantics(arguments.semantics)
    )
    reports = {}
    for file in files:
        try:
            reports[display_name(file)] = _check_file(arguments, file, subject, overrides)
        except InputError as error:
            reports[display_name(file)] = Report(Verdict.INCONCLUSIVE, errors=[str(error)])
    return combined(reports)


def _check_file(arguments: Namespace, file: str, subject: Subject, overrides: Overrides) -> Report:
    program, header = read_case(file, overrides.semantics)
    recorded, inputs = header or NOTHING_RECORDED, given_inputs(arguments, program)
    warn_of_habits(file, program)
    warn_of_unknown(inputs, [Runner(program)])
    subject = subject.as_recorded(recorded.needs)
    with keeping_json_clean(arguments):
        report = check_program(
            subject,
            program,
            overrides.options(subject.setup.options, recorded),
            overrides.fuel_for(recorded),
            arguments.reduce_seconds,
            inputs=inputs,
            replies=arguments.replies,
            first=header.stimulus if header else None,
            proof=proof_of(arguments),
        )
    if need := unmet_need(subject, recorded.needs):
        report.notes.append(f"to see what the case recorded, {need}")
    for finding in report.findings:
        report.notes.append(f"fails in {finding.phase}")
        if arguments.out:
            try:
                save(finding, arguments.out)
                finding.reproduce = reproduction(finding, subject)
            except InputError as error:
                report.errors.append(str(error))
    return report
