"""§4 to §8: α-equivalence, While, and equivalence in a context."""

from itertools import pairwise

import pytest

from compiler.allocation.renaming import rename
from cotrace import validators
from cotrace.il import (
    Apply,
    Binary,
    Block,
    Fun,
    Function,
    If,
    Let,
    Program,
    Return,
    Semantics,
    Unary,
    rewrite,
)
from cotrace.programs import as_tree
from semantics.languages import Language, language_of
from tests.theorems.samples import after, assert_agree, compiled, differ, holds, read_as


def test_theorem_4_3_alpha_equivalence_is_sound_for_il_f():
    accepted = captured = imperative = 0
    for program, stimuli, random in after("resolve"):
        program = read_as(program, Semantics.FUNCTIONAL)
        names = sorted(program.variable_names())
        for _ in range(6 if len(names) > 1 else 0):
            merged = rename(program, dict([random.sample(names, 2)]))
            if holds(validators.alpha_equivalent, program, merged):
                accepted += assert_agree(program, merged, stimuli)
                both = [read_as(each, Semantics.IMPERATIVE) for each in (program, merged)]
                imperative += differ(*both, stimuli)
            else:
                captured += differ(program, merged, stimuli)
    assert accepted > 300 and captured > 300
    assert imperative > 0, "Example 4.4: it is not sound for IL/I"


def test_theorem_7_2_while_translates_to_il_i():
    loops = 0
    for case, stages in compiled():
        if "while-to-il" in stages:
            conclusive = assert_agree(case.program, stages["while-to-il"].program, case.stimuli)
            loops += conclusive and "loop" in case.features
    assert loops > 25


def _swapped(block):
    end = block.end
    if isinstance(end, If):
        return Block(block.bindings, If(Unary("!", end.condition), end.otherwise, end.then))
    return None


def _argument_named(block):
    end = block.end
    if isinstance(end, Apply) and end.args:
        return Block(
            (*block.bindings, Let("named", end.args[0])), Apply(end.function, ("named", *end.args[1:]))
        )
    return None


def _outlined(block):
    return Block((Fun((Function("outlined", (), block),)),), Apply("outlined", ()))


def _replaced(program, hole, term):
    # `rewrite` goes on inside the replacement, which may hold the hole again.
    pending = {hole: term}
    return program.with_body(rewrite(program.body, lambda block: pending.pop(block, block)))


@pytest.mark.parametrize("law", [_swapped, _argument_named, _outlined])
def test_theorem_8_31_open_terms_stay_equivalent_in_a_context(law):
    """The terms are parts of generated programs, so their variables and functions are the context's."""
    observed = 0
    for program, stimuli, random in after("resolve"):
        holes = [block for block in program.flow.blocks if law(block)]
        for hole in random.sample(holes, min(2, len(holes))):
            assert_agree(program, _replaced(program, hole, law(hole)), stimuli)
            observed += differ(program, _replaced(program, hole, Block((), Return(-77777))), stimuli)
    assert observed > 100


def _plugged(context, term, inputs):
    """Where the context would return, it runs the term, on inputs that depend on the result."""

    def in_block(block):
        return (
            Block(block.bindings, Apply("hole", (block.end.value,))) if type(block.end) is Return else block
        )

    bindings = [Let(name, Binary("+", value, Unary("?", "$result"))) for name, value in inputs.items()]
    hole = Function("hole", ("$result",), Block((*bindings, *term.bindings), term.end))
    body = rewrite(context.body, in_block)
    plugged = Block((Fun((hole,)), *body.bindings), body.end)
    # The term and the context may be variants of one program, and share nodes.
    return as_tree(Program(plugged, Semantics.FUNCTIONAL, context.locations))


def test_theorem_8_31_an_optimized_program_stays_equivalent_inside_another():
    functional = [(case, stages) for case, stages in compiled() if language_of(case.program) is Language.IL_F]
    observed = 0
    for (case, stages), (outer, _) in pairwise(functional):
        terms = case.program.body, stages["value-numbering"].il.body, Block((), Return(-77777))
        original, optimized, other = (_plugged(outer.program, term, case.stimuli[0].inputs) for term in terms)
        assert_agree(original, optimized, outer.stimuli)
        observed += differ(original, other, outer.stimuli)
    assert observed > 40
