"""Does one program implement another? Any two languages, on chosen inputs or by the solver."""

from collections.abc import Mapping
from dataclasses import replace

from cotrace.examining.checks import plural
from cotrace.examining.choosing import choose
from cotrace.examining.findings import finding_of
from cotrace.examining.trial import Proof
from cotrace.results import Report
from cotrace.settings import REDUCE_SECONDS
from generators.reduction.reducer import reduce_stimulus
from oracles.checking import Failure, Kind
from oracles.relations import Comparison, Verdict, compare
from oracles.running import Runner, hold_against
from oracles.solver.results import Refuted, Undecided, require_solver
from semantics.languages import AnyProgram, Source, externs_of, format_program, language_of
from semantics.machine_code import MachineCode
from semantics.stages import Relation
from semantics.text.errors import InputError
from semantics.traces import Budget, Outcome, Stimulus, Trace

TARGET = "target"


def _knowing(program: AnyProgram, other: AnyProgram) -> AnyProgram:
    """Machine code learns its externs and their argument counts from the other side."""
    if isinstance(program, MachineCode) and not isinstance(other, MachineCode):
        return replace(program, externs=externs_of(other) | dict(program.externs))
    return program


class Pair:
    def __init__(self, source: AnyProgram, target: AnyProgram, relation: Relation, fuel: int) -> None:
        self._source, self._target = Runner(_knowing(source, target)), Runner(_knowing(target, source))
        self._relation, self._fuel = relation, fuel
        # Machine code that does not list its inputs takes those of the other side.
        for runner, other in ((self._source, self._target), (self._target, self._source)):
            if runner.inputs is None and other.inputs is not None:
                runner.image = replace(runner.image, inputs=other.inputs)

    def judge(
        self, inputs: Mapping[str, int] | None, replies: tuple[int, ...] | None, proof: Proof | None
    ) -> Report:
        source, target = self._source.program, self._target.program
        if proof:
            require_solver()
            if not (isinstance(source, Source) and isinstance(target, Source)):
                raise InputError("the solver compares IL and While programs only")
        names = sorted({*(self._source.inputs or ()), *(self._target.inputs or ())})
        if self._source.inputs is None:
            names = sorted(inputs or ())
        chosen = choose([self._source, self._target], names, inputs, replies, self._fuel)
        doubts = []
        for stimuli, fuel in ((chosen.finishing, self._fuel), (chosen.unfinished, chosen.short_fuel)):
            for stimulus in stimuli:
                _, comparison = self._compare(stimulus, fuel)
                if comparison.verdict is Verdict.FAIL and (report := self._refuted(stimulus, fuel)):
                    return report
                if comparison.verdict is not Verdict.PASS and stimuli is chosen.finishing:
                    doubts.append(f"inconclusive: {comparison.reason}")
        if proof and isinstance(source, Source) and isinstance(target, Source):
            return self._prove(source, target, proof)
        notes = list(dict.fromkeys(doubts))
        if agreed := len(chosen.finishing) - len(doubts):
            notes.insert(0, f"the traces agree on {plural(agreed, 'run')}")
        if chosen.unfinished:
            notes.append(
                f"inconclusive on {plural(len(chosen.unfinished), 'run')}, where the source is out of fuel"
            )
        return Report(Verdict.PASS if agreed and not doubts else Verdict.INCONCLUSIVE, notes=notes)

    def _compare(
        self, stimulus: Stimulus, fuel: int, *, by_the_rules: bool = False
    ) -> tuple[tuple[Trace, Trace], Comparison]:
        source, target = self._source, self._target
        expected = source.run(stimulus, Budget(fuel), by_the_rules=by_the_rules)
        trace, comparison = hold_against(
            source, expected, target, stimulus, self._relation, fuel, by_the_rules=by_the_rules
        )
        return (expected, trace), comparison

    def _refuted(self, stimulus: Stimulus, fuel: int) -> Report | None:
        def still_fails(candidate: Stimulus) -> bool:
            return self._compare(candidate, fuel)[1].verdict is Verdict.FAIL

        stimulus = reduce_stimulus(stimulus, still_fails, seconds=REDUCE_SECONDS / 6)
        traces, comparison = self._compare(stimulus, fuel, by_the_rules=True)
        return self._failed(stimulus, traces, comparison) if comparison.verdict is Verdict.FAIL else None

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
        kind = Kind.FAULT if traces[1].outcome is Outcome.FAULT else Kind.WRONG_TRACE
        failure = Failure(TARGET, kind, comparison.reason, stimulus, traces)
        size = 0 if isinstance(source, MachineCode) else source.size
        return Report(
            Verdict.FAIL, [finding_of(failure, language_of(source), format_program(source), size, self._fuel)]
        )
