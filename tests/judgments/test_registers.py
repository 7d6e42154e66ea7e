"""Register pressure and `inj`."""

import pytest

from cotrace import analyses, parse, validators
from cotrace.analyses import Liveness
from tests.judgments.rejections import at, live_ins, names, rejected


@pytest.mark.parametrize(
    ("text", "place", "variables"),
    [
        ("let x = a + b in x + c", "let x = a + b in", "a b c"),
        ("let x = 1 in a + b", "let x = 1 in", "a b x"),
        ("if a then b else c", "if a then", "a b c"),
        ("fun f (x) = x + a + b in f (1)", "fun f (x) =", "a b x"),
        ("fun f (x, y, z) = 0 in f (a, a, a)", "fun f (x, y, z) =", "x y z"),
    ],
)
@pytest.mark.parametrize("annotated", [False, True])
def test_pressure(text, place, variables, annotated):
    program = parse(text)
    live = analyses.liveness(program) if annotated else None
    validators.pressure(program, 3, live)
    with rejected("PRESSURE", place, variables):
        validators.pressure(program, 2, live)


def test_slots_and_opening_spills_are_no_pressure():
    rest = "let C = c in let x = a + b in let c = C in x + c"
    validators.pressure(parse(rest), 2)
    with rejected("PRESSURE", "let C = c in", "a b c"):
        validators.pressure(parse("let a = a in " + rest), 2)


@pytest.mark.parametrize(
    ("rule", "text", "place"),
    [
        ("INJ-VAL", "a + b", "a + b"),
        ("INJ-COND", "if a then b else 0", "if a then"),
        ("INJ-APP", "fun f (x) = x + a in f (b)", "f (b)"),
        ("INJ-FUN", "fun f (a, b) = a in f (1, 2)", "fun f (a, b) ="),
        ("INJ-OP", "let x = a in x + b", "let x = a in"),
        ("INJ-OP", "let a = 1 in b", "let a = 1 in"),
        ("INJ-OP", "let a = extern e () in b", "let a = extern e () in"),
    ],
)
def test_variables_that_are_live_together_get_different_places(rule, text, place):
    program = parse(text)
    live = analyses.liveness(program)
    validators.injective(program, live, {"a": "r3", "b": "r4"})
    with rejected(rule, place, "a b"):
        validators.injective(program, live, {"a": "r3", "b": "r3"})
    with rejected(rule, place, "a b"):
        validators.injective(program, live, {"a": "b"})


def test_a_last_use_frees_its_place_unless_the_annotation_keeps_it_live():
    program = parse("let b = a + 1 in b")
    validators.injective(program, live_ins(), {"a": "b"})
    with rejected("INJ-OP", "b", "a b"):
        validators.injective(program, Liveness({}, {at(program, "b"): names("a b")}), {"a": "b"})
