"""`spill_k` and `doSpill`, with the examples of Julian Rosemann's talk."""

from dataclasses import replace

import pytest

from cotrace import Options, analyses, check, equiv, parse, show, validators
from cotrace.analyses import Spilling
from semantics.stages import SPILLERS
from tests.judgments.rejections import at, cover, names, rejected


def annotated(program, entry, covers=None, spills=None, loads=None, arguments=None):
    """Statements are given by their text."""
    return Spilling(
        entry,
        covers or {},
        {at(program, text): names(each) for text, each in (spills or {}).items()},
        {at(program, text): names(each) for text, each in (loads or {}).items()},
        {at(program, text): each for text, each in (arguments or {}).items()},
    )


def validate(program, spilling, k=2):
    validators.spill(program, analyses.liveness(program), spilling, k)


BRANCHING = "let z = x + y in if z >= y then x + z else z"
STRAIGHT = "let z = x + y in w + z"
SUM, TEST = "let z = x + y in", "if z >= y then"
TALK = {
    "spill x": (
        BRANCHING,
        cover("x y"),
        {SUM: "x"},
        {"x + z": "x"},
        "let X = x in let z = x + y in if z >= y then let x = X in x + z else z",
    ),
    "spill y, then x": (
        BRANCHING,
        cover("x y"),
        {SUM: "y", TEST: "x"},
        {TEST: "y", "x + z": "x"},
        "let Y = y in let z = x + y in let X = x in let y = Y in if z >= y then let x = X in x + z else z",
    ),
    "y starts in memory": (
        STRAIGHT,
        cover("w x", "y"),
        {SUM: "w"},
        {SUM: "y", "w + z": "w"},
        "// input-locations: w -> w, x -> x, y -> Y\n"
        "let W = w in let y = Y in let z = x + y in let w = W in w + z",
    ),
}


@pytest.mark.parametrize(("text", "entry", "spills", "loads", "expected"), TALK.values(), ids=TALK)
def test_the_talks_annotations(text, entry, spills, loads, expected):
    program = parse(text)
    spilling = annotated(program, entry, spills=spills, loads=loads)
    validate(program, spilling)
    assert analyses.repair(program, analyses.liveness(program), 2, spilling) is spilling
    spilled = analyses.do_spill(program, spilling)
    assert show(spilled) == show(parse(expected))
    validators.slot_restriction(spilled)
    validators.pressure(spilled, 2)
    validators.same_reads(program, spilled)
    assert equiv(program, spilled, relation="equivalence").verdict == "pass"
    for part in ("spills", "loads"):
        for statement in getattr(spilling, part):
            with pytest.raises(validators.Rejection):
                validate(program, replace(spilling, **{part: getattr(spilling, part) | {statement: ()}}))


def test_the_talks_program_needs_three_registers_without_spills():
    program = parse(BRANCHING)
    validate(program, Spilling(cover("x y"), {}), k=3)
    with rejected("SPILLIF", TEST, "x y z"):
        validate(program, Spilling(cover("x y"), {}))


@pytest.mark.parametrize("spiller", SPILLERS)
@pytest.mark.parametrize("text", [BRANCHING, STRAIGHT])
def test_the_talks_programs_compile_with_two_registers(text, spiller):
    assert check(parse(text), options=Options(2, spiller)).verdict == "pass"


@pytest.mark.parametrize(
    ("rule", "text", "place"),
    [
        ("SPILLLET", "let x = a + 1 in x", "let x = a + 1 in"),
        ("SPILLCALL", "let x = extern e (a) in x", "let x = extern e (a) in"),
        ("SPILLIF", "if a then 1 else 2", "if a then"),
        ("SPILLAPP", "fun f (x) = x in f (a)", "f (a)"),
        ("SPILLRETURN", "-a", "-a"),
    ],
)
def test_what_is_read_is_in_a_register(rule, text, place):
    program, covers = parse(text), {"f": cover("x")} if "fun" in text else {}
    validate(program, annotated(program, cover("a"), covers))
    validate(program, annotated(program, cover(memory="a"), covers, loads={place: "a"}))
    with rejected(rule, place, "a"):
        validate(program, annotated(program, cover(memory="a"), covers))


def test_spills_come_from_registers_and_loads_from_memory():
    program = parse("-a")
    validate(program, annotated(program, cover("a"), spills={"-a": "a"}, loads={"-a": "a"}))
    with rejected("SPILLSPILL", "-a", "a"):
        validate(program, annotated(program, cover(memory="a"), spills={"-a": "a"}, loads={"-a": "a"}))
    with rejected("SPILLLOAD", "-a", "a"):
        validate(program, annotated(program, cover("a"), loads={"-a": "a"}))


