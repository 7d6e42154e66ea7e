"""The shapes that the back end relies on."""

from functools import partial

import pytest

from cotrace import parse
from cotrace.validators import (
    flat,
    no_arguments,
    no_slots,
    register_count,
    slot_restriction,
    variable_arguments,
)
from tests.judgments.rejections import rejected

# fmt: off
RULES = [
    (variable_arguments, "ARGS-CALL", "let x = extern e (@) in x", "1", "-a", "let x = extern e (-a) in", ""),
    (variable_arguments, "ARGS-APP", "fun f (x) = x in f (@)", "a", "1", "f (1)", ""),
    (flat, "ARGS-APP", "fun f (x) = x in f (@)", "a", "-a", "f (-a)", ""),
    (flat, "FLAT-EXP", "let x = a + @ in x", "b", "b * c", "let x = a + b * c in", ""),
    (flat, "FLAT-EXP", "-@", "a", "(a + 1)", "-(a + 1)", ""),
    (flat, "FLAT-COND", "if a @ b then 1 else 2", "<", "+", "if a + b then", ""),
    (flat, "FLAT-COND", "if a < @ then 1 else 2", "b", "-b", "if a < -b then", ""),
    (no_slots, "NO-SLOTS", "let @ = 1 in 2", "x", "X", "let X = 1 in", "X"),
    (no_slots, "NO-SLOTS", "let @ = 1 in 2", "x", "_x", "let _x = 1 in", "_x"),
    (slot_restriction, "SLOTSPILL", "let X = @ in 0", "y", "Y", "let X = Y in", "X"),
    (slot_restriction, "SLOTSPILL", "let X = @ in 0", "y", "1", "let X = 1 in", "X"),
    (slot_restriction, "SLOTLET", "let x = @ in 0", "Y", "Y + z", "let x = Y + z in", "Y"),
    (slot_restriction, "SLOTCALL", "let @ = extern e (Y) in 0", "x", "X", "let X = extern e (Y) in", "X"),
    (slot_restriction, "SLOTCALL", "let x = extern e (@) in 0", "Y", "-Y", "let x = extern e (-Y) in", "Y"),
    (slot_restriction, "SLOTAPP", "fun f (X) = 0 in f (@)", "Y", "-Y", "f (-Y)", "Y"),
    (slot_restriction, "SLOTIF", "if @ then 1 else 2", "x", "X", "if X then", "X"),
    (slot_restriction, "SLOTRETURN", "@", "x", "X", "X", "X"),
    (partial(register_count, k=2), "REGISTER-COUNT", "let @ = a in b", "C", "c", "let c = a in", "a b c"),
    (no_arguments, "NO-ARGUMENTS", "fun f (@) = 1 in f (@)", "", "x", "fun f (x) =", "x"),
]
# fmt: on


@pytest.mark.parametrize(("validator", "rule", "template", "good", "bad", "place", "variables"), RULES)
def test_rule(validator, rule, template, good, bad, place, variables):
    validator(parse(template.replace("@", good)))
    with rejected(rule, place, variables):
        validator(parse(template.replace("@", bad)))
