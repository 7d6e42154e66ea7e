"""Habits from other languages get a hint, and nodes print as source text."""

import pytest

from semantics.languages import parse_program, warnings_of
from semantics.text.decoding import decode, read_bytes
from semantics.text.errors import InputError


def problem(text, suffix):
    with pytest.raises(InputError) as caught:
        parse_program(text, suffix, to_compile=True)
    return str(caught.value).splitlines()[0]


@pytest.mark.parametrize(
    ("expression", "hint"),
    [
        ("a < 1 && b", "?(a) & ?(b)"),
        ("(a)||(b)", "?(a) | ?(b)"),
        ("a and b", "?(a) & ?(b)"),
        ("a or b", "?(a) | ?(b)"),
        ("not a", "`!a`"),
        ("a <> b", "`!=`"),
        ("a => b", "`>=`"),
        ("a === b", "`=`"),
        ("a /* why */", "`//`"),
        ("a ** 2", "multiply"),
        ("a ? 1 : 2", "`if`"),
        ("a[0]", "integer"),
        ("1.5", "integer"),
        ("a++", "x + 1"),
        ("a--", "x + 1"),
        ("f (a)", "extern"),
        ("1 + f (a)", "extern"),
        ("1 + extern f (a)", "on its own"),
    ],
)
def test_in_an_expression(expression, hint):
    assert hint in problem(f"x := {expression}; return x;", ".while")
    assert hint in problem(f"let x = {expression} in x", ".il")


@pytest.mark.parametrize(
    ("statement", "in_while", "in_il"),
    [
        ("/* why */", "`//`", "`//`"),
        ("for (i = 0; i < n; i++) { }", "while (i < n)", "fun f"),
        ("do { } while (x);", "`while", "fun f"),
        ("break;", "flag", "apply"),
        ("continue;", "flag", "apply"),
        ("x += 1;", "x := x + 1", "x = x + 1"),
        ("x <<= 1;", "x := x + 1", "x = x + 1"),
        ("x++;", "x := x + 1", "x = x + 1"),
        ("--x;", "x := x + 1", "x = x + 1"),
        ("int x;", "not declared", "not declared"),
        ("int x = 1;", "not declared", "not declared"),
        ("x = 1;", "`x := 1;`", "`let x = 1 in`"),
        ("print(x);", "extern f", "extern f"),
        ("extern print(x);", "x := extern", "x = extern"),
    ],
)
def test_as_a_statement(statement, in_while, in_il):
    for before in ("", "y := 1;\n"):
        assert in_while in problem(f"{before}{statement} return 0;", ".while")
        assert in_il in problem(f"{before}{statement} 0", ".il")


def test_an_unknown_function_in_il():
    assert "no `return`" in problem("let x = 1 in return x", ".il")
    assert "extern" in problem("print (1)", ".il")


@pytest.mark.parametrize("text", ["for := 1 2;", "x := (1;", "int := ;", "x := 1 return x;"])
def test_other_mistakes_get_no_hint(text):
    assert "; " not in problem(text, ".while")


def test_true_is_an_input_with_a_warning():
    program = parse_program("while (true) { return False; }", ".while")
    assert program.inputs == ("False", "true")
    assert [warning[-7:] for warning in warnings_of(program)] == ["write 0", "write 1"]
    assert not warnings_of(parse_program("let true = 1 in true"))


def test_a_files_name_brings_no_control_characters():
    name = "a\x1b[2J\nb\x9b\u202e.il"
    for fail in (
        lambda: read_bytes(name),
        lambda: decode(b"\0", name),
        lambda: parse_program("(", ".il", name),
    ):
        with pytest.raises(InputError, match=r"^a\?\[2J\?b\?\?\.il:"):
            fail()
    assert str(InputError("a\x1bb")) == "a?b"


def test_nodes_print_as_source():
    term = "fun f (x) =\n  x\nin\nlet y = a % 2 in\nif y then\n  f (y)\nelse\n  0"
    program = parse_program(term)
    group, let = program.body.bindings
    assert (str(program), repr(program.body)) == ("// semantics: imperative\n" + term, term)
    assert (repr(let), str(group.functions[0])) == ("let y = a % 2 in", "fun f (x) =\n  x")
    assert "\n".join(map(str, program.body.statements)) == term
    loop = "while (x) {\n  x := extern f ();\n}\nreturn x;"
    assert repr(parse_program(loop, ".while")) == loop


def test_a_deep_program_prints_under_the_ordinary_recursion_limit():
    from semantics.il.syntax import Block, If, Return
    from semantics.while_.syntax import While, WhileProgram

    block, loop = Block((), Return(0)), While("x", ())
    for _ in range(20_000):
        block, loop = Block((), If("x", block, Block((), Return(1)))), While("x", (loop,))
    assert repr(block).count("if") == str(WhileProgram((loop,))).count("while") - 1 == 20_000
