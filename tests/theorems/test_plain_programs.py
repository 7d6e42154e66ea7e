"""Theorems on the plain programs of `cotrace.strategies`, which shadow names far more than others do."""

from collections import Counter

from hypothesis import given, settings

import cotrace
from cotrace import validators
from cotrace.il import Semantics
from cotrace.strategies import programs, stimuli
from semantics.stages import Relation
from tests.theorems.figures import least_liveness
from tests.theorems.samples import K, assert_agree, holds, read_as


def test_theorem_10_8_coherent_programs_are_invariant():
    verdicts = Counter()

    @settings(max_examples=150)
    @given(programs("IL/I"), stimuli())
    def invariant(source, stimulus):
        program = cotrace.stages(source, stop_after="uce")["uce"].program
        coherent = holds(validators.coherent, program, least_liveness(program))
        verdicts[coherent] += bool(program.flow.functions)
        if coherent:
            assert_agree(*[read_as(program, semantics) for semantics in Semantics], [stimulus])

    invariant()
    assert verdicts[True] > 5 and verdicts[False] > 5


@settings(max_examples=150)
@given(programs("all", operators="all"), stimuli())
def test_linear_code_refines_its_source(source, stimulus):
    code = cotrace.stages(source, cotrace.Options(K), stop_after="linear")["linear"].program
    assert_agree(source, code, [stimulus], Relation.REFINEMENT)
