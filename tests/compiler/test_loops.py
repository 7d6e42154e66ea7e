"""What the back end does to loops and their tests, and where it must not."""

from collections import Counter
from itertools import product
from random import Random

import pytest

import cotrace
from semantics.values import MAX_VALUE, MIN_VALUE, wrap
from tests.compiler.test_code import assembly, executed, mnemonics


def agree(text, inputs, language="while"):
    """How many of the runs ended. In those the code must do what the source does."""
    program = cotrace.parse(text, language)
    code, ended = cotrace.compile(program), 0
    for values in inputs:
        given = {name: values[name] for name in program.inputs}
        expected = cotrace.run(program, given, [1, 0], fuel=300)
        actual = cotrace.run(code, given, [1, 0], fuel=3000 if expected.outcome == "result" else 60)
        if expected.outcome == "result":
            assert actual[:3] == expected[:3], (text, given)
            ended += 1
        elif expected.outcome != "stuck":
            assert actual.outcome != "result", (text, given)
    return ended


@pytest.mark.parametrize("op", ["<", "<=", ">", ">=", "!="])
@pytest.mark.parametrize("step", ["i + 1", "i - 1", "i + 2"])
def test_counting_at_the_edges(op, step):
    for edge, result in product([0, MAX_VALUE, MIN_VALUE], ["s", "s + i"]):
        inputs = [{"i": wrap(edge + offset), "n": edge, "s": 1} for offset in (-3, -1, 0, 1, 3)]
        for test in (f"i {op} n", f"i {op} {edge}", f"n {op} i"):
            agree(f"while ({test}) {{ s := s * 3; i := {step}; }} return {result};", inputs)


@pytest.mark.parametrize(
    ("body", "counted"),
    [
        ("if (s < 9) { s := s * 3; } else { s := s - i; } i := i + 1;", True),
        ("i := i + 1; if (s > 20) { return i; } s := s * 3;", False),
        ("if (s > 20) { return i; } s := s * 3; i := i + 1;", True),
        ("if (s < 3) { i := i + 1; } s := s + 1; i := i + 1;", False),
        ("n := n - 1; i := i + 1; s := s * 3;", False),
        ("s := extern f (s); i := i + 1;", False),
    ],
)
def test_which_loops_the_count_register_drives(body, counted):
    text = f"while (i < n) {{ {body} }} return s;"
    assert ("mtctr" in assembly(text, "while")) == counted
    assert agree(text, [{"i": 0, "n": n, "s": 1} for n in range(-1, 8)]) == 9


def a_round(text, count=1, **inputs):
    return executed(text, {"n": 12 + count, **inputs}) - executed(text, {"n": 12, **inputs})


def test_fibonacci_has_no_copies_and_no_counter():
    text = "fun f (i, a, b) = if i = 0 then a else f (i - 1, b, a + b) in f (n, 0, 1)"
    assert a_round(text, 2) == Counter(["add", "bdz", "add", "bdnz"])


def test_a_loop_with_a_call_counts_down_by_a_record_form():
    text = "fun f (i) = if i > 0 then let r = extern g () in f (i - 1) else 0 in f (n)"
    assert a_round(text) == Counter(["bl", "addic.", "bgt"])


def test_loops_that_shift_their_variables_along():
    random, unrolled = Random(1), 0
    for _ in range(60):
        names = "abcd"[: random.randint(2, 4)]
        values = [f"{random.choice(names)} {random.choice('+-*')} {random.choice(names + 'i')}", *names]
        arguments = ", ".join(random.choice([random.sample(values, len(names)), [*names[1:], values[0]]]))
        result, initial = " * 7 + ".join(random.sample(names, 2)), ", ".join("2357"[: len(names)])
        text = f"""fun f (i, {", ".join(names)}) = if i < n then f (i + 1, {arguments})
                   else {result} in f (0, {initial})"""
        assert agree(text, [{"n": n} for n in range(6)], "il") == 6
        unrolled += "bdz" in assembly(text)
    assert unrolled > 20


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("if x < y then 1 else if x = y then 2 else 3", "cmpw"),
        (
            "fun j () = if x < y then 1 else 2 in if x then if x < y then 3 else j () else j ()",
            "cmpwi cmpw cmpw",
        ),
        ("if x % 8 = 0 then 1 else 2", "rlwinm"),
        ("let d = x - y in if d < 0 then d else 7", "subf"),
        ("let r = x % 8 in if r = 0 then 1 else r", "srawi addze slwi subf"),
    ],
)
def test_comparisons_that_need_no_instruction(text, expected):
    computing = [each for each in mnemonics(assembly(text)) if each[0] != "b" and each not in ("li", "mr")]
    assert computing == expected.split()
    assert agree(text, [{"x": x, "y": 1} for x in (-9, -8, 0, 1, 7, MIN_VALUE)], "il") == 6


def test_a_test_of_constants_on_the_way_into_a_loop_is_dropped():
    text = "i := 0; while (i < 9) { r := extern f (); i := i + 1; } return 0;"
    assert mnemonics(assembly(text, "while")).count("cmpwi") == 1
