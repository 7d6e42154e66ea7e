import pytest

from generators.stimuli.choosing import choose_stimuli
from semantics.expressions import Binary
from semantics.languages import parse_program, run_fast
from semantics.linear.syntax import Call, Cond, Label, LinearProgram, Op, Return
from semantics.traces import Budget, Outcome
from semantics.values import MAX_VALUE, MIN_VALUE


def _traces(text, suffix=".il", count=32):
    program = parse_program(text, suffix)
    return [
        run_fast(program, each, Budget(5_000)) for each in choose_stimuli([program], program.inputs, count)
    ]


@pytest.mark.parametrize(
    "text",
    [
        "if x * 3 + 1 = 100 then 1 else 0",
        "if x - 77777 = y then 1 else 0",
        "if x / 100 = 4321 then 1 else 0",
        "if x * x = 1369 then 1 else 0",
        "if x - 123456 then 0 else 1",
        "let a = x + 5 in let b = a * 2 in b = 9000",
        "let a = extern get () in let b = extern get () in if a + b = 54321 then 1 else 0",
        "if x = 1234 then if y - x = 4321 then if z + y = 99 then 1 else 0 else 0 else 0",
    ],
)
def test_an_equality_is_hit_and_missed(text):
    assert {trace.value for trace in _traces(text)} == {0, 1}


def test_a_comparison_is_met_at_its_boundary():
    assert {49_999, 50_000, 50_001} <= {trace.value for trace in _traces("if x + 7 < 50007 then x else x")}


def test_a_divisor_becomes_zero():
    assert Outcome.STUCK in {trace.outcome for trace in _traces("1 / (x * 2 - 8642)")}


def test_linear_is_steered():
    code = (
        Op("r3", Binary("*", "r3", 7)),
        Cond("!=", "r3", 7007, "end"),
        Call("hit", 0),
        Label("end"),
        Return(),
    )
    program = LinearProgram(code, ("x",))
    assert any(run_fast(program, each, Budget(10)).events for each in choose_stimuli([program], ["x"], 8))


def test_while_is_steered():
    assert 1 in {trace.value for trace in _traces("if (x * 7 = 7007) { return 1; } return 0;", ".while")}


@pytest.mark.parametrize(
    "text",
    [
        "while (a != b) { if (a > b) { a := a - b; } else { b := b - a; } } return a;",
        "s := 0; i := 0; while (i <= n) { s := s + i; i := i + 1; } return s;",
        "while (n != 1) { if (n / 2 * 2 = n) { n := n / 2; } else { n := 3 * n + 1; } } return n;",
        "while (n) { n := n - 1; } return 0;",
        "r := 1; while (r) { r := extern get (); } return 0;",
    ],
)
def test_ordinary_loops_end_on_the_first_stimuli(text):
    assert {trace.outcome for trace in _traces(text, ".while", 4)} == {Outcome.RESULT}


@pytest.mark.parametrize("count", [0, 1, 5, 64])
def test_as_many_as_asked_for_each_with_all_inputs(count):
    stimuli = choose_stimuli([parse_program("x < 5")], ["x", "unused"], count)
    assert [list(stimulus.inputs) for stimulus in stimuli] == [["x", "unused"]] * count


def test_machine_code_gets_edge_values():
    values = {value for stimulus in choose_stimuli([], "abc", 64) for value in stimulus.inputs.values()}
    assert {0, -1, MIN_VALUE, MAX_VALUE} <= values


def test_the_seed_decides():
    programs = [parse_program("x < y")]
    assert choose_stimuli(programs, "xy", 16, 1) == choose_stimuli(programs, "xy", 16, 1)
    assert choose_stimuli(programs, "xy", 16, 1) != choose_stimuli(programs, "xy", 16, 2)


def test_steering_gives_up_on_an_endless_run():
    assert len(_traces("fun f (i) = if i * i = x * x + 2 then 0 else f (i + 4) in f (0)", count=64)) == 64
