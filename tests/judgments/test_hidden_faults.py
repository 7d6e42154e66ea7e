"""A fault that no chosen input reaches gives no wrong trace, but a validator still finds it."""

import sys
from dataclasses import replace

import pytest

import cotrace
from compiler.pipeline import PHASES, phases_for
from cotrace.analyses import do_spill
from cotrace.il import bottom_up, map_expressions
from generators.stimuli.choosing import choose_stimuli
from oracles.checking import Checker
from oracles.failures import Kind
from semantics.languages import Language
from semantics.linear.syntax import LinearProgram
from semantics.traces import Stimulus

# Only a = 123456789 passes this test, since multiplying by an odd number is a bijection.
SECRET = 123456789
GUARD = f"if a * 40503 * 40503 = {cotrace.il.wrap(SECRET * 40503 * 40503)}"


def forget_a_load(stage, after):
    """The last load goes missing, as it would in a spiller that believes the value to be in a register."""
    loads = dict(after.spilling.loads)
    del loads[stage.il.body.end.then.end]
    spilling = replace(after.spilling, loads=loads)
    return replace(after, program=do_spill(stage.il, spilling), spilling=spilling)


def miscount(stage, after):
    """The constant x is off by one, in the analysis and in the code."""
    program = after.il.with_body(map_expressions(after.il.body, lambda expr: 43 if expr == 42 else expr))
    constants = replace(after.constants, values=after.constants.values | {"x": 43})
    return replace(after, program=program, constants=constants)


def misfold(stage, after):
    return replace(miscount(stage, after), constants=after.constants)


@pytest.mark.parametrize(
    ("name", "fault", "rare", "message"),
    [
        ("spill", forget_a_load, "b - c", "spill_k: SPILL"),
        ("sccp", miscount, "let x = 6 * 7 in x", "const: CONSTPROP-LET"),
        ("sccp", misfold, "let x = 6 * 7 in x", "vopt: VOPT-LET"),
    ],
)
def test_a_validator_finds_what_the_traces_miss(name, fault, rare, message):
    program = cotrace.parse(f"{GUARD} then {rare} else b + c")
    chosen = choose_stimuli([program], program.inputs, 32)

    def check(stimuli, *, validated):
        phases = list(phases_for(Language.IL_I))
        del phases[[phase.name for phase in phases].index(name) + 1 :]
        sound = phases[-1]
        phases[-1] = sound._replace(
            run=lambda stage, options: fault(stage, sound.run(stage, options)),
            judgments=sound.judgments if validated else (),
        )
        return Checker(cotrace.Options(2, "simple"), stimuli, 1000).check(program, phases)

    unvalidated = check(chosen, validated=False)
    assert (unvalidated.failure, unvalidated.doubts) == (None, {})
    failure = check(chosen, validated=True).failure
    assert (failure.phase, failure.kind, failure.traces) == (name, Kind.INVALID, None)
    assert failure.message.startswith(message)
    reaching = Stimulus({"a": SECRET, "b": 1, "c": 2})
    assert check([reaching], validated=False).failure.kind is Kind.WRONG_TRACE


RARELY_42 = f"""
    s := 0; i := 0; dead := a; Big := b;
    while (i < 3) {{
        if (1) {{ s := s + Big * Big + i / 3; }}
        if ({GUARD[3:]}) {{ r := extern e (s, 42); }}
        i := i + 1;
    }}
    return s;
"""


def with_43(program):
    if isinstance(program, LinearProgram):
        return cotrace.parse(cotrace.show(program).replace("= 42\n", "= 43\n"), "linear")
    return program.with_body(
        map_expressions(program.body, lambda expr: bottom_up(expr, lambda part: 43 if part == 42 else part))
    )


@pytest.mark.parametrize("index", range(len(PHASES) - 1), ids=lambda index: PHASES[index].name)
def test_a_constant_on_a_path_that_no_run_takes(index, monkeypatch):
    monkeypatch.setitem(sys.modules, "z3", None)
    program, sound = cotrace.parse(RARELY_42, "while"), PHASES[index]

    def faulty(stage, options):
        right = sound.run(stage, options)
        return replace(right, program=with_43(right.program))

    def failure(a, judgments):
        phases = [*PHASES[:index], sound._replace(run=faulty, judgments=judgments), *PHASES[index + 1 : -1]]
        return Checker(cotrace.Options(3), [Stimulus({"a": a, "b": 2})], 1000).check(program, phases).failure

    assert failure(1, ()) is None
    assert failure(SECRET, ()).kind is Kind.WRONG_TRACE
    found = failure(1, sound.judgments)
    assert (found.phase, found.kind, found.traces) == (sound.name, Kind.INVALID, None)
