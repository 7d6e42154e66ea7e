"""A phase that returns its input passes every trace check, so each is held to the program it must give."""

import pytest

import cotrace
from compiler.pipeline import BY_NAME
from cotrace import analyses, validators
from semantics.stages import SPILLERS, Options, Stage
from tests import figures


def after(source, *phases, semantics="functional", k=26):
    program = cotrace.parse(source, semantics=semantics) if isinstance(source, str) else source
    stage = Stage(program, live=None if phases[0] == "resolve" else analyses.liveness(program))
    for name in phases:
        stage = BY_NAME[name].run(stage, Options(k))
    return stage.program


def assert_alike(program, expected):
    validators.alpha_equivalent(cotrace.parse(expected), program)


@pytest.mark.parametrize(
    ("text", "phases", "expected"),
    [
        (figures.FIG_2_4, "uce", "fun f (x, y) = 1 in f (3, 2)"),
        (figures.FIG_2_5, "dve", "fun f (x) = if x > 9 then 1 else f (x + 1) in f (3)"),
        (figures.FIG_2_6, "ssa", "let x = 7 in let a = 4 in fun f (x) = x + y in let x = a + 5 in f (x)"),
        (
            figures.FIG_2_7,
            "rename-apart copy-prop dve",
            "fun f (x, y) = if x + y > 10 then 1 else f (x, y + 2) in f (a, 0)",
        ),
        (
            figures.FIG_2_8,
            "sccp uce dve",
            "fun f (x) = if x + 5 > 10 then 6 else f (x + 1 + 2) in f (10 + z)",
        ),
        (
            figures.FIG_12_4,
            "ssa",
            "fun g x = fun f x = if x then let x = x - 1 in f x else g x in if x then f x else 5 in g x",
        ),
        (
            "fun f () = if x then f () else let x = 5 in x in f ()",
            "ssa",
            "fun f () = if x then f () else let x = 5 in x in f ()",
        ),
        ("fun f (a, a, b) = a + b in f (x, y, 2)", "dve", "fun f (a, b) = a + b in f (x, 2)"),
        ("fun f (a) = a * a in f (x + 1)", "inline", "let a = x + 1 in a * a"),
        (
            "fun f (i, s) = if i then f (i - 1, s + i) else s in f (n, 0)",
            "eae",
            """fun f (i, s) = if i then let b = s + i in let a = i - 1 in f (a, b) else s
               in let z = 0 in f (n, z)""",
        ),
        (
            "if !x * y + 1 < z then 1 else -(x - y)",
            "flatten",
            "let a = x * y in let b = a + 1 in if b < z then let c = x - y in -c else 1",
        ),
        (
            "let a = x / y in let b = x / y in let c = y / x in if a then b else c",
            "value-numbering dve",
            "let a = x / y in let c = y / x in if a then a else c",
        ),
        ("let a = x < y in let b = !a in if b then 1 else 2", "fuse-compares dve", "if x < y then 2 else 1"),
        (
            """fun f (i) = let a = x * y in let q = x / a in let r = i / 10 in let b = a + q in
               if r < b then f (r) else b in f (x)""",
            "hoist",
            """let a = x * y in let c = 10 in fun f (i) = let q = x / a in let r = i / c in let b = a + q in
               if r < b then f (r) else b in f (x)""",
        ),
    ],
)
def test_phase_transforms(text, phases, expected):
    assert_alike(after(text, *phases.split()), expected)


def test_while_becomes_the_functions_of_figure_7_3():
    program = cotrace.parse("while (n) { if (n > 5) { s := n; } n := n - 1; } return s;", "while")
    assert_alike(
        cotrace.compile(program, stop_after="while-to-il"),
        """fun loop () = if n then
             fun join () = let n = n - 1 in loop () in if n > 5 then let s = n in join () else join ()
           else s in loop ()""",
    )


def test_while_variables_may_be_keywords_of_il():
    program = cotrace.parse("fun := in + 1; let := extern then (fun); return let + in;", "while")
    printed = cotrace.show(cotrace.compile(program, stop_after="while-to-il"))
    assert cotrace.run(cotrace.parse(printed), {"in": 4}, [10]).lines() == ["then(5) -> 10", "result 14"]


def test_resolve_tells_functions_of_one_name_apart():
    program = after("fun f () = 1 in fun g () = f () in fun f () = g () in f ()", "resolve")
    assert [function.name for function in program.flow.functions] == ["f", "g", "f_1"]
    assert program.body.end.function == "f_1"


def test_registers_are_renamed_out_of_the_slot_partition():
    program = cotrace.compile(cotrace.parse("let X = A + a in X * $0 * _"), stop_after="rename-registers")
    assert all(name[0].islower() for name in program.variable_names())
    assert cotrace.run(program, {"A": 1, "a": 2, "$0": 5, "_": 7}).value == 105


@pytest.mark.parametrize("spiller", SPILLERS)
def test_figure_2_10_returns_162_after_every_phase(spiller):
    stages = cotrace.stages(cotrace.parse(figures.FIG_2_10), Options(2, spiller))
    assert len(stages) == len(cotrace.phases()) - 1
    assert {cotrace.run(stage.program, {"w": 100}).value for stage in stages.values()} == {162}
