"""A fault that no chosen input reaches gives no wrong trace, but a validator still finds it."""

from dataclasses import replace

import pytest

import cotrace
from compiler.pipeline import phases_for
from cotrace.analyses import do_spill
from cotrace.il import map_expressions
from generators.stimuli.choosing import choose_stimuli
from oracles.checking import Checker, Kind
from semantics.languages import Language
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
