"""Checks one program after every phase, and reduces it if it fails."""

from collections.abc import Mapping
from dataclasses import replace

from cotrace.examining.choosing import choose
from cotrace.examining.examiner import Examiner
from cotrace.examining.findings import minimize
from cotrace.examining.trial import Proof, Trial
from cotrace.results import Report
from cotrace.subjects.c_compiler import CCompiler
from oracles.relations import Verdict
from oracles.running import Runner
from oracles.solver.results import require_solver
from semantics.languages import Source
from semantics.stages import Options
from semantics.text.errors import InputError
from semantics.traces import Stimulus


def plural(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"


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
    whole = replace(Trial.of(program, chosen.finishing, fuel, options), proof=proof)
    partial = replace(
        whole, stimuli=chosen.unfinished, fuel=chosen.short_fuel, proof=None if whole.stimuli else proof
    )
    report = Report(Verdict.PASS if whole.stimuli else Verdict.INCONCLUSIVE)
    for trial in (whole, partial):
        if not trial.stimuli:
            continue
        examination = examiner.examine(trial)
        if examination.failure:
            return Report(Verdict.FAIL, [minimize(examiner, trial, examination, reduce_seconds)])
        runs = plural(len(trial.stimuli), "run")
        if trial is partial:
            report.notes.append(
                f"inconclusive on {runs}, where the source is out of fuel; the calls so far agree"
            )
        elif examination.doubts:
            report.verdict = Verdict.INCONCLUSIVE
            report.notes += [f"inconclusive: {doubt}" for doubt in dict.fromkeys(examination.doubts)]
        else:
            proved = "; every IL phase is proved" if proof else ""
            report.notes.append(f"{plural(len(examination.changed), 'phase')} passed on {runs}{proved}")
    return report
