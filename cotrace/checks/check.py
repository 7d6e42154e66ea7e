"""`check` and `reduce`: one program, checked after every phase, and reduced if it fails."""

from collections.abc import Iterable, Mapping
from dataclasses import replace

from cotrace.checks.evidence import choose, report_on_runs
from cotrace.checks.findings import describe
from cotrace.checks.fresh import check_afresh, check_confirmed
from cotrace.checks.reduction import Reduction
from cotrace.keywords import with_flag_keywords
from cotrace.programs import checkable
from cotrace.reports.lines import plural
from cotrace.results import Finding, Report
from cotrace.settings import (
    CHECK_FUEL,
    REDUCE_SECONDS,
    TIMEOUT,
    Proof,
    checked_fuel,
    checked_stimulus,
    proof_of,
)
from cotrace.subjects.subject import Setup, Subject, UnderTest
from cotrace.subjects.table import subject_for
from cotrace.subjects.task import BY_A_VALIDATOR, Result, Task
from oracles.relations import Verdict
from oracles.running import Runner
from oracles.solver.results import require_solver
from semantics.languages import AnyProgram, Source, language_of
from semantics.limits import deep_recursion
from semantics.stages import Options
from semantics.text.errors import InputError
from semantics.traces import Stimulus


@with_flag_keywords
@deep_recursion()
def check(
    program: AnyProgram,
    under_test: UnderTest | None = None,
    *,
    options: Options | None = None,
    inputs: Mapping[str, int] | None = None,
    replies: Iterable[int] | None = None,
    fuel: int = CHECK_FUEL,
    prove: Proof | bool = False,
    witnesses: bool = False,
    timeout: float = TIMEOUT,
    reduce_seconds: float = REDUCE_SECONDS,
    debug: bool = False,
) -> Report:
    """Compiles the program and checks every phase. It chooses the inputs that are not given."""
    subject = subject_for(under_test, Setup(options or Options(), witnesses, timeout, debug=debug))
    given = checked_stimulus(inputs, replies, program)
    return check_program(
        subject,
        checkable(program),
        subject.setup.options,
        checked_fuel(fuel),
        reduce_seconds,
        inputs=given.inputs,
        replies=None if replies is None else given.replies,
        proof=proof_of(prove),
    )


@with_flag_keywords
def reduce(
    program: AnyProgram,
    under_test: UnderTest | None = None,
    *,
    options: Options | None = None,
    inputs: Mapping[str, int] | None = None,
    replies: Iterable[int] | None = None,
    seconds: float = 2 * REDUCE_SECONDS,
    fuel: int = CHECK_FUEL,
    prove: Proof | bool = False,
    witnesses: bool = False,
    timeout: float = TIMEOUT,
) -> Finding | None:
    """The smallest case found that fails as `program` does, or `None` if it does not fail."""
    report = check(
        program,
        under_test,
        options=options,
        inputs=inputs,
        replies=replies,
        fuel=fuel,
        prove=prove,
        witnesses=witnesses,
        timeout=timeout,
        reduce_seconds=seconds,
    )
    return report.findings[0] if report.findings else None


def check_program(
    subject: Subject,
    program: Source,
    options: Options,
    fuel: int,
    reduce_seconds: float,
    *,
    inputs: Mapping[str, int] | None = None,
    replies: tuple[int, ...] | None = None,
    first: Stimulus | None = None,
    proof: Proof | None = None,
) -> Report:
    if refusal := subject.refusal(language_of(program)):
        raise InputError(refusal)
    if proof:
        require_solver()
        if not subject.is_provable:
            raise InputError("the solver compares IL and While programs, so it cannot judge this subject")
    chosen = choose([Runner(program)], program.inputs, inputs, replies, fuel, first)
    whole = replace(Task.of(program, tuple(chosen.finishing), fuel, options), proof=proof)
    partial = replace(
        whole,
        stimuli=tuple(chosen.unfinished),
        fuel=chosen.short_fuel,
        proof=None if whole.stimuli else proof,
    )
    results = []
    for task in (whole, partial):
        if task.stimuli:
            results.append(result := check_confirmed(subject, task))
            if result.failure:
                report = Report(Verdict.FAIL, [_finding(subject, task, result, reduce_seconds)])
                if proof:
                    report.proved, report.unproved = (
                        [*result.proved],
                        [*result.unproved, result.failure.phase],
                    )
                return report
    main = results[0]
    success = f"{plural(len(main.changed), 'phase')} passed"
    report = report_on_runs(success, chosen, list(main.doubts.values()) if whole.stimuli else [])
    report.errors = sorted({error for result in results for error in result.errors})
    if main.unproved or report.errors:
        report.verdict = Verdict.INCONCLUSIVE
    if proof:
        report.proved, report.unproved = [*main.proved], [*main.unproved]
        report.notes += _notes_on_proofs(main)
    return report


def _notes_on_proofs(result: Result) -> list[str]:
    total = len(result.proved) + len(result.unproved)
    if not total:
        return ["no phase is proved"]
    decided = list(result.proved.values()).count(BY_A_VALIDATOR)
    return [
        *[f"{phase} is proved {means}" for phase, means in result.proved.items()],
        *[f"{phase} is not proved: {reason}" for phase, reason in result.unproved.items()],
        f"a validator decided {decided} of {plural(total, 'phase')}",
        *([] if result.unproved else ["every IL phase is proved"]),
    ]


def _finding(subject: Subject, task: Task, result: Result, reduce_seconds: float) -> Finding:
    unattended = type(subject)(subject.under_test, replace(subject.setup, debug=False))
    reduced, result = Reduction(unattended, reduce_seconds, keep_language=True).run(task, result)
    if subject.setup.debug and reduced.text != task.text:
        check_afresh(subject, reduced)
    return describe(subject, reduced, result)
