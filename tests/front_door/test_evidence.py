"""A pass needs evidence."""

import pytest

import cotrace
from tests.tools import require

SUM = "s := 0; while (n > 0) { s := s + n; n := n - 1; } return s;"
GAUSS = "if n > 0 then n * (n + 1) / 2 else 0"
COUNT = "s := 0; while (n > 0) { s := s + 1; n := n - 1; } return s;"
UP_TO = "i := 0; while (i < n) { i := i + 1; } return i;"
MAXIMUM = "if n > 0 then n else 0"
NESTED = "s := 0; i := 0; while (i < n) { j := 0; while (j < m) { s := s + i; j := j + 1; } i := i + 1; }"
NESTED += " return s;"
LONG = "s := 0; i := 0; while (i < 3000) { s := s + i; i := i + 1; } "


def parsed(text):
    return cotrace.parse(text, "while" if ";" in text else "il")


def equiv(source, target, fuel=30_000, **keywords):
    return cotrace.equiv(parsed(source), parsed(target), fuel=fuel, **keywords)


def test_a_sum_differs_from_a_closed_form_that_overflows():
    (finding,) = equiv(SUM, GAUSS, fuel=200_000).findings
    assert finding.inputs["n"] >= 46341


@pytest.mark.parametrize(
    ("source", "target"),
    [
        (COUNT, "fun spin () = spin () in if n > 5000 then spin () else " + MAXIMUM),
        (MAXIMUM, "i := 0; while (i < n) { i := i + 1 + (i * 3 = 9000) * n; } return i;"),
        (
            SUM.replace("n > 0", "n < 0").replace("n - 1", "n + 1"),
            "if n < 0 then n * (1 - n) * 64 / 128 else 0",
        ),
        ("n := extern get (); " + SUM, "let n = extern get () in " + GAUSS.replace("/ 2", "* 64 / 128")),
        (
            SUM.replace("n > 0", "n > m").replace("s + n", "s + 500000"),
            "if n > m then (n - m) * 1000000 / 2 else 0",
        ),
        (NESTED, NESTED.replace("s + i", "s + i * 25000000 / 25000000")),
        (NESTED, NESTED.replace("i + 1", "i + 1 + (i = 1500)")),
        (LONG + "if (x < 0) { x := -x; } return s + x;", LONG + "return s + x;"),
        (LONG + "if (x = 77) { x := 0; } return s + x;", LONG + "return s + x;"),
    ],
)
def test_differences_that_only_long_runs_show(source, target):
    assert equiv(source, target).verdict == "fail"


def test_check_gives_a_pass_the_long_runs_too():
    closed = cotrace.Pass(lambda program: GAUSS.replace("/ 2", "* 64 / 128"))
    assert cotrace.check(parsed(SUM), closed, fuel=100_000, reduce_seconds=0).verdict == "fail"


@pytest.mark.parametrize(
    ("source", "target"),
    [
        (COUNT, UP_TO),
        (MAXIMUM, UP_TO),
        (UP_TO, MAXIMUM),
        ("if (x = 9) { " + COUNT + " } return 0;", "if x = 9 then " + MAXIMUM + " else 0"),
        ("if (n > 5000) { " + COUNT + " } return 0;", "if n > 5000 then n else 0"),
    ],
)
def test_a_loop_passes_against_its_correct_rewrite_and_the_fuel_is_used(source, target):
    report = equiv(source, target)
    assert report.verdict == "pass", report.notes
    (how_far,) = [note for note in report.notes if note.startswith("the longest conclusive run")]
    assert int(how_far.split()[5].replace(",", "")) > 15_000


def test_a_branch_that_only_cut_off_runs_take_is_no_pass():
    report = equiv(MAXIMUM, "if (n > 1000000) { " + UP_TO + " } if (n > 0) { return n; } return 0;")
    assert report.verdict == "inconclusive"
    assert "no conclusive run took the target's `if n > 1000000` being true" in report.notes


def test_nor_is_it_in_machine_code():
    code = "il_main: lis 4, 0x1000; cmpw 3, 4; bltlr; mtctr 3; 1: bdnz 1b; blr"
    assert cotrace.equiv(parsed("n"), cotrace.parse(code, "s"), fuel=30_000).verdict == "inconclusive"


def test_a_branch_that_no_run_takes_is_named():
    report = equiv("if x * 2 = 1 then 5 else x", "x")
    assert (report.verdict, report.notes[-1]) == (
        "pass",
        "no run took the source's `if x * 2 = 1` being true",
    )
    hurried = equiv(LONG + "if (x * 2 = 1) { x := 0; } return x;", "x")
    assert (hurried.verdict, "`if x * 2 = 1`" in " ".join(hurried.notes)) == ("inconclusive", True)


def test_stuck_runs_are_counted_apart_and_alone_are_no_pass():
    some = equiv("1 / x", "1 / x")
    assert (some.verdict, some.stuck_runs) == ("pass", 1)
    only = equiv("x / 0", "42")
    assert (only.verdict, only.conclusive_runs) == ("inconclusive", 0)
    assert "nothing was compared" in only.notes[0]
    assert equiv("x / 0", "1 / 0", relation="equivalence").verdict == "pass"


@pytest.mark.parametrize("flags", [(), ("--prove",)])
def test_an_ill_formed_program_is_refused(cli, flags):
    typo = "fun gcd (a, b) = if b = 0 then a else gcd (b, a - a / b * b) in gdc (x, y)"
    for files in (("a.il", "b.il"), ("b.il", "a.il")):
        ran = cli("equiv", *files, *flags, a_il=typo, b_il="42")
        assert (ran.status, ran.err.partition(";")[0]) == (2, "a.il:1:65: unknown function gdc")
    with pytest.raises(cotrace.InputError, match="the source: unknown function gdc"):
        equiv(typo, "42")


def test_under_the_solver_a_slow_target_is_no_counterexample():
    require("z3")
    assert equiv(MAXIMUM, UP_TO, prove=True).verdict != "fail"
    assert equiv(MAXIMUM, UP_TO, prove=True, inputs={"n": 2**30}).verdict != "fail"
    slow = cotrace.Pass(lambda _: "fun f (i) = if i < n then f (i + 1) else i in f (0)")
    assert cotrace.check(parsed(MAXIMUM), slow, prove=True, fuel=2000).verdict != "fail"
    assert equiv("x / 0", "42", prove=True).verdict == "inconclusive"


def test_a_target_that_takes_the_long_way_round_is_neither_blamed_nor_passed():
    down = "while (n) { n := n - 1; } return 1;"
    assert equiv(down, down.replace("n - 1", "n + 1")).verdict == "inconclusive"
    assert equiv(COUNT, COUNT.replace("n - 1", "n + 1")).verdict != "pass"
    assert equiv(down, down.replace("n - 1", "n + 1"), inputs={"n": 1}).verdict == "inconclusive"


@pytest.mark.parametrize("limits", [{"bound": -1}, {"bound": 1.5}, {"seconds": 0}, {"seconds": float("nan")}])
def test_a_proof_needs_real_limits(limits):
    with pytest.raises(cotrace.InputError):
        cotrace.Proof(**limits)


def test_a_branch_that_every_input_leaves_open_is_searched_to_the_end():
    endless = "if (x * x > 99) { while (1) { y := y + 1; } } return y;"
    assert equiv(endless, endless, fuel=3000).verdict == "inconclusive"
