"""`coh` and `ap`."""

import pytest

from cotrace import analyses, parse, validators
from tests.judgments.rejections import live_ins, rejected

LIVE = live_ins(f="x", g="x")
# Each hides f's global x where `@` is x, and is then repaired by passing x to f.
HIDING = [
    ("OP", "let x = 7 in fun f () = x in let @ = 5 in f ()"),
    ("OP", "let x = 7 in fun f () = x in let @ = extern e () in f ()"),
    ("FUN", "let x = 7 in fun f () = x in fun g (@) = f () in g (5)"),
    ("FUN", "let x = 7 in fun f () = x and g (@) = f () in g (5)"),
]


@pytest.mark.parametrize(("rule", "template"), HIDING)
def test_a_function_is_unavailable_once_a_global_is_bound_anew(rule, template):
    good, bad = (parse(template.replace("@", name)) for name in "yx")
    validators.coherent(good, analyses.liveness(good))
    with rejected(f"COH-{rule}", "f ()", "x"):
        validators.coherent(bad, LIVE)


@pytest.mark.parametrize(("rule", "template"), HIDING)
def test_an_added_parameter_keeps_a_function_available(rule, template):
    program = parse(template.replace("@", "x"))
    validators.additional_parameters(program, LIVE, {"f": ("x",)})
    with rejected(f"AP-{rule}", "f ()", "x"):
        validators.additional_parameters(program, LIVE, {})


def test_a_binding_in_another_branch_hides_nothing():
    program = parse("fun f () = x in if x then let x = 5 in x else f ()")
    validators.coherent(program, LIVE)
    with rejected("COH-OP", "f ()", "x"):
        validators.coherent(parse("fun f () = x in let x = 5 in if x then x else f ()"), LIVE)


def test_an_added_parameter_hides_a_global_too():
    """Example 12.7."""
    program = parse("""
        fun g () =
          fun f () = if x then let x = x - 1 in f () else let y = 0 in g () in
          if x then f () else 5
        in g ()
    """)
    validators.additional_parameters(program, LIVE, {"f": ("x",), "g": ("x",)})
    with rejected("AP-FUN", "g ()", "x"):
        validators.additional_parameters(program, LIVE, {"f": ("x",)})


@pytest.mark.parametrize("added", ["y", "p"])
def test_an_added_parameter_is_live_and_new(added):
    program, live = parse("fun f (p) = p + x in f (y)"), live_ins(f="p x")
    validators.additional_parameters(program, live, {"f": ("x",)})
    with rejected("AP-FUN", "fun f (p) =", added):
        validators.additional_parameters(program, live, {"f": (added,)})


def test_an_unknown_function_is_not_available():
    known, unknown = parse("fun f () = x in f ()"), parse("fun f () = x in h ()")
    validators.coherent(known, LIVE)
    validators.additional_parameters(known, LIVE, {})
    with rejected("COH-APP", "h ()"):
        validators.coherent(unknown, LIVE)
    with rejected("AP-APP", "h ()"):
        validators.additional_parameters(unknown, LIVE, {})
