"""What the solver proves, refutes and leaves open."""

import os
import subprocess
import sys

import pytest

from oracles.solver.game import find_counterexample, prove
from oracles.solver.results import NothingCompared, Proved, Refuted, Undecided
from semantics.languages import run_reference
from semantics.stages import Relation
from semantics.text.errors import InputError
from semantics.traces import Budget, Outcome, Stimulus
from tests.solver.loop_pairs import program

EQUIVALENCE, REFINEMENT = Relation.EQUIVALENCE, Relation.REFINEMENT
FUNCTIONAL = "// semantics: functional\n"
each_relation = pytest.mark.parametrize("relation", Relation)


def play(source, target, relation=EQUIVALENCE, seconds=300, **options):
    return prove(program(source), program(target), relation, seconds=seconds, **options)


@each_relation
@pytest.mark.parametrize(
    ("source", "target"),
    [
        ("(x + y) - y", "x"),
        ("x * 2", "return x + x;"),
        ("if x < y then y else x", "if (y <= x) { y := x; } return y;"),
        ("(x + y - y) * z / w", "x * z / w"),
        ("if x = 5 then x * y / z else 0", "if x = 5 then 5 * y / z else 0"),
        (
            "a := extern f (x); b := extern g (a, 1); a - b",
            "b := extern f (x); a := extern g (b, 1); return b - a;",
        ),
        (FUNCTIONAL + "fun f () = x in x := 1; f ()", "x"),
        (FUNCTIONAL + "fun f (x, x) = x in f (a, b)", "fun f (x, x) = x in f (a, b)"),
        ("fun f (x, y) = x - y in f (y, x)", "y - x"),
        ("x + 1", "// input-locations: x -> r1\nr1 + 1"),
        ("if (x) { return 1; }", "if x then 1 else nowhere ()"),
        ("y := extern f (); x / 0", "y := extern f (); fun f () = 1 in f (2)"),
        ("if (x * 0) { while (1) { } } return 1;", "1"),
        ("if (x > 5) { while (x < 3) { } } return 1;", "1"),
    ],
)
def test_equal_programs_are_proved(source, target, relation):
    assert play(source, target, relation) == Proved()
    assert play(target, source, relation) == Proved()


@each_relation
def test_one_input_in_four_billion(relation):
    result = play("x", "if x * 3 = 0x12345679 then 0 else x", relation)
    assert result.stimulus.inputs["x"] * 3 % 2**32 == 0x12345679
    assert result.source_trace == run_reference(program("x"), result.stimulus, Budget(10))
    assert result.target_trace.value == 0


def test_one_reply_in_four_billion():
    calls = "a := extern f (); b := extern f (); "
    assert play(calls + "b", calls + "b + (b = 987654321)").stimulus == Stimulus({}, (0, 987654321))


def test_a_difference_in_the_third_round_of_an_endless_loop():
    loop = "i := 0; while (1) {{ i := i + 1; x := extern get (); y := extern put ({}); }}"
    result = play(loop.format("x"), loop.format("x + (i = 3) * (x = -559038737)"))
    assert result.stimulus.replies == (0, 0, 0, 0, -559038737)


def test_a_difference_in_the_third_round_of_a_loop_that_an_input_ends():
    loop = "i := 0; s := 0; while (i < n) {{ i := i + 1; s := s + {}; }} return s;"
    result = play(loop.format("x"), loop.format("x + (i = 3) * (x = 123456789)"))
    assert result.stimulus.inputs["x"] == 123456789
    assert 3 <= result.stimulus.inputs["n"] <= 8


@pytest.mark.parametrize(
    "target",
    [
        "y := extern g (x); 0",
        "y := extern f (x, x); 0",
        "y := extern f (x + (x = 77)); 0",
        "y := extern f (x); z := extern f (x); 0",
        "if x = 77 then 0 else y := extern f (x); 0",
        "y := extern f (x); y = 77",
    ],
)
@each_relation
def test_calls_must_match(target, relation):
    source = "y := extern f (x); 0"
    assert isinstance(play(source, target, relation), Refuted)
    assert isinstance(play(target, source, relation), Refuted)


def test_closures_matter():
    text = "fun f () = x in x := x + (x = 4242); f ()"
    assert play(FUNCTIONAL + text, text).stimulus.inputs == {"x": 4242}


