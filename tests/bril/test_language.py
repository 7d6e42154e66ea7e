"""Bril is read, checked and run as its specification says."""

import json

import pytest

from semantics.bril import interpreter
from semantics.bril.extensions import Unsupported
from semantics.bril.interpreter import run_bril
from semantics.bril.json_form import parse_bril_json
from semantics.bril.syntax import MAX_INT, MIN_INT
from semantics.bril.text import format_bril, parse_bril
from semantics.limits import deep_recursion
from semantics.text.errors import InputError
from semantics.traces import Budget, Stimulus

COUNT_DOWN = """# ARGS: 3 true
@main(n: int, loud: bool) {
  r: int = call @down n;
  print r loud;
}
@down(n: int): int {
  one: int = const 1;
  small: bool = lt n one;
  br small .base .step;
.step:
  n: int = sub n one;
  n: int = call @down n;
  n: int = add n one;
.base:
  ret n;
}
"""


def lines(body, rest="", fuel=1000):
    return run_bril(parse_bril(f"@main {{ {body} }} {rest}"), Stimulus(), Budget(fuel)).lines()


def in_main(*instructions):
    return json.dumps({"functions": [{"name": "main", "instrs": instructions}]})


@pytest.mark.parametrize(
    ("op", "a", "b", "result"),
    [
        ("add", MAX_INT, 1, MIN_INT),
        ("sub", MIN_INT, 1, MAX_INT),
        ("mul", 2**32, 2**32 + 3, 3 * 2**32),
        ("div", 1, -2, 0),
        ("div", -7, 2, -3),
        ("div", MIN_INT, -1, MIN_INT),
        ("div", MAX_INT, 3, 3074457345618258602),
    ],
)
def test_arithmetic(op, a, b, result):
    body = f"a: int = const {a}; b: int = const {b}; c: int = {op} a b; print c;"
    assert lines(body) == [f"print({result})", "result"]


def test_text_reads_back_with_its_arguments():
    program = parse_bril(COUNT_DOWN)
    assert (program.arguments, format_bril(program)) == ({"n": 3, "loud": True}, COUNT_DOWN)
    assert parse_bril(COUNT_DOWN.replace("3 true", "-p -f")).arguments == {}


def test_calls_nest_without_pythons_stack_up_to_a_limit(monkeypatch):
    program, stimulus = parse_bril(COUNT_DOWN), Stimulus({"n": 50_000, "loud": 0})
    assert run_bril(program, stimulus, Budget(10**6)).lines() == ["print(50000, false)", "result"]
    monkeypatch.setattr(interpreter, "MAX_CALL_DEPTH", 100)
    assert run_bril(program, stimulus, Budget(10**6)).ending.startswith("out-of-fuel: calls nest deeper")


def test_true_is_not_one():
    truth, one = (
        run_bril(parse_bril(f"@main {{ x: {constant}; print x; }}"), Stimulus(), Budget(9))
        for constant in ("bool = const true", "int = const 1")
    )
    assert truth.events != one.events and truth.events == truth.events[:]


def test_only_a_state_that_comes_back_diverges():
    assert lines(".top: jmp .top;") == ["diverges"]
    counts = "i: int = const 1; n: int = id i; .top: n: int = add n i; jmp .top;"
    assert lines(counts) == ["out-of-fuel"]
    once_around = "@f { go: bool = const true; jmp .b; .a: ret; .b: jmp .a; }"
    assert lines("call @f;" * 20, once_around) == ["result"]


