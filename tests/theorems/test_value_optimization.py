"""§14: copy propagation and SCCP in the value optimization logic."""

from cotrace import analyses, show, validators
from semantics.stages import Relation
from tests.theorems.annotations import changed_constants
from tests.theorems.figures import cop
from tests.theorems.samples import after, assert_agree, compiled, holds


def test_theorem_14_8_copy_propagation_is_provable():
    changed = 0
    for case, stages in compiled():
        before, result = stages["rename-apart"].il, stages["copy-prop"].il
        validators.vopt(before, result, {})
        changed += assert_agree(before, result, case.stimuli) and show(result) != show(before)
    assert changed > 60


def test_theorem_14_12_sccp_is_provable_under_any_valid_constants():
    not_least = refused = 0
    for program, stimuli, random in after("copy-prop"):
        least = constants = analyses.constants(program)
        validators.const(program, least)  # Theorem 15.33
        for _ in range(20):
            changed = changed_constants(random, program, constants)
            if holds(validators.const, program, changed):
                # Each step forgets something, so stop while there are constants left to propagate.
                constants = changed
                if constants != least and random.random() < 0.4:
                    break
            else:
                refused += 1
        result, assertions = cop(program, constants)
        validators.vopt(program, result, assertions)
        conclusive = assert_agree(program, result, stimuli, Relation.REFINEMENT)
        not_least += conclusive and constants != least and show(result) != show(program)
    assert not_least > 80 and refused > 800


def test_theorem_14_12_for_the_phase():
    constant_parameters = 0
    for case, stages in compiled():
        before, stage = stages["copy-prop"].il, stages["sccp"]
        expected, assertions = cop(before, stage.constants)
        assert (show(stage.il), stage.assertions) == (show(expected), assertions)
        validators.vopt(before, stage.il, assertions)
        constant_parameters += assert_agree(before, stage.il, case.stimuli) and any(assertions.values())
    assert constant_parameters > 40
