"""The machine code is right at every edge, and as lean as it is meant to be."""

import re
from collections import Counter
from itertools import pairwise, product
from pathlib import Path

import pytest

import cotrace
from cotrace import Options
from cotrace.files import read_program
from semantics.values import BINARY
from tests.compiler.programs import FAR_BRANCH, big_frame
from tests.vectors import RUNS

EDGES = [
    0,
    1,
    -1,
    2,
    -2,
    7,
    31,
    32,
    0x0F0F,
    0x0FF000,
    0x50000,
    ~0xFF00,
    32767,
    32768,
    -32768,
    -32769,
    65535,
    65536,
    0x12348000,
    2**30,
    2**31 - 1,
    -(2**31),
]
BENCHMARKS = sorted((Path(__file__).parents[2] / "benchmarks" / "programs").iterdir())


def assembly(text, language="il", **options):
    return cotrace.show(cotrace.compile(cotrace.parse(text, language), Options(**options)))


def mnemonics(text):
    return re.findall(r"^\t([a-z]+)", text, re.MULTILINE)


def executed(text, inputs, language="il", **options):
    counts = Counter()
    code = cotrace.parse(assembly(text, language, **options), "s")
    cotrace.run(code, inputs, on_step=lambda step: counts.update([step.text.split()[0]]))
    return counts


@pytest.mark.parametrize(
    ("text", "semantics", "stimulus", "expected"), [run for run in RUNS if run.values[3][1] == "result"]
)
@pytest.mark.parametrize("k", [2, 26])
def test_vectors_as_machine_code(text, semantics, stimulus, expected, k):
    code = cotrace.compile(cotrace.parse(text, semantics=semantics), Options(k))
    assert cotrace.run(code, stimulus.inputs, stimulus.replies)[:3] == expected


@pytest.mark.parametrize("op", BINARY)
def test_each_operator_with_each_edge_constant(op):
    shapes = ("x {} {}".format, lambda op, constant: f"{constant} {op} x")
    for shape, constant in product(shapes, EDGES):
        expr = shape(op, constant)
        program = cotrace.parse(f"let r = extern put ({expr}) in if {expr} then 1 else 2")
        code = cotrace.compile(program)
        for x in {constant, *EDGES[::3], max(constant - 1, -(2**31))}:
            expected = cotrace.run(program, {"x": x})
            assert expected.outcome == "stuck" or cotrace.run(code, {"x": x})[:3] == expected[:3], (expr, x)


@pytest.mark.parametrize("op", BINARY)
def test_each_operator_on_registers(op):
    program = cotrace.parse(f"let r = extern put (x {op} y, ~x) in if ~x then y {op} x else x {op} x")
    code = cotrace.compile(program)
    for x, y in product([*EDGES[:9], *EDGES[-2:]], repeat=2):
        expected = cotrace.run(program, {"x": x, "y": y})
        assert expected.outcome == "stuck" or cotrace.run(code, {"x": x, "y": y})[:3] == expected[:3], (x, y)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("x & 255", "rlwinm"),
        ("x & -16", "rlwinm"),
        ("5 & x", "andi"),
        ("x | 65536", "oris"),
        ("x ^ -1", "not"),
        ("x << 3", "slwi"),
        ("x >>> y", "srw"),
        ("x % y", "divw mullw subf"),
        ("x % 8", "srawi addze slwi subf"),
    ],
)
def test_bit_operators_use_immediates(text, expected):
    assert mnemonics(assembly(text)) == [*expected.split(), "blr"]


@pytest.mark.parametrize("k", [2, 3, 9, 26])
@pytest.mark.parametrize("count", [0, 8, 9, 40])
def test_any_number_of_inputs_and_arguments(k, count):
    names = [f"x{index:02}" for index in range(count)]
    backwards = ", ".join(reversed(names))
    text = (
        f"let a = extern f ({backwards}) in let b = extern g ({', '.join([*names, 'a', '70000'])}) in a - b"
    )
    inputs = {name: 3 * index + 1 for index, name in enumerate(names)}
    assert (
        cotrace.check(cotrace.parse(text), options=Options(k), inputs=inputs, replies=[5, 9]).verdict
        == "pass"
    )


