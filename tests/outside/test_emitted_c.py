"""Emitted C, through real compilers and the harness, gives the source's traces."""

import re
import subprocess
from functools import cache
from pathlib import Path

import pytest

from compiler.c.arithmetic import Arithmetic
from compiler.c.emit import emit_c, function_c, signatures_of
from compiler.c.reserved import is_reserved
from generators.drawing.batches import draw_cases
from oracles.outside.machines.harness import Harness
from ppc_emu.loading import load_entries
from ppc_emu.machine import run_image
from semantics.il.program import Program
from semantics.il.syntax import Semantics
from semantics.languages import parse_program, run_fast
from semantics.machine_code import MachineCode
from semantics.text.errors import InputError
from semantics.traces import Budget, Outcome, Stimulus
from semantics.values import Operators
from tests.outside.compilers import CLANG, GCC, compiled
from tests.tools import require
from tests.vectors import RUNS

COMMANDS = [f"{GCC} -O0", f"{GCC} -O2", f"{GCC} -Os", f"{GCC} -Os -fno-pic", f"{CLANG} -O2"]
QUIETLY = {"capture_output": True, "text": True, "check": True}
BUDGET = Budget(20_000, 200)
EDGES = [
    Stimulus({"x": x, "y": y}, (y, 3)) for x in (0, -7, 2**31 - 1, -(2**31)) for y in (0, -1, 2, 2**31 - 1)
]


def joinable(program, entry):
    externs = Harness().name_externs(signatures_of(program))
    return function_c(program, entry, externs, Arithmetic.WRAPPING, keeps_divergence=True)


def check(command, cases, externs=(), emit=emit_c):
    """Compiles the programs as one file, and gives the outcomes of the source that were compared."""
    entries = [f"il_main_{number}" for number in range(len(cases))]
    text = "\n".join(emit(program, entry) for (program, _), entry in zip(cases, entries, strict=True))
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
    cases = [case for batch in range(2) for case in draw_cases(0, batch, operators=Operators.ALL)]
    return [(case.program, case.stimuli) for case in cases]


@pytest.mark.parametrize("command", COMMANDS)
def test_vectors(command):
    stimuli = {}
    for text, semantics, stimulus, _ in [run.values for run in RUNS]:
        stimuli.setdefault((text, semantics), []).append(stimulus)
    cases = [(parse_program(text, semantics=semantics), runs) for (text, semantics), runs in stimuli.items()]
    assert set(check(command, cases, emit=joinable)) == {Outcome.RESULT, Outcome.STUCK}


@pytest.mark.parametrize("command", [f"{GCC} -O0 -std=c89 -pedantic-errors", f"{GCC} -Os"])
def test_generated_programs(command):
    assert check(command, generated(), emit=joinable).count(Outcome.RESULT) > len(generated())


def operator_cases():
    exprs = [f"x {op} y" for op in Operators.ALL.binary]
    exprs += [
        "-x",
        "!x",
        "?x",
        "~x",
        "x + 1 > x",
        "x * 2 / 2",
        "-x < 0",
        "(x - y) / (y + 3)",
        "- -2147483648 - -x",
    ]
    exprs += ["-x >> y", "x >> y + 0", "x >>> y + 0", "x << -y", "(x & -y) / 2", "~-x < 0", "(x >>> 0) % 7"]
    return [(parse_program(expr), EDGES) for expr in exprs]


@pytest.mark.parametrize("command", [f"{GCC} -O2", f"{CLANG} -O2"])
def test_operators_wrap(command):
    assert check(command, operator_cases()).count(Outcome.RESULT) > 250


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


def test_externs_keep_the_names_that_c_allows():
    text = "".join(
        f"let {name} = extern {name} (x) in " for name in ("put", "f", "v_put", "tmp1", "abs", "read")
    )
    program = parse_program(text + "let y = extern get () in let y = extern get (y) in f + put")
    c = emit_c(program)
    for name in ("put", "f", "v_put", "tmp1", "il_extern1_abs", "read", "il_extern0_get", "il_extern1_get"):
        assert f"int {name}(" in c
    assert not re.search("#|__", c)
    assert check(f"{GCC} -O2 -std=c89 -pedantic-errors", [(program, EDGES[:2])]) == [Outcome.RESULT] * 2


def test_no_built_in_function_or_macro_of_the_compilers_is_taken_for_free():
    require("gcc", "clang", GCC)
    cc1 = subprocess.check_output(["gcc", "-print-prog-name=cc1"], text=True).strip()
    names = {name.decode() for name in re.findall(rb"\0__builtin_(\w+)(?=\0)", Path(cc1).read_bytes())}
    assert "abs" in names
    free = sorted(name for name in names if not is_reserved(name) and not name[0].isdigit())
    text = "".join(f"struct odd {name}(struct odd);\n" for name in free)
    for command in ("gcc", "clang"):
        said = subprocess.run([command, "-fsyntax-only", "-xc", "-"], input=f"struct odd;\n{text}", **QUIETLY)
        assert said.stderr == ""
    for command in ("gcc", GCC, "clang --target=i386-linux-gnu", "clang --target=mips-linux-gnu"):
        macros = subprocess.run([*command.split(), "-dM", "-E", "-"], input="", **QUIETLY).stdout
        assert [name for name in re.findall(r"#define (\w+)", macros) if not is_reserved(name)] == []


@pytest.mark.parametrize(
    ("source", "c"),
    [
        (
            "fun f (i, s) = if i < n then f (i + 1, s + i) else s in f (0, 0)",
            "i = 0; s = 0; while (i < n) { tmp1 = i + 1; s = s + i; i = tmp1; } return s;",
        ),
        (
            "fun j () = x in if x then let x = 1 in j () else let x = 2 in j ()",
            "if (x) { x = 1; } else { x = 2; } return x;",
        ),
        (
            "fun e () = x in fun f () = if x = 0 then e () else let x = x / 2 in"
            " if x = 5 then e () else if x = 7 then f () else let x = x - 1 in f () in f ()",
            "while (x != 0) { x = x / 2; if (x == 5) { break; }"
            " if (x == 7) { } else { x = x - 1; } } return x;",
        ),
        (
            "fun f () = let x = x * 3 in if x < 9 then f () else x in f ()",
            "while (1) { x = x * 3; if (x >= 9) break; } return x;",
        ),
    ],
)
def test_loops_and_joins_of_il_are_structured(source, c):
    text = function_c(parse_program(source), "f", {}, Arithmetic.SIGNED)
    assert " ".join(text.split()).endswith(f"{c} }}")


def test_a_loop_with_two_entries():
    program = parse_program(
        "fun f (n) = if n < 0 then x else g (n - 1) and g (n) = let x = x * 3 + n in f (n - 2)"
        " in if x < 0 then f (9) else g (8)"
    )
    assert check(f"{GCC} -O1", [(program, EDGES)]) == [Outcome.RESULT] * len(EDGES)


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
    for small, large in zip(deep_programs(400), deep_programs(4000), strict=True):
        assert len(emit_c(large)) < 12 * len(emit_c(small))