def test_a_stuck_division_may_be_removed_but_not_introduced():
    assert play("let q = x / y in x", "x", REFINEMENT) == Proved()
    assert play("let q = x / y in x", "x", EQUIVALENCE).source_trace.outcome is Outcome.STUCK
    assert play("x", "let q = x / y in x", REFINEMENT).target_trace.outcome is Outcome.STUCK
    overflow = play("x", "if y then let q = x / y in x else x", REFINEMENT)
    assert overflow.stimulus.inputs == {"x": -(2**31), "y": -1}


def test_calls_before_a_stuck_state_still_count():
    late, early = "a := extern f (); q := 1 / x; 0", "q := 1 / x; a := extern f (); 0"
    assert play(early, late, REFINEMENT) == Proved()
    assert play(late, early, REFINEMENT).stimulus.inputs == {"x": 0}


def test_a_stuck_source_excuses_an_endless_target_only_under_refinement():
    source, target = "q := 1 / x; return 0;", "while (x = 0) { } return 0;"
    assert play(source, target, REFINEMENT) == Proved()
    assert play(source, target, EQUIVALENCE).target_trace.outcome is Outcome.DIVERGES


def test_a_variable_that_no_input_supplies_is_stuck():
    stage = "// input-locations: x -> x\nfun f () = y in if x = {} then f () else y := 1; f ()"
    assert play("1 + 0 * y", stage.format(31337)).target_trace.reason == "y is undefined"
    assert play("1", stage.format("x + 1")) == Proved()


def test_counterexamples_are_small_and_supply_every_input():
    result = play("(a > 100) * (b < c) + 0 * d", "0 * e")
    assert result.stimulus.inputs.keys() == set("abcde")
    assert 100 < result.stimulus.inputs["a"] <= 128
    assert all(abs(result.stimulus.inputs[name]) <= 1 for name in "bcde")


@each_relation
def test_either_side_may_diverge(relation):
    spin = "while (x = 271828182) { } return 0;"
    assert play("0", spin, relation).target_trace.outcome is Outcome.DIVERGES
    assert play(spin, "0", relation).source_trace.outcome is Outcome.DIVERGES


def test_divergence_among_runs_that_are_only_long():
    result = play("0", "while (x > 0) { x := x - (x != 77777); } return 0;")
    assert result.target_trace.outcome is Outcome.DIVERGES


@pytest.fixture
def unrolling_only(monkeypatch):
    monkeypatch.setattr("oracles.solver.game.STRATEGIES", ())


@pytest.mark.parametrize(
    "text",
    [
        "while (n > 0) { n := n - 1; } return 0;",
        "fun f () = f () in f ()",
        "while (1) { x := extern f (); }",
        "while (1) { x := x + 1; }",
    ],
)
def test_unrolling_never_proves_a_loop_that_it_did_not_exhaust(text, unrolling_only):
    assert "a loop may run beyond the bound of 3" in play(text, text, bound=3).reason


@pytest.mark.parametrize("long", ["n > 0", "n > 99999999"])
def test_a_target_that_is_only_slow_is_not_refuted(long, unrolling_only):
    assert isinstance(play("0", f"if ({long}) {{ while (n) {{ n := n - 1; }} }} return 0;"), Undecided)


@pytest.mark.parametrize("rounds", [0, 1, 5, 16])
def test_the_bound_is_exact(rounds, unrolling_only):
    loop = "if (n > {0}) {{ n := {0}; }} while (n > 0) {{ n := n - 1; }} return n > 0;"
    assert play(loop.format(rounds), "0", bound=rounds) == Proved()
    assert isinstance(play(loop.format(rounds + 1), "0", bound=rounds), Undecided)


def test_each_entry_into_a_loop_has_its_own_rounds(unrolling_only):
    inner = "j := (x > 0) + 1; while (j) { j := j - 1; s := s + 1; }"
    source = f"s := 0; i := (y > 0) + 1; while (i) {{ i := i - 1; {inner} }} return s;"
    assert play(source, "((x > 0) + 1) * ((y > 0) + 1)", bound=2) == Proved()