@pytest.mark.parametrize(
    ("body", "expected"),
    [
        ("a: int = const 1; set x a; a: int = const 2; x: int = get; print x;", "print(1)"),
        ("u: int = undef; v: int = id u; set w v; w: int = get;", "result"),
        ("u: bool = undef; br u .a .a; .a:", "stuck: the value of `undef`"),
        ("u: int = undef; b: bool = eq u u;", "stuck: the value of `undef`"),
        ("u: int = undef; print u;", "stuck: the value of `undef`"),
        ("x: int = get;", "stuck: x has had no `set`"),
        ("print x; x: int = const 1;", "stuck: x is undefined"),
        ("z: int = const 0; z: int = div z z;", "stuck: division by zero"),
        (
            ".a: x: int = const 1; jmp .c; .b: y: int = const 2; .c: z: int = phi y .b x .a; print z;",
            "print(1)",
        ),
        (".a: .b: z: int = phi __undefined .a;", "result"),
        (".a: .b: z: int = phi __undefined .a; print z;", "stuck: z is undefined"),
        ("x: int = const 1; .a: z: int = phi x .a;", "stuck: a `phi` runs before"),
        ("a: int = const 1; set nobody a; ret; print nowhere;", "result"),
    ],
)
def test_ssa_and_errors_at_run_time(body, expected):
    assert lines(body)[0].startswith(expected)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("@main { print x; }", "1:9: x is defined nowhere"),
        ("@main { x: int = const true; }", "`const` gives bool, not int"),
        ("@main { x: int = const 9223372036854775808; }", "does not fit in 64 bits"),
        ("@main { x = const 1; }", "x needs a type"),
        ("@main(x: int) { ret; x: bool = const true; }", "x is bool here, but int before"),
        ("@main(x: int) { br x .a .a; .a: }", "x is int, but `br` needs bool"),
        ("@main(x: int) { y: bool = id x; }", "x is int, but `id` needs bool"),
        ("@main(x: int) { set y x; y: bool = get; }", "x is int, but `set` needs bool"),
        ("@main(x: int) { y: int = add x; }", "`add` takes 2 arguments, not 1"),
        ("@main(x: int) { y: int = phi x; }", "`phi` takes 1 label, not 0"),
        ("@main(x: int) { y: int = print x; }", "`print` has no result"),
        ("@main(x: int) { ret x; }", "`ret` takes 0 arguments"),
        ("@main(x: int) { y: bool = ne x x; }", "no operation `ne`"),
        ("@main { jmp .a; }", "no label .a"),
        ("@main { .a: .a: }", ".a is defined twice"),
        ("@main { call @f; }", "no function @f"),
        ("@main { call @f; } @f: int { }", "the result of @f needs a destination"),
        ("@main { } @main { }", "1:11: @main is defined twice"),
        ("@main: int { }", "must not have a return type"),
        ("@f { }", "no function @main"),
        ("@main { nop }", "expected a name or `;`, found `}`"),
        ("# nothing", "holds no program"),
        (in_main(), "suffix is .json"),
    ],
)
def test_an_ill_formed_program_is_refused(text, expected):
    with pytest.raises(InputError) as caught:
        parse_bril(text)
    assert expected in str(caught.value) and not isinstance(caught.value, Unsupported)


def test_a_text_that_is_cut_off_anywhere():
    for length in range(len(COUNT_DOWN) - 1):
        with pytest.raises(InputError):
            parse_bril(COUNT_DOWN[:length])


@pytest.mark.parametrize(
    ("text", "extension"),
    [
        ("@main { x: float = const 1.5; }", "floating-point"),
        ("@main(p: ptr<int>) { }", "memory"),
        ("@main { c: char = const 'c'; }", "character"),
        ("@main { speculate; }", "speculative execution"),
        ('from "a.bril" import @f;', "import"),
        (in_main({"op": "alloc"}), "memory"),
        (in_main({"op": "id", "dest": "p", "type": {"ptr": "int"}}), "memory"),
        (in_main({"op": "const", "dest": "p", "type": "any", "value": 1}), "dynamic types"),
    ],
)
def test_another_extension_is_refused_by_name(text, extension):
    with pytest.raises(Unsupported, match=f"{extension} extension"):
        (parse_bril_json if text[0] == "{" else parse_bril)(text)


def test_json_may_have_nulls_and_fields_that_mean_nothing():
    constant = {"op": "const", "dest": "x", "type": "int", "value": 2.0, "args": ["old"], "pos": {"row": 1}}
    output = {"op": "print", "args": ["x"], "dest": None, "type": None, "labels": [], "value": 0}
    program = parse_bril_json(in_main({"label": "a", "op": None}, constant, output))
    assert format_bril(program) == "@main {\n.a:\n  x: int = const 2;\n  print x;\n}\n"


@pytest.mark.parametrize(
    "text",
    [
        *("", "[]", "null", "{}", '{"functions": [1]}', '{"functions": [{"name": "main", "args": ["x"]}]}'),
        *map(in_main, (3, [], {}, {"op": 1}, {"op": "print", "args": "x"}, {"op": "print", "args": [1]})),
        in_main({"op": "const", "dest": "x", "type": "int", "value": float("nan")}),
        in_main({"op": "const", "dest": "x", "type": ["int"], "value": 1}),
        in_main({"op": "call"}),
        in_main({"op": "set"}),
        "[" * 1_000_000,
        "9" * 10_000,
    ],
    ids=lambda text: text[-40:],
)
def test_json_of_another_shape_is_refused(text):
    with deep_recursion(), pytest.raises(InputError, match=r"^f"):
        parse_bril_json(text, "f")
