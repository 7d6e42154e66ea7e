"""§9 and §11: liveness, reachability, and the removal of what they find dead."""

from cotrace import analyses, show, validators
from cotrace.il import Semantics
from semantics.stages import Relation
from tests.theorems import figures
from tests.theorems.annotations import varied_liveness
from tests.theorems.samples import after, assert_agree, compiled, differ, holds, input_of, read_as


def test_theorem_9_9_only_live_variables_matter():
    accepted = not_least = harmful = 0
    for program, stimuli, random in after("resolve"):
        program = read_as(program, Semantics.IMPERATIVE)
        for live in varied_liveness(random, program):
            if holds(validators.live, program, live):
                overwritten = figures.overwriting_the_dead(program, live, validators.live(program, live))
                accepted += assert_agree(program, overwritten, stimuli)
                not_least += live != analyses.liveness(program)
            else:
                harmful += differ(
                    program, figures.overwriting_the_dead(program, live, program.unassigned), stimuli
                )
    assert accepted > 400 and not_least > 150 and harmful > 100


def test_theorem_9_16_dve_refines_under_any_true_liveness():
    shrunk = not_least = harmful = 0
    for program, stimuli, random in (*after("resolve"), *after("sccp")):
        program = read_as(program, Semantics.IMPERATIVE)
        for live in varied_liveness(random, program, truly=True, damaged=2):
            result = figures.dve(program, live)
            if holds(validators.true_live, program, live):
                shrunk += (
                    assert_agree(program, result, stimuli, Relation.REFINEMENT) and result.size < program.size
                )
                not_least += live != analyses.liveness(program, truly=True)
            else:
                harmful += differ(program, result, stimuli)
    assert shrunk > 300 and not_least > 150 and harmful > 100


def test_theorems_9_16_and_9_18_for_the_phase():
    shrunk = 0
    for case, stages in compiled():
        for phase in ("dve", "dve-2"):
            if phase in stages:
                before, result = input_of(phase, stages), stages[phase].il
                validators.live(result, stages[phase].live)
                assert result.size == figures.dve(before, stages[phase].input_live).size
                conclusive = assert_agree(before, result, case.stimuli, Relation.REFINEMENT)
                shrunk += conclusive and result.size < before.size
    assert shrunk > 200


def _varied_marks(random, program):
    least, blocks = analyses.reachability(program), program.flow.blocks
    return [
        least,
        frozenset(blocks),
        *[least ^ {block} for block in random.sample(blocks, min(6, len(blocks)))],
    ]


def test_theorem_11_5_uce_keeps_the_traces_under_any_sound_marks():
    shrunk = not_least = harmful = 0
    for program, stimuli, random in after("resolve"):
        for marked in _varied_marks(random, program):
            result = figures.uce(program, marked)
            if holds(validators.reach, program, marked, complete=False):
                shrunk += assert_agree(program, result, stimuli) and result.size < program.size
                not_least += marked != analyses.reachability(program)
            else:
                harmful += differ(program, result, stimuli)
    assert shrunk > 100 and not_least > 100 and harmful > 100


def test_theorem_11_6_uce_leaves_no_unreachable_code():
    cleaned = 0
    for program, _, random in after("resolve"):
        for marked in _varied_marks(random, program):
            if holds(validators.reach, program, marked):
                validators.no_unreachable_code(figures.uce(program, marked))
                cleaned += not holds(validators.no_unreachable_code, program)
    assert cleaned > 30


def test_the_phase_uce_is_figure_11_4():
    shrunk = 0
    for _, stages in compiled():
        before, stage = input_of("uce-2", stages), stages["uce-2"]
        assert show(stage.il) == show(figures.uce(before, stage.reachable))
        shrunk += stage.il.size < before.size
    assert shrunk > 50
