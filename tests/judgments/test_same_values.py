"""The value optimization logic with new variables (§19.1), and the judgments that allow only a few edits."""

import pytest

from cotrace import analyses, equiv, parse, validators
from cotrace.il import Binary, Program
from oracles.judgments.same_code import check_same_code, check_same_live_code
from semantics.limits import deep_recursion
from semantics.values import BINARY, COMMUTATIVE, PARTIAL
from tests.judgments.rejections import rejected


def programs(*texts):
    """All with the same inputs, whichever they read."""
    return [Program(parse(text).body, "functional", {name: name for name in "abc"}) for text in texts]


COUNTING = "fun f (i, j) = if i < a then f (i + 1, {} + j) else {} in f (0, 0)"
JOINED = "fun j (p) = {} in if c then let x = a / b in j (a) else {}"
AFTER = "fun j (p, t) = {} in if c then let x = a / b in j (a, x) else {}"
QUOTIENT = {"j": {"t": Binary("/", "p", "b")}}
LOOP = "fun f (i) = if i < c then {} f (i + x) else i in f (0)"

# fmt: off
ACCEPTED = {
    "new bindings": ("a * b + c", "let x = b * a in let y = x in c + y", {}),
    "folding": ("let x = 6 in a + x * 7", "42 + a", {}),
    "a mirrored comparison": ("(a < b) + (a >= c)", "(b > a) + (c <= a)", {}),
    "a negated condition": ("let x = a <= b in if !x then 1 else 2", "if a > b then 1 else 2", {}),
    "a test for zero": ("if ?-a = 0 then 1 else 2", "if a then 2 else 1", {}),
    "inlining": ("fun f (x) = x + 1 in f (a / b)", "a / b + 1", {}),
    "nesting": (
        "fun g () = a / b and f () = let x = a / b in if x then g () else g () in f ()",
        "fun f () = let x = a / b in fun g () = x in if x then g () else g () in f ()", {}),
    "an unreachable function": ("fun f () = f () in a", "a", {}),
    "equal parameters": (COUNTING.format(1, "j"), COUNTING.format(1, "i"), {"f": {"j": "i"}}),
    "a dead parameter": (COUNTING.format(2, "i"), "fun f (i) = if i < a then f (i + 1) else i in f (0)", {}),
    "an invariant": (LOOP.format("let x = a / 3 in"), "let x = a / 3 in " + LOOP.format(""), {}),
    "divisions in another order": ("a / b + a % c", "let x = a % c in a / b + x", {}),
    "a division in hand on each edge": (
        JOINED.format("let r = extern e () in p / b", "let y = c / b in j (c)"),
        AFTER.format("let r = extern e () in t", "let y = c / b in j (c, y)"), QUOTIENT),
    "a division that the function starts with":
        (JOINED.format("p / b", "j (c)"), AFTER.format("t", "j (c, c / b)"), QUOTIENT),
}
REJECTED = {
    "another result": ("a + 1", "a + 2", {}, "VALUES-RETURN", "a + 2", "a"),
    "another argument": ("let r = extern e (a) in r", "let r = extern e (b) in r", {},
        "VALUES-CALL", "let r = extern e (b) in", "b"),
    "another extern": ("let r = extern e () in r", "let r = extern d () in r", {},
        "VALUES-SHAPE", "let r = extern d () in", ""),
    "an earlier reply": ("let r = extern e () in let s = extern e () in s",
        "let s = extern e () in let r = extern e () in s", {}, "VALUES-RETURN", "s", "s"),
    "a complement for a condition": ("if a then 1 else 2", "if ~a then 1 else 2", {},
        "VALUES-IF", "if ~a then", "a"),
    "another step": (COUNTING.format(1, "j"), COUNTING.format(2, "j"), {},
        "VALUES-APP", "f (i + 1, 2 + j)", "j"),
    "no equation": (COUNTING.format(1, "j"), COUNTING.format(1, "i"), {}, "VALUES-RETURN", "i", "i"),
    "an equation that holds only at first": (COUNTING.format(2, "j"), COUNTING.format(2, "i"),
        {"f": {"j": "i"}}, "VALUES-FUN", "f (i + 1, 2 + j)", "j"),
    "a circular equation": (COUNTING.format(1, "j"), COUNTING.format(1, "i"),
        {"f": {"j": "i", "i": "j"}}, "VALUES-FUN", "fun f (i, j) =", "j"),
    "a parameter of another function": (
        "fun f (p) = fun g (q) = p in g (b) in f (a)", "fun f (q) = fun g (p) = p in g (b) in f (a)", {},
        "VALUES-RETURN", "p", "p"),
    "a loop that is gone": ("fun f () = f () in f ()", "0", {}, "VALUES-FUN", "f ()", "f"),
    "a division out of a loop": (LOOP.format("let x = a / b in"), "let x = a / b in " + LOOP.format(""), {},
        "VALUES-STUCK", "f (0)", ""),
    "a division before a call": ("let r = extern e () in a / b", "let x = a / b in let r = extern e () in x",
        {}, "VALUES-STUCK", "let r = extern e () in", ""),
    "a division from the other branch": ("if c then a / b else 0", "if c then a / b else let x = a / b in 0",
        {}, "VALUES-STUCK", "0", ""),
    "a division that a call precedes": (
        JOINED.format("let r = extern e () in p / b", "j (c)"),
        AFTER.format("let r = extern e () in t", "j (c, c / b)"), QUOTIENT,
        "VALUES-STUCK", "j (c, c / b)", ""),
}
# fmt: on


