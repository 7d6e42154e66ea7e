"""Our assembly, built by GNU `as`, linked with a C driver and run on QEMU, gives the interpreter's trace."""

import pytest

import cotrace
from oracles.outside.witnesses import assembler_disagreement, run_on_qemu
from semantics.traces import Stimulus
from tests.compiler.programs import FAR_BRANCH, big_frame
from tests.tools import require


def agreeing_runs(program, stimuli, options):
    runs = [(each, cotrace.run(program, each.inputs, each.replies, fuel=100_000)) for each in stimuli]
    runs = [(stimulus, trace) for stimulus, trace in runs if trace.outcome == "result"]
    code = cotrace.compile(program, options)
    assert assembler_disagreement(code) is None
    if runs:
        stimuli, expected = zip(*runs, strict=True)
        assert [trace[:3] for trace in run_on_qemu(code, stimuli, expected)] == [
            trace[:3] for trace in expected
        ]
    return len(runs)


@pytest.mark.parametrize(("k", "spiller"), [(2, "belady"), (4, "simple"), (9, "split"), (26, "belady")])
def test_generated_programs(k, spiller):
    require("powerpc-linux-gnu-gcc", "qemu-ppc")
    options = cotrace.Options(k, spiller)
    assert (
        sum(bool(agreeing_runs(each.program, each.stimuli, options)) for each in cotrace.generate(60, seed=k))
        >= 50
    )


def test_a_branch_past_32_kib():
    require("powerpc-linux-gnu-gcc", "qemu-ppc")
    stimuli = [Stimulus({"n": n, "x": 3}) for n in (0, 2)]
    assert agreeing_runs(cotrace.parse(FAR_BRANCH, "while"), stimuli, None) == 2


def test_a_frame_past_32_kib():
    require("powerpc-linux-gnu-gcc", "qemu-ppc")
    assert (
        agreeing_runs(cotrace.parse(big_frame()), [Stimulus({f"x{i}": i for i in range(10)}, (7,))], None)
        == 1
    )
