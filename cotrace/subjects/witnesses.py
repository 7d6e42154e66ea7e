"""Holds our own tools against others: Keystone against GNU `as`, and Unicorn against QEMU."""

from collections.abc import Sequence

from cotrace.subjects.table import WITNESSES
from oracles.failures import Failure, Kind
from oracles.relations import Verdict, compare
from semantics.machine_code import MachineCode
from semantics.stages import Options, Relation
from semantics.text.errors import InputError
from semantics.traces import Outcome, Stimulus, Trace


def require_working_witnesses() -> None:
    from oracles.outside.witnesses import require_witnesses, run_on_qemu

    require_witnesses()
    code = MachineCode(f".globl {Options.entry}\n{Options.entry}: li 3, 0\nblr\n", inputs=())
    (trace,) = run_on_qemu(code, [Stimulus()], [Trace((), Outcome.RESULT, 0)])
    if trace.outcome is not Outcome.RESULT:
        raise InputError(f"the witnesses do not work here: {trace.reason}")


def ask_witnesses(code: MachineCode, stimuli: Sequence[Stimulus], traces: Sequence[Trace]) -> Failure | None:
    from oracles.outside.witnesses import assembler_disagreement, run_on_qemu

    if isinstance(code.content, str) and (difference := assembler_disagreement(code)):
        return Failure(WITNESSES, Kind.FAULT, difference, stimuli[0])
    runs = [run for run in zip(stimuli, traces, strict=True) if run[1].outcome is Outcome.RESULT]
    theirs = run_on_qemu(code, [run[0] for run in runs], [run[1] for run in runs]) if runs else []
    for (stimulus, ours), trace in zip(runs, theirs, strict=True):
        comparison = compare(ours, trace, Relation.EQUIVALENCE)
        if comparison.verdict is not Verdict.PASS:
            message = f"QEMU disagrees with Unicorn: {comparison.reason}"
            return Failure(WITNESSES, Kind.WRONG_TRACE, message, stimulus, (ours, trace))
    return None
