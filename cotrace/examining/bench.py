"""Carries out trials. This is the part that runs in the child process and may die there."""

import gc
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import cache
from itertools import pairwise

from compiler.pipeline import phases_for
from cotrace.examining.trial import Proof, Setup, Trial
from cotrace.isolation import allow
from cotrace.subjects.c_compiler import CC, CCompiler, CompilerRunner
from cotrace.subjects.custom_phase import PassRunner
from cotrace.subjects.placement import CUSTOM, with_pass
from cotrace.subjects.user_pass import Pass
from oracles.checking import Checked, Checker, Failure, Kind
from oracles.relations import Verdict, compare
from oracles.running import Runner
from semantics.languages import AnyProgram, Language, Source, format_program, language_of, run_fast
from semantics.limits import deep_recursion
from semantics.machine_code import MachineCode
from semantics.stages import Phase, Relation
from semantics.traces import Budget, Outcome, Stimulus

WITNESSES = "witnesses"
_TRIALS_BETWEEN_FULL_COLLECTIONS = 1000
_IMPATIENT_SECONDS = 0.5
_SECONDS_PER_STATEMENT = 0.01
_SECONDS_PER_STEP = 0.001
"""Far above what a step takes: an output may get a hundred times the fuel, and run twice."""


@dataclass
class Examination:
    failure: Failure | None = None
    doubts: list[str] = field(default_factory=list)
    """For each run that was inconclusive, why."""
    unproved: list[str] = field(default_factory=list)
    changed: dict[str, bool] = field(default_factory=dict)
    """The phases that ran, and whether each changed the program."""
    stages: list[list[str]] = field(default_factory=list)
    """Name, language and text; only for a failure."""
    batch: str = ""
    """For a failure of a C compiler on many programs at once, that file."""


@dataclass(frozen=True)
class Probe:
    """A reducer's question: does this still fail like that? It skips later phases and the confirmation."""

    phase: str
    kind: Kind


class Bench:
    def __init__(self, setup: Setup, publish: Callable[[str], None]) -> None:
        """`publish` tells the parent which phase to blame if this process dies."""
        self._setup, self._publish = setup, publish
        subject = setup.under_test
        self._pass = PassRunner(subject, setup.timeout) if isinstance(subject, Pass) else None
        self._compiler = CompilerRunner(subject, setup.timeout) if isinstance(subject, CCompiler) else None
        self._phases_for = cache(self._plan)
        self._deadline = 0.0

    def close(self) -> None:
        if self._pass:
            self._pass.close()

    def serve(self, request: tuple[Trial, Probe | None] | list[Trial]) -> Examination:
        self._deadline = 0.0
        _collect_garbage()
        with deep_recursion():
            if isinstance(request, tuple):
                return self._examine(*request)
            if self._compiler:
                self._compiler.prepare([trial.program() for trial in request])
            return Examination()

    def _plan(self, language: Language) -> Sequence[Phase]:
        if self._compiler:
            return [self._compiler.phase]
        if self._pass and isinstance(self._setup.under_test, Pass):
            return with_pass(language, self._setup.under_test, self._pass.run)
        return phases_for(language)

    def _examine(self, trial: Trial, probe: Probe | None) -> Examination:
        setup, program, stimuli = self._setup, trial.program(), trial.stimuli
        phases = self._phases_for(trial.language)
        if probe and probe.phase != WITNESSES:
            names = [phase.name for phase in phases]
            phases = phases[: names.index(probe.phase) + 1 if probe.phase in names else 0]
        # Each step in the reduction of a hang waits for it, so those steps wait less.
        impatient = bool(probe and probe.kind is Kind.HANG)
        patience = _IMPATIENT_SECONDS if impatient else 2 * setup.timeout
        if self._pass:
            self._pass.reducing, self._pass.impatient = bool(probe), impatient
        if self._compiler:
            stimuli = _completed(program, stimuli, trial.fuel)
        undefined = ["C defines only the runs that return"] * (len(trial.stimuli) - len(stimuli))
        if not stimuli:
            return Examination(doubts=undefined)
        checked = Checker(
            trial.options(setup),
            stimuli,
            trial.fuel,
            confirm=not probe,
            runner_for=self._compiler.runner_for if self._compiler else Runner,
            announce=lambda phase, running: self._announce(trial, patience, phase, running),
        ).check(program, phases)
        examination = Examination(checked.failure, [*checked.doubts.values(), *undefined])
        if checked.failure and self._compiler:
            examination.batch = self._compiler.batch_in_use
        if trial.proof:
            self._prove(trial.proof, checked, phases, examination)
        code = checked.stages[-1][1]
        if setup.witnesses and not examination.failure and isinstance(code, MachineCode):
            self._publish(WITNESSES)
            allow(0)  # the tools have their own time limits
            examination.failure = _ask_witnesses(code, stimuli, checked)
        if not probe:
            _record_stages(examination, checked.stages)
        return examination

    def _announce(self, trial: Trial, patience: float, phase: str, running: bool) -> None:
        self._publish(phase)
        seconds = patience + _SECONDS_PER_STATEMENT * trial.statements
        if running:
            seconds += _SECONDS_PER_STEP * trial.fuel * len(trial.stimuli)
        # What is under test has a time limit of its own, which gives a better message.
        if phase in (CUSTOM, CC) and not running:
            self._allow(0)
        # A system call for each phase would show in the profile, so an alarm that is about right stays.
        elif not seconds <= self._deadline - time.monotonic() <= 1.6 * seconds:
            self._allow(1.5 * seconds)

    def _allow(self, seconds: float) -> None:
        allow(seconds)
        self._deadline = time.monotonic() + seconds

    def _prove(
        self, proof: Proof, checked: Checked, phases: Sequence[Phase], examination: Examination
    ) -> None:
        from oracles.solver.game import prove
        from oracles.solver.results import Refuted, Undecided

        allow(0)
        for phase, ((_, before), (name, after)) in zip(phases, pairwise(checked.stages), strict=False):
            if checked.failure and checked.failure.phase == name:
                return
            if before is not after and isinstance(before, Source) and isinstance(after, Source):
                self._publish(name)
                result = prove(before, after, phase.relation, bound=proof.bound, seconds=proof.seconds)
                if isinstance(result, Undecided):
                    examination.unproved.append(f"{name} is not proved: {result.reason}")
                elif isinstance(result, Refuted):
                    traces = (result.source_trace, result.target_trace)
                    reason = compare(*traces, phase.relation).reason
                    examination.failure = Failure(name, Kind.WRONG_TRACE, reason, result.stimulus, traces)
                    return


