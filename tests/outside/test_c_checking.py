"""Batches through real compilers and ones with planted bugs: who is blamed, and for what."""

import shlex
import subprocess
from functools import cache

import pytest

from compiler.c.arithmetic import Arithmetic
from cotrace.subjects import c_checking
from cotrace.subjects.c_checking import CChecker
from generators.drawing.batches import draw_cases
from oracles.outside.c_compiler import BuildFailed
from oracles.outside.machines.choosing import choose_machine
from oracles.outside.processes import Limit
from semantics.languages import parse_program, run_fast
from semantics.text.errors import InputError
from semantics.traces import Budget, Outcome, Stimulus
from semantics.values import MAX_VALUE, MIN_VALUE, Operators
from tests.outside.compilers import GCC, planted
from tests.tools import require

SANITIZING = "gcc -fsanitize=undefined -fno-sanitize-recover=all"


def checking(command, link_with="tcc", run_with=None):
    require(*[each.split()[0] for each in (command, link_with, run_with) if each and each[:3] != "sh "])
    return CChecker(command, choose_machine(command, link_with, run_with, 60))


def with_runs(program, stimuli):
    runs = [(stimulus, run_fast(program, stimulus, Budget(5000))) for stimulus in stimuli]
    return program, [run for run in runs if run[1].outcome is Outcome.RESULT]


def case(text, *values):
    return with_runs(parse_program(text), [Stimulus({"x": x, "y": 3}, (5, 6)) for x in values or (1, 2)])


@cache
def generated():
    cases = [each for batch in range(3) for each in draw_cases(1, batch, operators=Operators.ALL)]
    return [each for case in cases if (each := with_runs(case.program, case.stimuli))[1]]


def at_the_edges():
    exprs = [f"x {op} y" for op in Operators.ALL.binary] + ["-x", "x + 1", "x - 1", "1 - x", "x << 31"]
    values = (MIN_VALUE, -1, 0, 1, 31, MAX_VALUE)
    stimuli = [Stimulus({"x": x, "y": y}) for x in values for y in values]
    return [with_runs(parse_program(expr), stimuli) for expr in exprs]


def test_no_compared_run_has_undefined_behaviour(monkeypatch):
    monkeypatch.setattr(c_checking, "_some_versions", c_checking._all_versions)
    checker = checking(SANITIZING, SANITIZING)
    assert not any(checker.screen(generated() + at_the_edges(), 60))
    monkeypatch.setattr(c_checking, "boldest_for", lambda run: Arithmetic.SIGNED)
    overflowing = [case(text, MIN_VALUE) for text in ("x - 1", "x * y", "-x", "x << 0")]
    assert [miss.cause.actual.outcome for miss in checker.screen(overflowing, 60)] == [Outcome.FAULT] * 4


def test_a_batch_has_every_style_and_compares_every_run():
    chosen = [c_checking._some_versions(*each) for each in generated()]
    assert {version.arithmetic for versions in chosen for version in versions} == set(Arithmetic)
    assert [versions[-1].runs for versions in chosen] == [runs for _, runs in generated()]


@pytest.mark.parametrize(
    ("edit", "style"),
    [
        (r"s/\(unsigned\)x \+ 1/x/", Arithmetic.WRAPPING),
        (r"s/\(unsigned\)y \* \(x \+ 1\)/y/", Arithmetic.COUNTING),
        (r"s/return y \* /return /", Arithmetic.SIGNED),
    ],
)
def test_a_program_alone_is_tried_in_every_style(tmp_path, edit, style):
    checker = checking(planted(tmp_path, edit))
    assert checker.check(*case("y * (x + 1)", 7), 60, False).version.arithmetic is style


@pytest.mark.parametrize(
    ("fault", "reason"),
    [
        ("return 0;", "got result 0"),
        ("*(int *)0 = 0;", "killed by signal 11"),
        ("for (;;);", "the output is not done after"),
        ("exit(0);", "exited with status 0"),
        ("for (;;) call1_0(77);", "got f(77) -> 6"),
        ('for (;;) puts("noise noise noise noise noise noise");', "went past the limit on its output"),
        ("missing();", "does not link"),
        ("?", "exited with status 1"),
    ],
)
def test_only_the_program_at_fault_is_blamed(tmp_path, monkeypatch, fault, reason):
    monkeypatch.setattr("oracles.outside.machines.linked._PATIENCE", 100 if "noise" in fault else 1)
    batch = [case(f"let a = extern f ({number}) in a / x") for number in (75, 76, 77, 78, 79)]
    checker = checking(planted(tmp_path, rf"s/call1_0\(77\);/& {fault}/"))
    suspicions = checker.screen(batch, 60)
    assert [bool(each) for each in suspicions] == [False, False, True, False, False]
    miss = checker.confirm(suspicions[2], batch[2][1], 60)
    assert not miss.is_in_company
    assert reason in (str(miss.cause) if isinstance(miss.cause, BuildFailed) else miss.cause.reason)


