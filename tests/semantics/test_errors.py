"""Bad input gets a short message with its place."""

import pytest

from semantics.languages import parse_program
from semantics.text.errors import InputError


def message(text, suffix=".il", **options):
    with pytest.raises(InputError) as caught:
        parse_program(text, suffix, "f", **options)
    return str(caught.value)


def test_the_caret_stands_under_the_trouble():
    assert message("let x = 1 in\n\tlet y = x + in y\n").splitlines() == [
        "f:2:14: expected an expression, found `in`",
        "   let y = x + in y",
        "               ^",
    ]


@pytest.mark.parametrize(
    ("suffix", "text", "expected"),
    [
        (".il", "a < b < c", "1:7: comparisons do not chain"),
        (".il", "a = b != c", "1:7: comparisons do not chain"),
        (".il", "4294967296", "1:1: 4294967296 does not fit in 32 bits"),
        (".il", "1 + 0x100000000", "1:5: 0x100000000 does not fit in 32 bits"),
        (".il", "12ab", "1:1: expected a number, found `12ab`"),
        (".il", "let in = 1 in 2", "1:5: expected a variable, found `in`"),
        (".il", "let x = f (1) in x", "1:11: a `let` cannot apply a function"),
        (".il", "if a then 1\n\n", "1:12: expected `else`, found the end of the file"),
        (".il", "fun f () = 1 and f () = 2 in 3", "1:18: f is defined twice"),
        (".il", "fun f () = 1 else", "1:14: expected `and` or `in`"),
        (".il", "f (1 2)", "1:6: expected `,` or `)`"),
        (".il", "1 )", "1:3: expected the end of the program"),
        (".il", "a @ b", "1:3: expected the end of the program, found `@`"),
        (".il", "é", "1:1: expected an expression, found `é` (U+00E9)"),
        (".il", "\x1b[2J", "1:1: expected an expression, found `?` (U+001B)"),
        (".il", "# a b; 1", "1:5: expected `,` or `;`"),
        (".il", "// semantics: lazy\n1", "1:15: the semantics must be"),
        (".il", "// input-locations: a -> b, a -> c\n1", "1:21: expected `INPUT -> VARIABLE"),
        (".il", "// input-locations: a -> c, b -> c\n1", "1:21: two inputs live in one variable"),
        (".while", "x = 1;", "1:3: expected `:=`, found `=`"),
        (".while", "x := 1\nreturn x;", "2:1: expected `;`, found `return`"),
        (".while", "while (x) { x := 1;", "1:20: expected `}`, found the end of the file"),
        (".while", "if (x) return 1;", "1:8: expected `{`"),
        (".while", "else { }", "1:1: expected a statement"),
        (".linear", "op r13 = 1", "1:4: expected a register"),
        (".linear", "op r3 = r4 + r5 + r6", "1:9: an `op` takes one operator"),
        (".linear", "op r3 = -?r4", "1:9: an `op` takes one operator"),
        (".linear", "op r3 = local0", "1:9: an `op` takes one operator"),
        (".linear", "getstack r3 = r4", "1:15: expected a slot"),
        (".linear", "cond r3 + 1 goto a", "1:9: expected a comparison"),
        (".linear", "return\ngoto a", "2:6: unknown label a"),
        (".linear", "label a\nlabel a", "2:7: the label a is defined twice"),
        (".linear", "inputs (a, a) return", "1:1: an input is listed twice"),
        (".linear", "inputs (a)", "1:11: expected an instruction"),
        (".linear", "call f 4294967295", "1:8: a call takes at most"),
        (".txt", "1", " cannot tell the language"),
    ],
)
def test_the_message_has_the_place_and_the_problem(suffix, text, expected):
    assert message(text, suffix).startswith("f:" + expected)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("let x = 1 in\n  g (x)", "f:2:3: unknown function g"),
        ("fun g x = x in g ()", "f:1:16: g takes 1 argument but is given 0"),
    ],
)
def test_a_bad_application_is_an_error_only_in_a_program_to_compile(text, expected):
    assert parse_program(text).flow.ill_formed
    assert message(text, to_compile=True).startswith(expected)


@pytest.mark.parametrize("suffix", [".il", ".while", ".linear"])
@pytest.mark.parametrize("text", ["", " \n\t\n", "// only a comment"])
def test_an_empty_file(suffix, text):
    assert message(text, suffix).startswith("f:1:1: the file holds no program")


@pytest.mark.parametrize(
    ("suffix", "text"),
    [
        (".il", "fun f (x, y) = let z = extern g (x) in if z then (y) else f (x, y) in (0)"),
        (".while", "while (x < 1) { if (x) { x := extern f (1, 2); } else { return -x; } }"),
        (".linear", "inputs (a, b) cond r3 < -1 goto end setstack local0 = r3 call f 1 label end"),
    ],
)
def test_a_file_that_is_cut_off_anywhere(suffix, text):
    parse_program(text, suffix)
    for length in range(4, len(text)):
        assert message(text[:length], suffix).startswith("f:1:")


def test_only_a_window_of_a_long_line_is_quoted():
    first, quoted, caret = message("1 + " * 5000 + "@" + " + 1" * 5000).splitlines()
    assert first == "f:1:20001: expected an expression, found `@`"
    assert quoted.startswith("  ...") and quoted.endswith("...") and len(quoted) < 120
    assert quoted[caret.index("^")] == "@"


@pytest.mark.parametrize(
    ("suffix", "template", "letter"),
    [
        (".il", "1 {0}", "x"),
        (".il", "{0}", "9"),
        (".il", "{0}z", "0"),
        (".il", "{0} ()", "x"),
        (".il", "fun {0} () = 1 and {0} () = 2 in 3", "x"),
        (".linear", "goto {0}", "x"),
        (".linear", "label {0} label {0}", "x"),
    ],
)
def test_a_long_token_is_shortened(suffix, template, letter):
    assert len(message(template.format(letter * 300_000), suffix, to_compile=True)) < 400