def _collect_garbage() -> None:
    """Only between trials: during one, the collector would walk a large program over and over."""
    if gc.isenabled():
        gc.disable()
        gc.freeze()
    gc.collect(2 if gc.get_count()[1] >= _TRIALS_BETWEEN_FULL_COLLECTIONS else 0)


def _completed(program: Source, stimuli: Sequence[Stimulus], fuel: int) -> tuple[Stimulus, ...]:
    return tuple(each for each in stimuli if run_fast(program, each, Budget(fuel)).outcome is Outcome.RESULT)


def _ask_witnesses(code: MachineCode, stimuli: Sequence[Stimulus], checked: Checked) -> Failure | None:
    from oracles.outside.witnesses import assembler_disagreement, run_on_qemu

    if isinstance(code.content, str) and (difference := assembler_disagreement(code)):
        return Failure(WITNESSES, Kind.FAULT, difference, stimuli[0])
    runs = [run for run in zip(stimuli, checked.traces, strict=True) if run[1].outcome is Outcome.RESULT]
    theirs = run_on_qemu(code, [run[0] for run in runs], [run[1] for run in runs]) if runs else []
    for (stimulus, ours), trace in zip(runs, theirs, strict=True):
        comparison = compare(ours, trace, Relation.EQUIVALENCE)
        if comparison.verdict is not Verdict.PASS:
            message = f"QEMU disagrees with Unicorn: {comparison.reason}"
            return Failure(WITNESSES, Kind.WRONG_TRACE, message, stimulus, (ours, trace))
    return None


def _record_stages(examination: Examination, stages: list[tuple[str, AnyProgram]]) -> None:
    for (_, before), (name, after) in pairwise(stages):
        changed = getattr(before, "body", before) is not getattr(after, "body", after)
        # A user's pass goes through text, so its output is always a new object.
        examination.changed[name] = (
            format_program(before) != format_program(after) if name == CUSTOM else changed
        )
    if examination.failure:
        for name, program in stages:
            try:
                text = format_program(program)
            except Exception:
                text = "(this output is too damaged to print)\n"
            examination.stages.append([name, str(language_of(program)), text])
            if name == examination.failure.phase:
                break
