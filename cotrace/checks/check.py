"""`check` and `reduce`: one program, checked after every phase, and reduced if it fails."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace

from cotrace.checks.evidence import weigh
from cotrace.checks.exploring import Exploration, Given, Run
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

_WORK = 40_000
"""Every phase repeats each run, so the short ones add up to no more steps than this."""
_CLIMB_FOR_EVERY_PHASE = 20_000
_UNFINISHED, _FUEL_OF_THE_UNFINISHED = 4, 10_000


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
    exploration = Exploration([Runner(program)], program.inputs, Given(inputs or {}, replies, first), fuel)
    exploration.explore(_WORK, _CLIMB_FOR_EVERY_PHASE if subject.is_ours else fuel)
    doubts = {run: "the source was cut off" for run in exploration.runs if run.is_open}
    results: list[Result] = []
    for checker, runs, its_fuel in _shares(subject, exploration.runs, fuel):
        task = Task.of(program, tuple(run.stimulus for run in runs), its_fuel, options)
        task = replace(task, proof=None if results else proof, may_be_slow=bool(proof))
        results.append(result := check_confirmed(checker, task))
        if result.failure:
            report = Report(Verdict.FAIL, [_finding(checker, task, result, reduce_seconds)])
            if proof:
                report.proved, report.unproved = [*result.proved], [*result.unproved, result.failure.phase]
            return report
        doubts = {runs[index]: doubt for index, doubt in result.doubts.items()} | doubts
    main = results[0]
    success = f"{plural(len(main.changed), 'phase')} passed"
    report = weigh(exploration, doubts, success, needs_every_branch=not subject.is_ours)
    report.errors = sorted({error for result in results for error in result.errors})
    if main.unproved or report.errors:
        report.verdict = Verdict.INCONCLUSIVE
    if proof:
        report.proved, report.unproved = [*main.proved], [*main.unproved]
        report.notes += _notes_on_proofs(main)
    return report


def _shares(subject: Subject, runs: list[Run], fuel: int) -> Iterator[tuple[Subject, list[Run], int]]:
    """Who checks which runs, with what fuel. The long ones are for what is under test alone."""
    ended = [run for run in runs if not run.is_open]
    shortest = min([run.steps for run in ended], default=0)
    long = [run for run in ended if run.steps > _CLIMB_FOR_EVERY_PHASE + 3 * shortest and not subject.is_ours]
    if ended:
        yield subject, [run for run in ended if run not in long], fuel
    if long:
        yield subject.with_setup(all_phases=False), long, fuel
    # Of these, only the calls that both sides reach can be compared.
    if unfinished := sorted([run for run in runs if run.is_open], key=lambda run: not run.traces[0].events):
        yield subject, unfinished[:_UNFINISHED], min(fuel, _FUEL_OF_THE_UNFINISHED * (1 if ended else 10))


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
    unattended = subject.with_setup(debug=False)
    reduced, result = Reduction(unattended, reduce_seconds, keep_language=True).run(task, result)
    if subject.setup.debug and reduced.text != task.text:
        check_afresh(subject, reduced)
    return describe(subject, reduced, result)
