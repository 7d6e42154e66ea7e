"""Deep and long programs work, and those past the limits are refused."""

import pytest

from semantics.languages import format_program, parse_program, run_fast, run_reference
from semantics.limits import MAX_NESTING, MAX_OPERATORS, MAX_SOURCE_STATEMENTS
from semantics.text.errors import InputError
from semantics.traces import Budget, Stimulus

pytestmark = pytest.mark.usefixtures("deep")

DEEP, LONG = 10_000, 100_000
FUNCTIONAL = "// semantics: functional\n"
# What comes first, what opens a level, what stands innermost, what closes a level, and the result for x = 1.
SHAPES = {
    "parentheses": (".il", DEEP, "", "(", "x", ")", 1),
    "left operands": (".il", DEEP, "", "", "x", " + 1", DEEP + 1),
    "right operands": (".il", DEEP, "", "1 + (", "x", ")", DEEP + 1),
    "prefixes": (".il", DEEP // 2, "", "-?", "x", "", -1),
    "negations": (".il", DEEP, "", "!", "x", "", 1),
    "then": (".il", DEEP, "", "if x then ", "7", " else 0", 7),
    "else": (".il", DEEP, FUNCTIONAL, "if !x then 0 else ", "7", "", 7),
    "imperative bodies": (".il", DEEP, "", "fun f (x) = ", "x", " in f (x + 1)", DEEP + 1),
    "functional bodies": (".il", DEEP, FUNCTIONAL, "fun f (x) = ", "x", " in f (x + 1)", DEEP + 1),
    "scopes": (".il", DEEP, FUNCTIONAL + "fun g () = x in ", "fun f () = 0 in x := 2; ", "g ()", "", 1),
    "while in while": (".while", DEEP, "", "while (x) { ", "return 7;", " }", 7),
    "if in if": (".while", DEEP, "", "if (x) { ", "return 7;", " }", 7),
    "else if": (".while", DEEP, "", "if (!x) { } else ", "{ return 7; }", "", 7),
    "long IL": (".il", LONG, "", "let x = x + 1 in\n", "x", "", LONG + 1),
    "long While": (".while", LONG, "", "x := -x;\n", "return x;", "", 1),
    "long Linear": (".linear", LONG, "inputs (x)\n", "op r3 = 2\n", "return", "", 2),
}


@pytest.mark.parametrize("name", SHAPES)
def test_parses_runs_and_prints(name):
    suffix, count, start, opening, middle, closing, result = SHAPES[name]
    program = parse_program(start + opening * count + middle + closing * count, suffix, to_compile=True)
    assert program.inputs == ("x",)
    trace = run_reference(program, Stimulus({"x": 1}), Budget(10 * LONG))
    assert trace.value == result
    assert run_fast(program, Stimulus({"x": 1}), Budget(10 * LONG)) == trace
    printed = format_program(program)
    assert len(printed) < 200 * count
    assert format_program(parse_program(printed, suffix)) == printed


def test_deep_expressions_compare_and_hash():
    first, second, other = [parse_program(x + " + 1" * DEEP).body.end.value for x in "xxy"]
    assert first == second != other
    assert hash(first) == hash(second)


@pytest.mark.parametrize(
    ("suffix", "piece", "count", "problem"),
    [
        (".il", "x:=1;", MAX_SOURCE_STATEMENTS, "the limit of 200,000 statements"),
        (".while", "x:=1;", MAX_SOURCE_STATEMENTS, "the limit of 200,000 statements"),
        (".il", "(", MAX_NESTING, "the limit of 200,000 levels"),
        (".il", "1+", MAX_OPERATORS, "the limit of 200,000 operators"),
    ],
)
def test_a_limit_stops_the_parser_where_it_is_met(suffix, piece, count, problem):
    with pytest.raises(InputError, match=problem) as caught:
        parse_program(piece * 10 * count, suffix, "f", to_compile=True)
    column = int(str(caught.value).split(":")[2])
    assert column // len(piece) in (count - 1, count, count + 1)


def test_parentheses_do_not_hide_the_depth_of_a_chain():
    with pytest.raises(InputError, match="operators"):
        parse_program("((1" + ("+1" * (MAX_OPERATORS // 2 + 1) + ")") * 2)


def test_a_huge_program_is_refused_before_it_is_parsed():
    with pytest.raises(InputError, match=r"^<text>:1:1: .* the limit of 2,000,000 statements"):
        parse_program("let x=1 in\n" * 2_000_001 + "x")