def test_a_far_branch_hops_over_a_jump():
    assert re.search(r"\tb(ne|eq) (\.Lnear\d+)\n\tb \.L\w+\n\2:", assembly(FAR_BRANCH, "while"))
    assert cotrace.check(cotrace.parse(FAR_BRANCH, "while"), inputs={"n": 2, "x": 3}).verdict == "pass"


def test_a_frame_past_32_kib():
    assert "stwux" in assembly(big_frame())
    assert cotrace.check(cotrace.parse(big_frame()), inputs={f"x{i}": i for i in range(10)}).verdict == "pass"


def test_a_leaf_has_no_frame_and_uses_immediates():
    assert mnemonics(assembly("x * 100 + 5")) == ["mulli", "addi", "blr"]


def test_a_compare_is_fused_with_its_branch():
    assert mnemonics(assembly("let c = x < 5 in if c then x else y")) == ["cmpwi", "bltlr", "mr", "blr"]


def test_only_the_registers_in_use_are_saved():
    text = assembly("let a = extern f () in a + x")
    assert re.findall(r"stw %(r\d+)", text) == ["r0", "r14"]


def test_values_that_live_across_calls_stay_in_registers():
    text = "while (n) { r := extern f (n); s := s + r; n := n - 1; } return s;"
    assert (
        executed(text, {"n": 1, "s": 0}, "while")["lwz"] == executed(text, {"n": 9, "s": 0}, "while")["lwz"]
    )


def test_a_loop_has_no_moves_and_one_branch_a_round():
    text = "fun f (i, s) = if i < n then f (i + 1, s + i) else s in f (0, 0)"
    round_trip = executed(text, {"n": 11}) - executed(text, {"n": 10})
    assert round_trip == Counter(["add", "addi", "bdnz"])


def test_belady_keeps_spills_and_reloads_out_of_a_loop():
    text = """a := x + 1; b := x + 2; c := x + 3; s := 0;
              while (n) { s := s + n * x; n := n - 1; } return a * b * c * s;"""
    traffic = {
        spiller: [
            sum(
                executed(text, {"n": n, "x": 3}, "while", k=4, spiller=spiller)[each]
                for each in ("lwz", "stw")
            )
            for n in (2, 20)
        ]
        for spiller in ("belady", "simple")
    }
    assert 0 < traffic["belady"][0] == traffic["belady"][1]
    assert traffic["simple"][0] < traffic["simple"][1]


def test_hints_choose_among_free_registers():
    program = cotrace.parse("let t = x * y in t * t + x")
    assert "mullw %r20, %r3, %r4" in cotrace.show(cotrace.compile(program, Options(hints={"t": "r20"})))


def test_slot_hints_of_the_source_are_checked():
    program = cotrace.parse("% X -> Y; let a = x * y in a + x - y")
    assert cotrace.check(program, options=Options(2, "simple")).verdict == "pass"


@pytest.mark.parametrize("path", BENCHMARKS, ids=lambda path: path.name)
def test_real_programs_pass_and_never_jump_to_a_jump(path):
    program, recorded = read_program(path)
    inputs, replies = recorded.stimulus.inputs, recorded.stimulus.replies
    assert cotrace.check(program, options=Options(5), inputs=inputs, replies=replies).verdict == "pass"
    text = cotrace.show(cotrace.compile(program))
    jumps = {label[:-1] for label, line in pairwise(text.splitlines()) if line.startswith("\tb ")}
    assert not jumps & set(re.findall(r"\tb\w* (\.L\w+)", text))


def test_an_extern_cannot_share_the_entry_name():
    program = cotrace.parse("let x = extern il_main () in x")
    with pytest.raises(cotrace.InputError, match="--entry"):
        cotrace.compile(program)
    assert cotrace.check(program).verdict == "pass"
