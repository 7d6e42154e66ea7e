"""Well-formed, resolved, renamed apart and α-equivalent programs."""

import pytest

from cotrace import parse, show, validators
from cotrace.il import Block, If, Program, Return
from semantics.linear import syntax as linear
from tests.judgments.rejections import rejected

# fmt: off
RULES = [
    (validators.well_formed, "WF-APP", "fun f (x) = x in @ (1)", "f", "g", "g (1)", ""),
    (validators.well_formed, "WF-APP", "fun f (x) = x in f (@)", "1", "1, 2", "f (1, 2)", ""),
    (validators.well_formed, "WF-APP", "fun f () = @ in fun g () = 1 in f ()", "0", "g ()", "g ()", ""),
    (validators.resolved, "WF-FUN", "fun f () = 1 in fun @ (x) = 2 in 3", "g", "f", "fun f (x) =", ""),
    (validators.renamed_apart, "APART-LET", "let x = 1 in let @ = 2 in x", "y", "x", "let x = 2 in", "x"),
    (validators.renamed_apart, "APART-LET", "let @ = a in 0", "b", "a", "let a = a in", "a"),
    (validators.renamed_apart, "APART-FUN", "let x = 1 in fun f (@) = 2 in x", "y", "x", "fun f (x) =", "x"),
    (validators.renamed_apart, "APART-SCOPE", "fun f () = @ in let x = a in f ()", "a", "x", "x", "x"),
]
# fmt: on


@pytest.mark.parametrize(("validator", "rule", "template", "good", "bad", "place", "variables"), RULES)
def test_rule(validator, rule, template, good, bad, place, variables):
    validator(parse(template.replace("@", good)))
    with rejected(rule, place, variables):
        validator(parse(template.replace("@", bad)))


def test_a_block_stands_in_one_place():
    first, second = Block((), Return(1)), Block((), Return(1))
    validators.well_formed(Program(Block((), If("a", first, second))))
    with rejected("WF-TREE", None):
        validators.well_formed(Program(Block((), If("a", first, first))))


@pytest.mark.parametrize(
    ("rule", "code", "place"),
    [
        ("WF-LABEL", [linear.Label("a"), linear.Label("a"), linear.Goto("a")], "label a"),
        ("WF-GOTO", [linear.Label("a"), linear.Goto("b")], "goto b"),
        ("WF-GOTO", [linear.Cond("<", "r3", 0, "b"), linear.Return()], "cond r3 < 0 goto b"),
        ("WF-END", [linear.Label("a"), linear.Cond("<", "r3", 0, "a")], "cond r3 < 0 goto a"),
    ],
)
def test_labels_in_linear(rule, code, place):
    validators.well_formed(parse("label a\ncond r3 < 0 goto a\ngoto a", "linear"))
    with rejected(rule, place):
        validators.well_formed(linear.LinearProgram(tuple(code)))


@pytest.mark.parametrize(
    "text", ["let x = 1 in\nlet x = 2 in x", "// input-locations: a -> b\nlet x = b in let x = 2 in x"]
)
def test_the_place_is_a_line_of_the_printed_program(text):
    program = parse(text)
    with pytest.raises(validators.Rejection) as caught:
        validators.renamed_apart(program)
    number = show(program).splitlines().index("let x = 2 in") + 1
    assert caught.value.place == f"line {number}, `let x = 2 in`"


ORIGINAL = "let x = a + 1 in fun f (y) = x - y and g (z) = z in f (a)"
RENAMED = "let u = a + 1 in fun h (a) = u - a and f (u) = u in h (a)"


@pytest.mark.parametrize(
    ("old", "new", "rule", "place", "variables"),
    [
        ("a + 1", "a + 2", "ALPHA-SHAPE", "let u = a + 2 in", ""),
        ("f (u) =", "f (u, v) =", "ALPHA-SHAPE", "fun h (a) =", ""),
        ("u - a", "a - u", "ALPHA-VAR", "a - u", "a x"),
        ("h (a) = u - a", "h (u) = u - u", "ALPHA-VAR", "u - u", "u x"),
        ("in h (a)", "in f (a)", "ALPHA-APP", "f (a)", ""),
    ],
)
def test_alpha_equivalence(old, new, rule, place, variables):
    validators.alpha_equivalent(parse(ORIGINAL), parse(RENAMED))
    with rejected(rule, place, variables):
        validators.alpha_equivalent(parse(ORIGINAL), parse(RENAMED.replace(old, new)))


def test_of_two_equal_parameters_the_first_is_meant():
    twice = parse("fun f (x, x) = x in f (1, 2)")
    validators.alpha_equivalent(twice, parse("fun f (y, z) = y in f (1, 2)"))
    with rejected("ALPHA-VAR", "z", "x z"):
        validators.alpha_equivalent(twice, parse("fun f (y, z) = z in f (1, 2)"))


@pytest.mark.parametrize("places", ["a -> d, b -> c", "a -> (unused), b -> d"])
def test_inputs_are_renamed_with_their_uses(places):
    original = parse("a - b")
    validators.alpha_equivalent(original, parse("// input-locations: a -> c, b -> d\nc - d"))
    with rejected("ALPHA-VAR", "c - d", "a c"):
        validators.alpha_equivalent(original, parse(f"// input-locations: {places}\nc - d"))


def test_an_input_that_is_read_cannot_be_dropped():
    dropped = "// input-locations: a -> (unused)\n"
    validators.alpha_equivalent(parse("// input-locations: a -> a\n1"), parse(dropped + "1"))
    with rejected("ALPHA-VAR", "a", "a"):
        validators.alpha_equivalent(parse("a"), parse(dropped + "a"))
