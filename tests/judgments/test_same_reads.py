"""Every use reads the value that it read before: through spills, moves and calls, and into Linear."""

import pytest

from cotrace import equiv, parse, validators
from tests.judgments.rejections import rejected

SPILLS = (
    "let z = x + y in if z >= y then x + z else z",
    "// input-locations: x -> r3, y -> r4\n"
    "let S = r3 in let r3 = r3 + r4 in if r3 >= r4 then let r4 = S in r4 + r3 else r3",
    "il",
)
MOVES = (
    "fun f (x, y) = if x < y then x - y else f (y, x) in f (a, b)",
    "// input-locations: a -> r3, b -> r4\n"
    "fun f () = if r3 < r4 then r3 - r4 else let T = r3 in let r3 = r4 in let r4 = T in f () in f ()",
    "il",
)
CALL = (
    "let r = extern e (b) in r - a",
    """inputs (a, b)
    op r14 = r3  op r5 = r3  op r11 = r3  setstack local0 = r3
    op r3 = r4  call e 1
    op r3 = r3 - r14  return""",
    "linear",
)
WIDE_CALL = (
    "let r = extern e (a, b, c, d, e, f, g, h, i) in r + i",
    """inputs (a, b, c, d, e, f, g, h, i)
    getstack r11 = incoming0  setstack outgoing0 = r11  call e 9
    getstack r4 = incoming0  op r3 = r3 + r4  return""",
    "linear",
)
LOOP = (
    "fun f (i, s) = if i < n then f (i + 1, s + i) else s in f (0, 1)",
    """inputs (n)
    op r4 = 0  op r5 = 1  cond r4 >= r3 goto done
    label again  op r6 = r4 + 1  op r5 = r5 + r4  op r4 = r6  cond r4 < r3 goto again
    label done  op r3 = r5  return""",
    "linear",
)


@pytest.mark.parametrize(
    ("example", "old", "new"),
    [
        (SPILLS, "", ""),
        (MOVES, "", ""),
        (CALL, "", ""),
        (CALL, "op r3 = r3 - r14", "getstack r5 = local0  op r3 = r3 - r5"),
        (WIDE_CALL, "", ""),
        (LOOP, "", ""),
    ],
)
def test_accepted(example, old, new):
    source, target, language = example
    before, after = parse(source), parse(target.replace(old, new), language)
    validators.same_reads(before, after)
    assert equiv(before, after, fuel=2000).verdict != "fail"


# fmt: off
FAULTS = {
    "spill of another value": (SPILLS, "S = r3", "S = r4", "READS-VALUE", "r4 + r3", "r4 x"),
    "no spill": (SPILLS, "let S = r3 in", "", "READS-VALUE", "r4 + r3", "r4 x"),
    "no load": (SPILLS, "let r4 = S in", "", "READS-VALUE", "r4 + r3", "r4 x"),
    "inputs swapped": (SPILLS, "r3, y -> r4", "r4, y -> r3", "READS-VALUE", "let r3 = r3 + r4 in", "r3 x"),
    "another operator": (SPILLS, "r4 + r3", "r4 - r3", "READS-SHAPE", "r4 - r3", ""),
    "another comparison": (SPILLS, ">=", ">", "READS-SHAPE", "if r3 > r4 then", ""),
    "swap without a temporary": (MOVES, "r4 = T", "r4 = r3", "READS-VALUE", "if r3 < r4 then", "r4 y"),
    "caller-saved register": (CALL, "- r14", "- r5", "READS-VALUE", "op r3 = r3 - r5", "a r5"),
    "scratch register": (CALL, "- r14", "- r11", "READS-VALUE", "op r3 = r3 - r11", "a r11"),
    "argument not moved": (CALL, "op r3 = r4", "", "READS-VALUE", "call e 1", "b r3"),
    "another extern": (CALL, "call e", "call f", "READS-SHAPE", "call f 1", ""),
    "another count": (CALL, "call e 1", "call e 2", "READS-SHAPE", "call e 2", ""),
    "result elsewhere": (CALL, "op r3 = r3 -", "op r4 = r3 -", "READS-VALUE", "return", "r3"),
    "wrong outgoing slot": (WIDE_CALL, "outgoing0", "outgoing1", "READS-VALUE", "call e 9", "i outgoing0"),
    "outgoing slot after the call":
        (WIDE_CALL, "r4 = incoming0", "r4 = outgoing0", "READS-VALUE", "op r3 = r3 + r4", "i r4"),
    "wrong constant": (LOOP, "r5 = 1", "r5 = 2", "READS-VALUE", "return", "r3 s"),
    "branch not negated": (LOOP, "r4 >= r3", "r4 < r3", "READS-SHAPE", "op r6 = r4 + 1", ""),
    "counter not moved": (LOOP, "op r4 = r6", "", "READS-VALUE", "cond r4 < r3 goto again", "i r4"),
}
# fmt: on


@pytest.mark.parametrize(("example", "old", "new", "rule", "place", "variables"), FAULTS.values(), ids=FAULTS)
def test_rejected(example, old, new, rule, place, variables):
    source, target, language = example
    with rejected(rule, place, variables):
        validators.same_reads(parse(source), parse(target.replace(old, new), language))


def test_a_circle_of_jumps_matches_only_another():
    circle = "fun f () = let x = 1 in g () and g () = f () in f ()"
    validators.same_reads(parse(circle), parse("label a  goto a", "linear"))
    with rejected("READS-SHAPE", "7"):
        validators.same_reads(parse("7"), parse(circle))
    with rejected("READS-SHAPE", "call e 0"):
        validators.same_reads(parse(circle), parse("label a  call e 0  goto a", "linear"))