@pytest.mark.parametrize(("source", "target", "equations"), ACCEPTED.values(), ids=ACCEPTED)
def test_accepted(source, target, equations):
    before, after = programs(source, target)
    for pair in (before, after), (after, before):
        validators.same_values(*pair, equations)
    assert equiv(before, after, fuel=300).verdict != "fail"


@pytest.mark.parametrize(
    ("source", "target", "equations", "rule", "place", "variables"), REJECTED.values(), ids=REJECTED
)
def test_rejected(source, target, equations, rule, place, variables):
    before, after = programs(source, target)
    with rejected(rule, place, variables):
        validators.same_values(before, after, equations)
    with pytest.raises(validators.Rejection):
        validators.same_values(after, before, equations)


def accepts(*texts):
    try:
        validators.same_values(*programs(*texts))
    except validators.Rejection:
        return False
    return True


@pytest.mark.parametrize("op", BINARY)
def test_each_operator(op):
    assert accepts(f"a {op} b", f"b {op} a") == (op in COMMUTATIVE)
    assert accepts(f"(-7) {op} 3", str(BINARY[op](-7, 3)))
    assert accepts(f"let x = a {op} 3 in 0", "0")
    for right in "b", "(-1)":
        assert accepts(f"let x = a {op} {right} in 0", "0") == (op not in PARTIAL)
    assert accepts(f"let x = 1 {op} 32 in let y = 1 {op} 0 in 0", "0") == (op not in PARTIAL)


def test_an_equation_does_not_outlast_its_comparison():
    first, second, third = programs(*[COUNTING.format(1, result) for result in "jij"])
    validators.same_values(first, second, {"f": {"j": "i"}})
    with rejected("VALUES-RETURN", "j", "j"):
        validators.same_values(second, third)


def test_long_and_deep_programs():
    levels = [f"let x{i} = a / (b + {i}) in if x{i} then a / b else " for i in range(10_000)]
    before, after = programs("".join(levels) + "1", "".join(levels) + "2")
    with rejected("VALUES-RETURN", "2"):
        validators.same_values(before, after)
    with deep_recursion(), rejected("CODE-SHAPE", "2"):
        check_same_code(before, after, {})


DEAD = "let x = a in let x = b in fun f (p, q) = let r = extern e (x) in q in let y = 1 in f (y, c)"


@pytest.mark.parametrize(
    ("target", "place"),
    [
        ("let x = b in fun f (q) = let r = extern e (x) in q in f (c)", None),
        ("let x = a in fun f (q) = let r = extern e (x) in q in f (c)", "let x = a in"),
        ("let x = b in fun f (q) = q in f (c)", "q"),
        ("let x = b in fun f (q) = let r = extern e (x) in q in let y = 1 in f (y)", "f (y)"),
        ("let x = b in fun f () = let r = extern e (x) in q in let q = c in f ()", "f ()"),
    ],
)
def test_only_what_is_dead_may_go(target, place):
    before, after = (Program(each.body, "imperative", each.locations) for each in programs(DEAD, target))
    if place is None:
        check_same_live_code(before, after, analyses.liveness(after))
        with rejected("CODE-SHAPE", "f (c)"):
            check_same_code(before, after, {})
    else:
        with rejected("CODE-SHAPE", place):
            check_same_live_code(before, after, analyses.liveness(after))


def test_only_a_constant_condition_gives_way_to_its_branch():
    text = "let x = 1 in if {} then let y = x in y else 2"
    check_same_code(*programs(text.format("2 > 1"), "let x = 1 in let y = x in y"), {})
    for condition in "2 < 1", "1 << 32", "x":
        with rejected("CODE-SHAPE", "y"):
            check_same_code(*programs(text.format(condition), "let x = 1 in let y = x in y"), {})
