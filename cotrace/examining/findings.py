"""From a failed trial to a finding: reduce it, describe it, and say how to see it again."""

import shlex
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace

from cotrace.examining.bench import WITNESSES, Examination, Probe
from cotrace.examining.examiner import Examiner
from cotrace.examining.trial import Setup, Trial
from cotrace.results import Finding
from cotrace.settings import TIMEOUT
from cotrace.subjects.c_compiler import CCompiler, bug_report
from cotrace.subjects.placement import comes_before, reaches
from cotrace.subjects.user_pass import Pass
from generators.reduction.reducer import reduce
from oracles.checking import Failure, Kind
from oracles.relations import first_difference
from oracles.running import fuel_for_reducing
from semantics.languages import Language, Source, language_of, run_fast
from semantics.text.errors import printable, shorten
from semantics.traces import Budget, Outcome, Stimulus

_LOW_BOUNDS = (2, 3, 4)
_MESSAGE_CHARACTERS = 2000
_CALLS_AFTER_THE_DIFFERENCE = 20


def minimize(
    examiner: Examiner,
    trial: Trial,
    examination: Examination,
    seconds: float,
    checkpoint: Callable[[], None] = lambda: None,
    *,
    keep_language: bool = False,
    keep_k: bool = True,
) -> Finding:
    """The smallest case found that fails in the same phase and way. Ctrl-C only cuts the search short."""
    failure, subject = examination.failure, examiner.setup.under_test
    assert failure
    probe = Probe(failure.phase, failure.kind)
    original, best, source = trial, trial, trial.program()
    fuel = fuel_for_reducing(run_fast(source, failure.stimulus, Budget(trial.fuel)).steps, trial.fuel)

    def fails_alike(outcome: Examination) -> bool:
        return bool(outcome.failure and Probe(outcome.failure.phase, outcome.failure.kind) == probe)

    def still_fails(program: Source, stimulus: Stimulus) -> bool:
        checkpoint()
        language = language_of(program)
        if (keep_language and language is not trial.language) or (
            isinstance(subject, Pass) and not reaches(language, subject)
        ):
            return False
        return fails_alike(examiner.examine(replace(trial.with_case(program, stimulus), fuel=fuel), probe))

    def remember(program: Source, stimulus: Stimulus) -> None:
        nonlocal best
        best = trial.with_case(program, stimulus)

    if seconds > 0:
        with suppress(KeyboardInterrupt):
            # What needs register pressure needs fewer statements with fewer registers.
            for k in () if keep_k or failure.kind is Kind.HANG else [k for k in _LOW_BOUNDS if k < trial.k]:
                if fails_alike(examiner.examine(lower := replace(trial, k=k), probe)):
                    best = trial = lower
                    break
            remember(*reduce(source, failure.stimulus, still_fails, seconds=seconds, on_progress=remember))
        if fails_alike(confirmed := examiner.examine(best)):
            return describe(examiner.setup, best, confirmed)
    finding = describe(examiner.setup, original, examination)
    if seconds > 0 and not fails_alike(examiner.examine(original)):
        finding.message += "\nChecked again on its own, this program does not fail, so it is not reduced."
    return finding


def describe(setup: Setup, trial: Trial, examination: Examination) -> Finding:
    failure, subject = examination.failure, setup.under_test
    assert failure
    finding = finding_of(failure, trial.language, trial.text, trial.statements, trial.fuel)
    finding.k, finding.spiller, finding.hints = trial.k, trial.spiller, dict(trial.hints)
    finding.stages = examination.stages
    if isinstance(subject, Pass) and not comes_before(failure.phase, subject):
        finding.needs = f"pass {subject.placement}"
    elif isinstance(subject, CCompiler):
        finding.needs = "cc"
        program = trial.program()
        expected = run_fast(program, failure.stimulus, Budget(trial.fuel))
        finding.attachments = bug_report(program, trial.options(setup).entry, failure.stimulus, expected)
        finding.attachments |= {".batch.c": examination.batch} if examination.batch else {}
    elif failure.phase == WITNESSES:
        finding.needs = WITNESSES
    finding.reproduce = reproduction(finding, setup)
    return finding


def finding_of(failure: Failure, language: Language, text: str, statements: int, fuel: int) -> Finding:
    message = shorten(printable(failure.message), _MESSAGE_CHARACTERS)
    inputs, replies = dict(failure.stimulus.inputs), list(failure.stimulus.replies)
    finding = Finding(
        failure.phase, str(failure.kind), message, str(language), text, statements, inputs, replies, fuel
    )
    if failure.traces:
        index = finding.first_difference = first_difference(*failure.traces)
        for trace, lines in zip(failure.traces, (finding.expected, finding.actual), strict=True):
            shown = trace.events[: index + _CALLS_AFTER_THE_DIFFERENCE]
            more = len(trace.events) - len(shown)
            lines += [*map(str, shown), *([f"({more:,} more calls)"] if more else [])]
            stopped = trace.outcome is Outcome.OUT_OF_FUEL and len(trace.events) > index
            lines.append("(not run further)" if stopped else trace.ending)
    return finding


def reproduction(finding: Finding, setup: Setup) -> str:
    flags = setup.under_test.flags() if setup.under_test else []
    flags += ["--witnesses"] if finding.phase == WITNESSES else []
    flags += [] if setup.timeout == TIMEOUT else ["--timeout", f"{setup.timeout:g}"]
    if finding.path:
        return shlex.join(["cotrace", "replay", finding.path, *flags])
    if not isinstance(setup.under_test, CCompiler):
        flags += ["-k", str(finding.k), *(["--spiller", finding.spiller] if finding.spiller else [])]
    lines = finding.program.splitlines()
    header = [line for line in lines if line.startswith("//")]
    body = " ".join(line.strip() for line in lines[len(header) :])
    printing = shlex.join(["printf", r"%s\n", *header, body])
    file = "finding.while" if finding.language == Language.WHILE else "-"
    checking = shlex.join(["cotrace", "check", file, *stimulus_flags(finding), *flags])
    return f"{printing} | {checking}" if file == "-" else f"{printing} > {file} && {checking}"


def stimulus_flags(finding: Finding) -> list[str]:
    flags = [word for name, value in finding.inputs.items() for word in ("--input", f"{name}={value}")]
    return [*flags, "--replies=" + ",".join(map(str, finding.replies))]
