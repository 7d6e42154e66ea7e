"""§10 and §12: coherence, and SSA construction by adding parameters."""

from functools import cache

from compiler.front.ssa import add_params, deloc
from cotrace import validators
from cotrace.il import Semantics
from tests.theorems.annotations import generous_liveness, some, varied_liveness
from tests.theorems.figures import least_liveness
from tests.theorems.samples import after, assert_agree, differ, holds, read_as


def test_theorem_10_8_coherent_programs_are_invariant():
    with_globals = variant = 0
    for phase in ("resolve", "ssa", "spill", "assign"):
        for program, stimuli, random in after(phase):
            readings = [read_as(program, semantics) for semantics in Semantics]
            if any(
                holds(validators.coherent, program, live) and holds(validators.live, program, live)
                for live in varied_liveness(random, program, damaged=1)
            ):
                live_ins = least_liveness(program).functions
                closures = any(live_ins[each.name] - set(each.params) for each in program.flow.functions)
                with_globals += assert_agree(*readings, stimuli) and closures
            else:
                variant += differ(*readings, stimuli)
    assert with_globals > 300 and variant > 100


def _imperative_programs():
    """Without unreachable code, each with the least and a generous liveness."""
    for phase in ("dve", "spill"):
        for program, stimuli, random in after(phase):
            for live in (least_liveness(program), generous_liveness(random, program)):
                yield program, stimuli, random, live


@cache
def _accepted_parameters():
    """Random sets of globals, and `deloc`'s with some more or fewer, as far as `ap` accepts them."""
    accepted = []
    for program, stimuli, random, live in _imperative_programs():
        globals_of = {
            each.name: live.functions[each.name] - set(each.params) for each in program.flow.functions
        }
        needed = deloc(program, live)
        for share, start in ((0.9, {}), (0.1, needed)):
            added = {
                name: tuple(sorted(some(random, names, share) ^ set(start.get(name, ()))))
                for name, names in globals_of.items()
            }
            if added != needed and holds(validators.additional_parameters, program, live, added):
                accepted.append((program, stimuli, live, add_params(program, added)))
    return accepted


def test_theorem_12_3_added_parameters_establish_coherence():
    established = 0
    for program, _, live, translated in _accepted_parameters():
        validators.live(translated, live)  # Lemma 12.4
        validators.coherent(translated, live)
        established += not holds(validators.coherent, program, live)
    assert established > 150


def test_theorem_12_5_added_parameters_keep_the_traces():
    needed = 0
    for program, stimuli, _, translated in _accepted_parameters():
        assert_agree(program, read_as(translated, Semantics.IMPERATIVE), stimuli)
        assert_agree(program, translated, stimuli)  # Corollary 12.6
        needed += differ(program, read_as(program, Semantics.FUNCTIONAL), stimuli)
    assert needed > 100


def test_theorem_12_8_deloc_satisfies_ap():
    incoherent = 0
    for program, _, _, live in _imperative_programs():
        validators.no_unreachable_code(program)
        validators.additional_parameters(program, live, deloc(program, live))
        incoherent += not holds(validators.coherent, program, live)
    assert incoherent > 300