def test_a_needless_load_takes_a_register_too():
    program = parse("if c then a + b else 0")
    spilling = annotated(program, cover("c", "a b"), spills={"if c then": "c"}, loads={"a + b": "a b c"})
    validate(program, spilling, k=3)
    with rejected("SPILLLOAD", "a + b", "a b c"):
        validate(program, spilling)


@pytest.mark.parametrize(
    ("rule", "line"), [("SPILLLET", "let x = 1 in"), ("SPILLCALL", "let x = extern e () in")]
)
def test_an_unread_result_takes_a_register_too(rule, line):
    program = parse(f"{line} a + b")
    validate(program, annotated(program, cover("a", "b"), loads={"a + b": "b"}))
    with rejected(rule, line, "a b x"):
        validate(program, annotated(program, cover("a b")))


@pytest.mark.parametrize(
    ("entry", "variables"), [(cover("a b", "b"), "b"), (cover("a b", "z"), "z"), (cover("a b c"), "a b c")]
)
def test_the_entry(entry, variables):
    program = parse("// input-locations: a -> a, b -> b, c -> c\na + b")
    validate(program, Spilling(cover("a b", "c"), {}))
    with rejected("SPILLENTRY", None, variables):
        validate(program, Spilling(entry, {}))


LOOP = parse("fun f (x, y) = if x then f (y, x) else a in f (b, b)")
IN_LOOP = annotated(LOOP, cover("b", "a"), {"f": cover("x y", "a")}, loads={"a": "a"})


@pytest.mark.parametrize(
    ("covers", "rule", "place", "variables"),
    [
        ({}, "SPILLFUN", "fun f (x, y) =", "a x y"),
        ({"f": cover("x y")}, "SPILLFUN", "fun f (x, y) =", "a"),
        ({"f": cover("x y", "a b")}, "SPILLFUN", "fun f (x, y) =", "b"),
        ({"f": cover("x y", "a"), "g": cover()}, "SPILLFUN", None, "g"),
        ({"f": cover("x", "a y")}, "SPILLAPP", "f (y, x)", "y"),
    ],
)
def test_covers(covers, rule, place, variables):
    validate(LOOP, IN_LOOP)
    with rejected(rule, place, variables):
        validate(LOOP, replace(IN_LOOP, covers=covers))


def test_a_function_expects_at_most_k_registers():
    program = parse("fun f (x, y, z) = 0 in f (a, a, a)")
    validate(program, Spilling(cover("a"), {"f": cover("x y", "z")}))
    with rejected("SPILLFUN", "fun f (x, y, z) =", "x y z"):
        validate(program, Spilling(cover("a"), {"f": cover("x y z")}))


def test_globals_are_where_the_function_expects_them():
    with rejected("SPILLAPP", "f (b, b)", "a"):
        validate(LOOP, replace(IN_LOOP, entry=cover("a b")))


@pytest.mark.parametrize(
    ("rule", "place", "rest"), [("SPILLAPP", "f (a)", ""), ("SPILLCALL", "let r = extern e (a) in", "r")]
)
@pytest.mark.parametrize("places", [cover(), cover("a", "a")])
def test_arguments_may_come_from_memory(rule, place, rest, places):
    program, covers = parse(f"fun f (x) = x in {place} {rest}"), {"f": cover("x")}
    validate(program, annotated(program, cover(memory="a"), covers, arguments={place: cover(memory="a")}))
    with rejected(rule, place, "a"):
        validate(program, annotated(program, cover("a"), covers, arguments={place: places}))


def test_a_slot_from_an_earlier_round_is_stale():
    program = parse("fun f (x) = let y = x + 1 in f (y) in f (a)")
    spilling = annotated(program, cover("a"), {"f": cover("x")}, {"f (y)": "y"}, {"f (y)": "y"})
    validate(program, spilling)
    with rejected("SPILLLOAD", "f (y)", "y"):
        validate(program, replace(spilling, spills={}))


def test_a_parameter_may_be_passed_in_both_places():
    """`exparm`: the second application stores and loads by passing."""
    program = parse("fun f (x, y) = if x then f (y, x) else 0 in f (a, b)")
    arguments = {"f (a, b)": cover("a", "b"), "f (y, x)": cover("x", "x y")}
    spilling = annotated(program, cover("a", "b"), {"f": cover("x", "x y")}, arguments=arguments)
    validate(program, spilling)
    expected = "fun f (x, X, Y) = if x then f (Y, Y, X) else 0 in f (a, a, B)"
    expected = parse("// input-locations: a -> a, b -> B\n" + expected)
    assert show(analyses.do_spill(program, spilling)) == show(expected)