def test_a_compiler_that_hangs_on_one_program(tmp_path):
    checker = checking(planted(tmp_path, "", before='grep -q 77 "$2" && while :; do :; done'))
    innocent, guilty = checker.screen([case("x / 76"), case("x / 77")], 0.3)
    assert checker.confirm(innocent, innocent.version.runs, 60) is None
    assert checker.confirm(guilty, guilty.version.runs, 0.3).cause.exceeded is Limit.TIME


def test_a_crash_that_needs_company_comes_with_its_batch(tmp_path):
    crash = 'grep -q 76 "$2" && grep -q 77 "$2" && kill -SEGV $$'
    checker = checking(planted(tmp_path, "", before=crash))
    (suspicion,) = filter(None, checker.screen([case(f"x / {n}") for n in range(74, 82)], 60))
    batch = checker.files_for_report(checker.confirm(suspicion, suspicion.version.runs, 60))[".batch.c"]
    assert ("x / 76" in batch, "x / 77" in batch, "x / 79" in batch) == (True, True, False)


def test_a_register_that_is_not_preserved(tmp_path):
    command = planted(tmp_path, 's/return x . 77/__asm__("li 29,0"); &/', GCC)
    checker = checking(command, GCC, "qemu-ppc")
    miss = checker.check(*case("x / 77"), 60, True)
    assert "changed a register" in miss.cause.reason


def test_more_inputs_and_externs_than_the_first_driver_has():
    names = [f"v{number}" for number in range(50)]
    calls = "".join(f"let x = extern f{number} ({', '.join(names)}) in " for number in range(5))
    stimulus = Stimulus({name: at for at, name in enumerate(names)}, (1, 2, 3))
    checker = checking("tcc")
    assert checker.check(*with_runs(parse_program(f"{calls} x"), [stimulus]), 60, True) is None


def test_a_cross_compiler_under_qemu():
    checker = checking(f"{GCC} -O1", GCC, "qemu-ppc")
    assert checker.screen(generated()[:12], 60) == [None] * 12


def test_the_driver_of_a_report_builds_as_its_comment_says(tmp_path):
    command = planted(tmp_path, "s, / , % ,")
    program, runs = case("let a = extern printf (x, y) in let b = extern main () in x / b", MIN_VALUE)
    checker = checking(command, "gcc -DEND=*/")
    miss = checker.check(program, runs, 60, True)
    files = checker.files_for_report(miss)
    (tmp_path / "program.c").write_text(files[".c"])
    (tmp_path / "driver.c").write_text(files[".driver.c"])
    script = "\n".join(files[".driver.c"].splitlines()[2:4])
    for compiler, trace in (("tcc", miss.cause.expected), (command, miss.cause.actual)):
        subprocess.run(
            [*shlex.split(compiler), "-c", "program.c", "-o", "program.o"], cwd=tmp_path, check=True
        )
        printed = subprocess.check_output(script, shell=True, cwd=tmp_path, text=True)
        assert printed.splitlines() == trace.lines()


@pytest.mark.parametrize(
    ("command", "link_with", "run_with", "message"),
    [
        (f"{GCC} -O2 -mpowerpc64", None, None, "classic 32-bit PowerPC"),
        (f"{GCC} -O2 -meabi", None, None, "leave out -meabi"),
        (f"{GCC} -O0 -meabi", None, None, "leave out -meabi"),
        (f"{GCC} -mlittle-endian", "gcc", None, "needs --link-with and --run-with"),
        ("tcc", "false", None, "cannot compile the driver"),
        ("tcc", "tcc", "true", "exited with status 0"),
        ("tcc", "tcc", "qemu-ppc", "needs --link-with and --run-with"),
        ("gcc -Dint=short", "tcc", None, "another ABI or size of int"),
        ("gcc -Dsizeof(x)=8", "tcc", None, r"sizeof\(int\), expected result 4, got result 8"),
        ("gcc -fsanitize=undefined", "tcc", None, "does not suit the compiler's objects"),
        ("gcc -Werror", "tcc", None, "leave out -Werror"),
    ],
)
def test_a_fault_of_the_set_up_is_bad_usage(command, link_with, run_with, message):
    with pytest.raises(InputError, match=message):
        checking(command, link_with, run_with).check(*case("if x then x * y else 1 / 0"), 60, True)
