"""`equiv`: does one program implement another? Any two languages, on chosen inputs or by the solver."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import chain, cycle, repeat

from cotrace.checks.evidence import weigh
from cotrace.checks.exploring import Exploration, Given, Run
from cotrace.checks.findings import finding_of
from cotrace.keywords import with_flag_keywords
from cotrace.programs import as_tree, require_well_formed
from cotrace.results import Report
from cotrace.settings import CHECK_FUEL, Proof, checked_fuel, checked_stimulus, proof_of, quoted
from generators.reduction.reducer import reduce_stimulus
from oracles.bril import why_not_called_alike
from oracles.failures import trace_failure
from oracles.relations import Comparison, Verdict, compare
from oracles.running import (
    FAR_MORE,
    MachineSource,
    Runner,
    confirm,
    fuel_for_reducing,
    hold_against,
    overruled,
)
from oracles.solver.results import Refuted, Undecided, require_solver
from semantics.abi import ARGUMENT_REGISTERS
from semantics.bril.syntax import BrilProgram
from semantics.languages import AnyProgram, Source, externs_of, format_program, language_of
from semantics.limits import deep_recursion
from semantics.machine_code import MachineCode
from semantics.stages import Relation
from semantics.text.errors import InputError
from semantics.traces import Budget, Outcome, Stimulus, Trace

TARGET = "target"
_REDUCE_SECONDS = 5
_ALL_JUNKS, _RUNS_WITH_ALL_JUNKS = range(32), 16
"""Enough to show the patterns of a few bits that machine code might rely on. Later runs share them out."""
_SOME_JUNKS = [(first, first + 1) for first in _ALL_JUNKS[::2]]
_WORK = 100_000
_UNNAMED_INPUTS = [f"arg{number}" for number in range(1, len(ARGUMENT_REGISTERS) + 1)]
"""For two pieces of machine code that do not say what they take."""


@with_flag_keywords
@deep_recursion()
def equiv(
    source: AnyProgram,
    target: AnyProgram,
    *,
    relation: str = Relation.REFINEMENT,
    inputs: Mapping[str, int] | None = None,
    replies: Iterable[int] | None = None,
    fuel: int = CHECK_FUEL,
    prove: Proof | bool = False,
) -> Report:
    """Does `target` implement `source`? Under `equivalence` it must also get stuck where `source` does."""
    if relation not in tuple(Relation):
        raise InputError(f"the relation must be refinement or equivalence, not {quoted(relation)}")
    for side, program in (("source", source), (TARGET, target)):
        require_well_formed(as_tree(program), f"the {side}: ")
    given = checked_stimulus(inputs, replies, source)
    pair = Pair(
        as_tree(source), _called_like(source, as_tree(target)), Relation(relation), checked_fuel(fuel)
    )
    return pair.check(given.inputs, None if replies is None else given.replies, proof_of(prove))


def _called_like(source: AnyProgram, target: AnyProgram) -> AnyProgram:
    if isinstance(source, BrilProgram) and isinstance(target, BrilProgram):
        if mismatch := why_not_called_alike(source, target):
            raise InputError(f"the target's {mismatch}")
        return target.called_like(source)
    if isinstance(source, BrilProgram) or isinstance(target, BrilProgram):
        raise InputError("Bril has other values and events, so it can be compared only with Bril")
    return target


def _knowing(program: AnyProgram, other: AnyProgram) -> AnyProgram:
    """Machine code learns its inputs, its externs and their argument counts from the other side."""
    if isinstance(program, MachineCode) and not isinstance(other, MachineCode | BrilProgram):
        return replace(
            program,
            inputs=other.inputs if program.inputs is None else program.inputs,
            externs=externs_of(other) | dict(program.externs),
        )
    return program


class _Refuted(Exception):
    def __init__(self, report: Report) -> None:
        self.report = report


class Pair:
    def __init__(self, source: AnyProgram, target: AnyProgram, relation: Relation, fuel: int) -> None:
        self._source = (MachineSource if isinstance(source, MachineCode) else Runner)(
            _knowing(source, target)
        )
        self._target = Runner(_knowing(target, source))
        self._junks: Iterator[Sequence[int]] = chain([_ALL_JUNKS] * _RUNS_WITH_ALL_JUNKS, cycle(_SOME_JUNKS))
        self._relation, self._fuel = relation, fuel
        self._doubts: dict[Run, str] = {}
        self._errors: list[str] = []
        # Machine code that does not list its inputs takes those of the other side.
        for runner, other in ((self._source, self._target), (self._target, self._source)):
            if runner.inputs is None and other.inputs is not None:
                runner.image = replace(runner.image, inputs=other.inputs)

    def check(
        self, inputs: Mapping[str, int] | None, replies: tuple[int, ...] | None, proof: Proof | None
    ) -> Report:
        source, target = self._source.program, self._target.program
        if proof:
            require_solver()
            if not (isinstance(source, Source) and isinstance(target, Source)):
                raise InputError("the solver compares IL and While programs only")
        names = sorted({*(self._source.inputs or ()), *(self._target.inputs or ())})
        if self._source.inputs is None:
            names = sorted(inputs or _UNNAMED_INPUTS)
        runners, given = [self._source, self._target], Given(inputs or {}, replies)
        exploration = Exploration(runners, names, given, self._fuel, self._hold)
        try:
            exploration.explore(_WORK, self._fuel)
        except _Refuted as refuted:
            return refuted.report
        if self._errors:
            return Report(Verdict.INCONCLUSIVE, errors=self._errors[:1])
        if proof and isinstance(source, Source) and isinstance(target, Source):
            return self._prove(source, target, proof)
        return self._weigh(exploration)

    def _weigh(self, exploration: Exploration) -> Report:
        runs = exploration.runs
        doubts = {run: self._doubts[run] for run in runs if run in self._doubts}
        report = weigh(exploration, doubts, "the traces agree", needs_every_branch=True)
        settled = [run.traces[0] for run in runs if run not in doubts]
        says_nothing = all(trace.outcome is Outcome.STUCK and not trace.events for trace in settled)
        if settled and says_nothing and self._relation is Relation.REFINEMENT:
            note = f"nothing was compared: the source neither returns nor calls, but is {settled[0].ending}"
            report.verdict, report.notes = Verdict.INCONCLUSIVE, [note, *report.notes[1:]]
        return report

    def _hold(self, run: Run) -> None:
        """A target that is cut off may only be slow, so it never fails for that."""
        traces, fuel = (run.traces[0], run.traces[1]), run.fuel
        comparison = compare(*traces, self._relation)
        has_junk = any(isinstance(each.program, MachineCode) for each in (self._source, self._target))
        # The fuel is meant for the source: one of its steps may be many of the target's.
        if run.is_tame and run.is_open and traces[0].outcome is not Outcome.OUT_OF_FUEL:
            fuel = max(fuel, min(FAR_MORE * traces[0].steps, 10 * fuel))
        if (has_junk and not run.is_open) or fuel > run.fuel:
            traces, comparison = self._compare(run.stimulus, fuel)
        if comparison.verdict is Verdict.FAIL:
            comparison = self._refute(run.stimulus, fuel, traces)
        if comparison.verdict is not Verdict.PASS:
            cut_off = [
                side
                for side, trace in zip(("source", TARGET), traces, strict=True)
                if trace.outcome is Outcome.OUT_OF_FUEL
            ]
            self._doubts[run] = f"the {cut_off[0]} was cut off" if cut_off else comparison.reason

    def _compare(self, stimulus: Stimulus, fuel: int) -> tuple[tuple[Trace, Trace], Comparison]:
        self._source.junks = self._target.junks = next(self._junks)
        expected = self._source.run(stimulus, Budget(fuel))
        trace, comparison = hold_against(
            self._source, expected, self._target, stimulus, self._relation, fuel, may_be_slow=True
        )
        return (expected, trace), comparison

    def _refute(self, stimulus: Stimulus, fuel: int, traces: tuple[Trace, Trace]) -> Comparison:
        """Raises `_Refuted`, unless the reference shows no difference."""
        self._junks = repeat(_ALL_JUNKS)
        enough = fuel_for_reducing(max(trace.steps for trace in traces), fuel)

        def still_fails(candidate: Stimulus) -> bool:
            return self._compare(candidate, enough)[1].verdict is Verdict.FAIL

        if not any(trace.events for trace in traces):
            stimulus = Stimulus(stimulus.inputs)
        smaller = reduce_stimulus(stimulus, still_fails, seconds=_REDUCE_SECONDS)
        if smaller != stimulus and (again := self._compare(smaller, fuel))[1].verdict is Verdict.FAIL:
            stimulus, traces = smaller, again[0]
        expected, trace, comparison = confirm(
            self._source, self._target, stimulus, self._relation, fuel, traces
        )
        if comparison.verdict is Verdict.FAIL:
            raise _Refuted(self._failed(stimulus, (expected, trace), comparison))
        if complaint := overruled(traces, (expected, trace)):
            self._errors.append(complaint)
        return comparison

    def _prove(self, source: Source, target: Source, proof: Proof) -> Report:
        from oracles.solver.game import prove

        result = prove(source, target, self._relation, bound=proof.bound, seconds=proof.seconds)
        if isinstance(result, Undecided):
            return Report(Verdict.INCONCLUSIVE, notes=[f"not proved: {result.reason}"])
        if isinstance(result, Refuted):
            traces = (result.source_trace, result.target_trace)
            return self._failed(result.stimulus, traces, compare(*traces, self._relation))
        return Report(Verdict.PROVED, notes=["for all inputs and replies"])

    def _failed(self, stimulus: Stimulus, traces: tuple[Trace, Trace], comparison: Comparison) -> Report:
        source = self._source.program
        failure = trace_failure(TARGET, comparison.reason, stimulus, traces)
        size = 0 if isinstance(source, MachineCode) else source.size
        return Report(
            Verdict.FAIL, [finding_of(failure, language_of(source), format_program(source), size, self._fuel)]
        )
