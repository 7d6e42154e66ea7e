"""Emitted C, through real compilers and the harness, gives the source's traces."""

from functools import cache

import pytest

from compiler.c.emit import emit_c
from generators.building.cases import build_case
from generators.drawing.strategies import draw_choices
from ppc_emu.loading import load_entries
from ppc_emu.machine import run_image
from semantics.il.program import Program
from semantics.il.syntax import Semantics
from semantics.languages import parse_program, run_fast
from semantics.machine_code import MachineCode
from semantics.text.errors import InputError
from semantics.traces import Budget, Outcome, Stimulus
from tests.outside.compilers import CLANG, GCC, compiled
from tests.vectors import RUNS

COMMANDS = [f"{GCC} -O0", f"{GCC} -O2", f"{GCC} -Os", f"{GCC} -Os -fno-pic", f"{CLANG} -O2"]
BUDGET = Budget(20_000, 200)
EDGES = [
    Stimulus({"x": x, "y": y}, (y, 3)) for x in (0, -7, 2**31 - 1, -(2**31)) for y in (0, -1, 2, 2**31 - 1)
]


def check(command, cases, externs=()):
    """Compiles the programs as one file, and gives the outcomes of the source that were compared."""
    entries = [f"il_main_{number}" for number in range(len(cases))]
    text = "\n".join(emit_c(program, entry) for (program, _), entry in zip(cases, entries, strict=True))
    content = compiled(command, text)
    content = content.decode() if command.endswith("-S") else content
    images = load_entries(MachineCode(content, externs=dict.fromkeys(externs, 0)), entries)
    outcomes = []
    for (program, stimuli), image in zip(cases, images, strict=True):
        for stimulus in stimuli:
            stimulus = Stimulus(
                {name: stimulus.inputs.get(name, 1) for name in program.inputs}, stimulus.replies
            )
            source = run_fast(program, stimulus, BUDGET)
            trace = run_image(image, stimulus, Budget(200_000, BUDGET.calls), expected=source.events)
            assert trace.events[: len(source.events)] == source.events
            if source.outcome is Outcome.RESULT:
                assert trace[:3] == source[:3]
            elif source.outcome is Outcome.DIVERGES:
                assert trace.events == source.events
                assert trace.outcome in (Outcome.DIVERGES, Outcome.OUT_OF_FUEL)
            outcomes.append(source.outcome)
    return outcomes


@cache
def generated():
    cases = [build_case(choices) for batch in range(2) for choices in draw_choices(0, batch)]
    return [(case.program, case.stimuli) for case in cases]


@pytest.mark.parametrize("command", COMMANDS)
def test_vectors(command):
    stimuli = {}
    for text, semantics, stimulus, _ in [run.values for run in RUNS]:
        stimuli.setdefault((text, semantics), []).append(stimulus)
    cases = [(parse_program(text, semantics=semantics), runs) for (text, semantics), runs in stimuli.items()]
    assert set(check(command, cases)) == {Outcome.RESULT, Outcome.STUCK}


@pytest.mark.parametrize("command", COMMANDS)
def test_generated_programs(command):
    assert check(command, generated()).count(Outcome.RESULT) > len(generated())


def operator_cases():
    exprs = [f"x {op} y" for op in ("+", "-", "*", "/", "<", "<=", ">", ">=", "=")]
    exprs += ["-x", "!x", "?x", "x + 1 > x", "x * 2 / 2", "-x < 0", "(x - y) / (y + 3)", "- -2147483648 - -x"]
    return [(parse_program(expr), EDGES) for expr in exprs]


@pytest.mark.parametrize("command", [f"{GCC} -O2", f"{CLANG} -O2"])
def test_operators_wrap(command):
    assert check(command, operator_cases()).count(Outcome.RESULT) > 250


def test_no_run_that_returns_has_undefined_behaviour():
    command = f"{CLANG} -O1 -fsanitize=undefined -fsanitize-trap=undefined"
    assert Outcome.RESULT in check(command, operator_cases() + generated()[:8])


@pytest.mark.parametrize("command", [f"{GCC} -O2", f"{CLANG} -O2"])
def test_a_silent_loop_stays(command):
    loop = parse_program("while (x) { x := x * 1; } return 5;", ".while")
    recursion = parse_program("fun f () = if x then f () else 5 in f ()")
    assert check(command, [(loop, EDGES), (recursion, EDGES)]).count(Outcome.DIVERGES) == 24


@pytest.mark.parametrize("command", [*COMMANDS, f"{CLANG} -O0 -fno-pic", f"{CLANG} -O2 -S"])
def test_awkward_names(command):
    externs = ["abs", "isdigit", "toascii", "exit", "memcpy", "printf", "setjmp", "alloca", "main", "int"]
    externs += [
        "linux",
        "r3",
        "lt",
        "__builtin_trap",
        "__stack_chk_fail",
        *[f"_restgpr_{number}_x" for number in range(24, 32)],
    ]
    variables = ["int", "linux", "$0", "d_0", "__LINE__", "PPC", "t1", "v_x", "x", "unused0", "extern1_abs"]
    text = "".join(
        f"let {variables[at % len(variables)]} = extern {name} ({', '.join(variables[: count + 1])}) in "
        for count in (0, 2)
        for at, name in enumerate(externs)
    )
    text += f"fun goto (main) = main + {' + '.join(variables)} in goto (1)"
    cases = [(parse_program(text, semantics=semantics), EDGES[-1:]) for semantics in Semantics]
    assert check(command, cases, externs) == [Outcome.RESULT] * 2


@pytest.mark.parametrize("entry", ["main", "int", "abs"])
def test_any_entry(entry):
    [image] = load_entries(
        MachineCode(compiled(f"{GCC} -O2", emit_c(parse_program("x + 1"), entry))), [entry]
    )
    assert run_image(image, Stimulus({"x": -4}), BUDGET).value == -3


def test_an_entry_that_cannot_work_is_refused():
    with pytest.raises(InputError, match="calls an extern named il_main"):
        emit_c(parse_program("let x = extern il_main () in x"))
    with pytest.raises(InputError, match="cannot be the name"):
        emit_c(parse_program("0"), 'a"b')


def test_inputs_are_where_the_locations_say():
    program = Program(parse_program("p - q").body, locations={"a": "q", "b": None, "c": "p"})
    assert "/* inputs: a, b, c */" in emit_c(program)
    assert check(f"{GCC} -O1", [(program, [Stimulus({"a": 1, "b": 20, "c": 300})])]) == [Outcome.RESULT]


def deep_programs(depth):
    return [
        parse_program("if x then " * depth + "y" + " else x + 1" * depth),
        parse_program("fun f (x) = " * depth + "x" + " in f (x + 1)" * depth, semantics=Semantics.FUNCTIONAL),
        parse_program("(y - " * depth + "x" + ")" * depth),
        parse_program(
            "while (x) { if (y) { " * depth
            + "x := 0;"
            + " } else { return 7; } y := y + 1; }" * depth
            + "return y;",
            ".while",
        ),
    ]


def test_nesting_past_what_clang_takes(deep):
    outcomes = check(f"{CLANG} -O0", [(program, EDGES[3:6]) for program in deep_programs(300)])
    assert outcomes == [Outcome.RESULT] * 12


def test_the_text_of_a_deep_program_is_linear(deep):
    for small, large in zip(deep_programs(1000), deep_programs(10_000), strict=True):
        assert len(emit_c(large)) < 12 * len(emit_c(small))
