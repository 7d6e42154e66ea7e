"""`const` and the value optimization logic."""

import pytest

from cotrace import analyses, parse, validators
from cotrace.analyses import Constants, Extreme
from tests.judgments.rejections import ending_in, rejected

TOP, BOTTOM = Extreme.TOP, Extreme.BOTTOM
TEXT = """
    let x = 2 + 3 in let y = a in let r = extern e (x, y) in
    fun f (p, q) = p + q in
    fun g () = 0 in
    if x < 9 then f (x, r) else g ()
"""
OPTIMIZED = """
    let x = 5 in let y = a in let r = extern e (5, a) in
    fun f (p, q) = 5 + q in
    fun g () = 0 in
    if 1 then f (5, r) else g ()
"""
PROGRAM = parse(TEXT, semantics="functional")
KAPPA = {"a": TOP, "x": 5, "y": TOP, "r": TOP, "p": 5, "q": TOP}
REACHED = frozenset(ending_in(PROGRAM, end) for end in ("if x < 9 then", "f (x, r)", "p + q"))
ASSERTIONS = {"f": {"p": 5}, "g": None}


def test_the_least_and_the_greatest_annotation_are_valid():
    assert analyses.constants(PROGRAM) == Constants(KAPPA, REACHED)
    validators.const(PROGRAM, Constants(KAPPA, REACHED))
    validators.const(PROGRAM, Constants(dict.fromkeys(KAPPA, TOP), frozenset(PROGRAM.flow.blocks)))


@pytest.mark.parametrize(
    ("rule", "name", "claim", "place"),
    [
        ("CONSTPROP-ENTRY", "a", 0, None),
        ("CONSTPROP-LET", "x", 6, "let x = 2 + 3 in"),
        ("CONSTPROP-LET", "x", BOTTOM, "let x = 2 + 3 in"),
        ("CONSTPROP-LET", "y", 0, "let y = a in"),
        ("CONSTPROP-CALL", "r", BOTTOM, "let r = extern e (x, y) in"),
        ("CONSTPROP-IF", "x", TOP, "if x < 9 then"),
        ("CONSTPROP-APP", "p", 4, "f (x, r)"),
        ("CONSTPROP-APP", "q", 0, "f (x, r)"),
    ],
)
def test_a_wrong_constant(rule, name, claim, place):
    with rejected(rule, place, name):
        validators.const(PROGRAM, Constants(KAPPA | {name: claim}, REACHED))


@pytest.mark.parametrize(
    ("rule", "unmarked", "place", "variables"),
    [
        ("CONSTPROP-ENTRY", "if x < 9 then", None, ""),
        ("CONSTPROP-IF", "f (x, r)", "if x < 9 then", "x"),
        ("CONSTPROP-APP", "p + q", "f (x, r)", ""),
    ],
)
def test_a_missing_mark(rule, unmarked, place, variables):
    with rejected(rule, place, variables):
        validators.const(PROGRAM, Constants(KAPPA, REACHED - {ending_in(PROGRAM, unmarked)}))


@pytest.mark.parametrize(
    ("rule", "old", "new", "place", "variables"),
    [
        ("VOPT-LET", "x = 5", "x = 6", "let x = 6 in", ""),
        ("VOPT-LET", "y = a", "y = a + 0 / 0", "let y = a + 0 / 0 in", "a"),
        ("VOPT-LET", "y = a", "z = a", "let z = a in", ""),
        ("VOPT-EXTERN", "(5, a)", "(a, 5)", "let r = extern e (a, 5) in", "x y"),
        ("VOPT-EXTERN", "extern e", "extern d", "let r = extern d (5, a) in", ""),
        ("VOPT-IF", "if 1", "if 0", "if 0 then", "x"),
        ("VOPT-APP", "f (5, r)", "f (5, y)", "f (5, y)", "r x"),
        ("VOPT-RETURN", "5 + q", "5 + r", "5 + r", "p q"),
        ("VOPT-FUN", "f (p, q)", "f (q, p)", "fun f (q, p) =", ""),
    ],
)
def test_a_wrong_replacement(rule, old, new, place, variables):
    validators.vopt(PROGRAM, parse(OPTIMIZED), ASSERTIONS)
    with rejected(rule, place, variables):
        validators.vopt(PROGRAM, parse(OPTIMIZED.replace(old, new)), ASSERTIONS)


@pytest.mark.parametrize(
    ("rule", "assertion", "place", "variables"),
    [
        ("VOPT-RETURN", {}, "5 + q", "p q"),
        ("VOPT-APP", {"p": 5, "q": 0}, "f (5, r)", "q"),
        ("VOPT-APP", None, "f (5, r)", ""),
        ("VOPT-FUN", {"p": 5, "a": 0}, "fun f (p, q) =", "a"),
    ],
)
def test_a_wrong_assertion(rule, assertion, place, variables):
    with rejected(rule, place, variables):
        validators.vopt(PROGRAM, parse(OPTIMIZED), ASSERTIONS | {"f": assertion})


def test_anything_may_follow_a_stuck_expression():
    validators.vopt(parse("let x = 1 / 0 in 1"), parse("let x = 1 / 0 in 2"), {})
    with rejected("VOPT-RETURN", "2"):
        validators.vopt(parse("let x = 1 / 1 in 1"), parse("let x = 1 / 1 in 2"), {})


def test_operations_repeat_but_replies_do_not():
    operations = "let x = a * b in let y = a * b in "
    validators.vopt(parse(operations + "y"), parse(operations + "x"), {})
    calls = "let x = extern e () in let y = extern e () in "
    with rejected("VOPT-RETURN", "x", "y"):
        validators.vopt(parse(calls + "y"), parse(calls + "x"), {})


def test_the_inputs_stay_where_they_are():
    validators.vopt(parse("a - b"), parse("a - b"), {})
    with rejected("VOPT-ENTRY", None, "a b"):
        validators.vopt(parse("a - b"), parse("// input-locations: a -> b, b -> a\na - b"), {})
