"""Every form that the parsers promise to read, and what the printers make of it."""

import pytest

from benchmarks.fuzz_parsers import shape
from semantics.expressions import Binary, Unary, format_expression
from semantics.il.parser import parse_il
from semantics.il.printer import format_il, format_term
from semantics.il.syntax import Semantics
from semantics.languages import Language, format_program, language_of, parse_program
from semantics.text.header import read_header
from semantics.values import MAX_VALUE, MIN_VALUE


def expression(text):
    return parse_il(text).body.end.value


@pytest.mark.parametrize(
    ("text", "tree"),
    [
        ("!(x = y)", Unary("!", Binary("=", "x", "y"))),
        ("a < b + c", Binary("<", "a", Binary("+", "b", "c"))),
        ("a + b * c", Binary("+", "a", Binary("*", "b", "c"))),
        ("a - b - c", Binary("-", Binary("-", "a", "b"), "c")),
        ("a / b * c", Binary("*", Binary("/", "a", "b"), "c")),
        ("a - (b - c)", Binary("-", "a", Binary("-", "b", "c"))),
        ("-a * ?b", Binary("*", Unary("-", "a"), Unary("?", "b"))),
        ("(a <= b) >= (a > b)", Binary(">=", Binary("<=", "a", "b"), Binary(">", "a", "b"))),
        ("(!a) + 1", Binary("+", Unary("!", "a"), 1)),
        ("a - -1", Binary("-", "a", -1)),
        ("-(1)", Unary("-", 1)),
        ("$0 + _x9", Binary("+", "$0", "_x9")),
    ],
)
def test_precedence_in_both_directions(text, tree):
    assert expression(text) == tree
    assert format_expression(tree) == text


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("0", 0),
        ("010", 10),
        ("0x1f", 31),
        ("0XFFFFFFFF", -1),
        ("0" * 50 + "7", 7),
        ("2147483647", MAX_VALUE),
        ("2147483648", MIN_VALUE),
        ("-2147483648", MIN_VALUE),
        ("4294967295", -1),
    ],
)
def test_literals_wrap(text, value):
    assert expression(text) == value


@pytest.mark.parametrize(
    ("suffix", "typed", "plain"),
    [
        (".il", "!x = y", "!(x = y)"),
        (".il", "a == b", "a = b"),
        (".il", "a != b", "!(a = b)"),
        (".il", "(a ≤ b) ≥ c", "(a <= b) >= c"),
        (".il", "// one\na // two\n+ b // three", "a + b"),
        (".il", "x := 1; y := extern f (x); y", "let x = 1 in let y = extern f (x) in y"),
        (".il", "fun f x = x in f 1", "fun f (x) = x in f (1)"),
        (".il", "fun f $0 = $0 in f y", "fun f ($0) = $0 in f (y)"),
        (".il", "fun f () = g () and fun g () = 1 in f ()", "fun f () = g () and g () = 1 in f ()"),
        (".il", "# a, b, c;\n% A -> B;\na", "a"),
        (".il", "let\tx=-1 in x", "let x = -1 in x"),
        (".while", "if (a) { return 1; }", "if (a) { return 1; } else { }"),
        (".while", "if (a) { } else if (b) { ; }", "if (a) { } else { if (b) { } }"),
        (".WHILE", "return a != 0x10; // why", "return !(a = 16);"),
        (".linear", "return", "inputs () return"),
    ],
)
def test_variations_mean_the_plain_form(suffix, typed, plain):
    assert shape(parse_program(typed, suffix)) == shape(parse_program(plain, suffix))


IL = """\
// semantics: functional
let x = extern put (a, 1) in
fun f (x, y) =
  if x then
    g ()
  else
    y
and g () =
  0
in
f (x, -1)
"""
WHILE = """\
x := extern get ();
while (x > 0) {
  if (x = 3) {
    return x;
  } else {
    x := x - 1;
  }
}
"""
LINEAR = """\
inputs (a, b)
label top
  op r3 = r3 + -1
  setstack local0 = r3
  getstack r14 = incoming0
  cond r3 != -2 goto top
  call put 2
  goto top
  return
"""


@pytest.mark.parametrize(
    ("language", "text", "size"),
    [(Language.IL_F, IL, 7), (Language.WHILE, WHILE, 5), (Language.LINEAR, LINEAR, 8)],
)
def test_each_statement_prints_as_it_was_read(language, text, size):
    program = parse_program(text, language.suffix)
    assert (language_of(program), format_program(program), program.size) == (language, text, size)


def test_hints_are_kept_but_not_printed():
    program = parse_il("% A -> B, C -> D; E -> F;\n% G -> H;\n1")
    assert program.hints == (("A", "B"), ("C", "D"), ("E", "F"), ("G", "H"))
    assert format_term(program.body) == "1\n"


@pytest.mark.parametrize(
    ("header", "semantics"),
    [
        ("", Semantics.IMPERATIVE),
        ("// semantics: functional", Semantics.FUNCTIONAL),
        ("// A title\n\n//Semantics : Functional.", Semantics.FUNCTIONAL),
        ("// semantics: see the thesis", Semantics.IMPERATIVE),
        ("let x = 1 in\n// semantics: functional", Semantics.IMPERATIVE),
    ],
)
def test_the_header_gives_the_semantics(header, semantics):
    assert parse_il(header + "\n1").semantics is semantics


def test_the_caller_overrides_the_header():
    assert parse_il(IL, semantics=Semantics.IMPERATIVE).semantics is Semantics.IMPERATIVE


def test_the_header_says_where_the_inputs_live():
    text = "// semantics: imperative\n// input-locations: n -> r1, m -> (unused)\nr1 + r2\n"
    program = parse_il(text)
    assert program.inputs == ("n", "m")
    assert program.initial_environment({"n": 4, "m": 5, "r2": 6}) == {"r1": 4}
    assert format_il(program) == text


def test_a_stage_without_inputs_does_not_gain_one_by_printing():
    assert parse_il(format_il(parse_il("1").with_body(parse_il("x").body))).inputs == ()


def test_the_first_field_of_a_key_counts():
    fields = read_header("// Replies: 1, 2 \n// replies: 3\nx // late: 4")
    assert {key: field.value for key, field in fields.items()} == {"replies": "1, 2"}
