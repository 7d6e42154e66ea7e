"""Checks one program after every phase, and reduces it if it fails."""

from collections.abc import Mapping
from dataclasses import replace

from cotrace.examining.choosing import choose, report_on_runs
from cotrace.examining.examiner import Examiner
from cotrace.examining.findings import minimize
from cotrace.examining.trial import Proof, Trial
from cotrace.reports.text import plural
from cotrace.results import Report
from cotrace.subjects.c_compiler import CCompiler
from oracles.relations import Verdict
from oracles.running import Runner
from oracles.solver.results import require_solver
from semantics.languages import Source
from semantics.stages import Options
from semantics.text.errors import InputError
from semantics.traces import Stimulus


def check_program(
    examiner: Examiner,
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
    if proof:
        require_solver()
        if isinstance(examiner.setup.under_test, CCompiler):
            raise InputError("the solver compares IL and While programs, so it cannot judge a C compiler")
    chosen = choose([Runner(program)], program.inputs, inputs, replies, fuel, first)
    whole = replace(Trial.of(program, tuple(chosen.finishing), fuel, options), proof=proof)
    partial = replace(
        whole,
        stimuli=tuple(chosen.unfinished),
        fuel=chosen.short_fuel,
        proof=None if whole.stimuli else proof,
    )
    examinations = []
    for trial in (whole, partial):
        if trial.stimuli:
            examinations.append(examination := examiner.examine(trial))
            if examination.failure:
                finding = minimize(examiner, trial, examination, reduce_seconds, keep_language=True)
                return Report(Verdict.FAIL, [finding])
    main = examinations[0]
    success = f"{plural(len(main.changed), 'phase')} passed"
    report = report_on_runs(success, chosen, main.doubts if whole.stimuli else [])
    if main.unproved:
        report.verdict = Verdict.INCONCLUSIVE
    if proof:
        report.notes += main.unproved or ["every IL phase is proved"]
    return report