def test_a_loop_with_two_entries():
    source = """fun even n = if n <= 0 then 1 else odd (n - 1) and odd n = if n <= 0 then 0 else even (n - 1)
                in if c then even ((x > 0) + 4) else odd ((x > 0) + 4)"""
    assert play(source, "(x > 0) = !c") == Proved()
    assert isinstance(play(source, "(x > 0) = ?c"), Refuted)


def test_constants_take_a_loop_far_beyond_the_bound(unrolling_only):
    loop = "i := 0; while (i < 2000) { i := i + 1; if (x > i) { y := y + 1; } } return y * 0 + i;"
    assert play(loop, "2000") == Proved()


def diamonds(then):
    return "".join(f"if (c{i} > 0) {{ {then} }} else {{ s := s / 3 - c{i}; }}" for i in range(30))


@pytest.mark.parametrize("then", ["s := s * s + 1;", "s := extern f (s * s);"])
def test_thirty_diamonds(then):
    row = diamonds(then)
    assert play(row + "return s;", row + "return s + t - t;", bound=0) == Proved()
    assert play(row + "return t;", row + "return t + (t = 1234567);").stimulus.inputs["t"] == 1234567


def test_a_long_program_is_not_cut(deep):
    text = "fun f x = " * 3000 + "x" + " in f (x * x + 1)" * 3000
    assert play(text, FUNCTIONAL + text, bound=0) == Proved()


HARD = ("if x > 0 then x / (y * y + 1) / (z * z + 1) <= x else 1", "1")


def test_a_hard_path_does_not_hide_an_easy_one():
    source, target = [f"if c = 424242 then {easy} else {hard}" for easy, hard in enumerate(HARD)]
    assert play(source, target, REFINEMENT).stimulus.inputs["c"] == 424242


def test_the_time_limit_is_named():
    assert play(*HARD, REFINEMENT, seconds=0.2) == Undecided("the time limit of 0.2 s was met")


def test_the_counterexample_does_not_depend_on_the_hash_seed():
    script = (
        "from tests.solver.test_game import play;"
        "print(play('(a + b * c > 99999) * (d - e > a)', 'x := 0 * f; return x;').stimulus)"
    )
    first, second = [
        subprocess.check_output([sys.executable, "-c", script], env=os.environ | {"PYTHONHASHSEED": seed})
        for seed in "12"
    ]
    assert first == second


@pytest.mark.parametrize("source", ["nowhere ()", "x / 0", "q := 1 / (x * 2 = 1); y := extern f (); 0"])
def test_a_source_that_is_always_stuck_proves_nothing(source):
    assert play(source, "42", REFINEMENT) == NothingCompared()
    assert play(source, source) == NothingCompared()


def test_one_input_that_is_not_stuck_is_enough():
    assert play("42 / (x = 123456789)", "42", REFINEMENT) == Proved()


@pytest.mark.parametrize(
    "limit", [{"bound": -1}, {"bound": 1.5}, {"seconds": 0}, {"seconds": float("nan")}, {"seconds": "1"}]
)
def test_bad_limits_are_refused(limit):
    with pytest.raises(InputError, match="a proof must be"):
        play("1", "2", **limit)


def seek(source, target, **options):
    return find_counterexample(program(source), program(target), REFINEMENT, **options)


def test_a_search_gives_the_same_answer_whatever_came_before():
    rare = ("x", "if x * 7340033 = y + 12345 then x + (y > 99) else x")
    first = seek(*rare)
    assert first.counterexample.target_trace.value != first.counterexample.source_trace.value
    seek(*HARD)
    assert seek(*rare) == first


def test_a_search_ends_when_no_longer_run_is_possible():
    assert seek("0", "while (x > 0) { x := x - (x > -5) * x; } return 0;").counterexample is None
    assert seek("0", "if (x > 5) { while (x < 3) { } } return 0;").counterexample is None


def test_a_search_keeps_to_its_effort():
    assert seek("x", "x + (x * 3 = 0x12345679)", effort=100).counterexample is None
    counterexample, effort = seek(*HARD, effort=50_000)
    assert counterexample is None
    assert 25_000 < effort < 100_000


def test_without_z3_the_message_says_how_to_install_it(monkeypatch):
    monkeypatch.setitem(sys.modules, "z3", None)
    with pytest.raises(InputError, match=r"pip install z3-solver.*`smt`"):
        play("1", "1")
