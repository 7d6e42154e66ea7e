"""GNU `as` and QEMU agree with the harness, and say so when they do not."""

import re
import shlex
import subprocess

import pytest

from compiler.c.emit import emit_c, signatures_of
from oracles.outside.driver import driver_c
from oracles.outside.witnesses import assembler_disagreement, require_witnesses, run_on_qemu
from ppc_emu.assembly import reader
from ppc_emu.loading import load
from ppc_emu.machine import run_image
from semantics.languages import parse_program, run_fast
from semantics.machine_code import MachineCode
from semantics.symbols import extern_symbol
from semantics.text.errors import InputError
from semantics.traces import Outcome, Stimulus, Trace
from tests.outside.compilers import CLANG, GCC, compiled
from tests.ppc_emu.programs import BUDGET, framed, leaf
from tests.ppc_emu.test_compiled import TABLES
from tests.tools import require

STIMULI = [Stimulus({"a": a, "b": -(2**31)}, (5, -(2**31), 100)) for a in (0, 3, 3, 4)]


@pytest.fixture
def tools():
    require(GCC, "powerpc-linux-gnu-as", "qemu-ppc")


def both(code):
    ours = [run_image(load(code), stimulus, BUDGET) for stimulus in STIMULI]
    return [trace[:3] for trace in ours], [trace[:3] for trace in run_on_qemu(code, STIMULI, ours)]


@pytest.mark.parametrize(
    "command", [f"{GCC} -Os", f"{GCC} -O2 -fno-pic -mregnames", f"{CLANG} -O2 -fno-addrsig"]
)
def test_the_witnesses_agree_on_compiled_code(tools, command):
    code = MachineCode(compiled(f"{command} -S", TABLES).decode(), externs={"put": 1})
    assert assembler_disagreement(code) is None
    ours, theirs = both(code)
    assert ours == theirs
    assert {outcome for _, outcome, _ in ours} == {Outcome.RESULT}


def test_the_witnesses_take_awkward_externs(tools):
    names = ["r3", "lt", "main", "exit", "memcpy", "_start", "_end", "put", "start", "line", "_restgpr_30_x"]
    calls = [f"li 4,{count}\nbl {name} # args: {count}" for name in names for count in (0, 2)]
    code = MachineCode(framed("\n".join(calls)))
    assert assembler_disagreement(code) is None
    ours, theirs = both(code)
    assert ours == theirs


@pytest.mark.parametrize(
    ("body", "mask"), [("li 3,12321", 1), ("beq .+4", 1 << 24), ("lis 9,il_main@ha", 1 << 21)]
)
def test_the_assembler_witness_sees_a_wrong_bit(tools, monkeypatch, body, mask):
    encode = reader.encode
    monkeypatch.setattr(reader, "_known", {})
    monkeypatch.setattr(
        reader, "encode", lambda lines: [(int.from_bytes(w) ^ mask).to_bytes(4) for w in encode(lines)]
    )
    assert assembler_disagreement(MachineCode(leaf(body))).startswith(
        "at 0x10400000 (il_main+0), GNU as gives"
    )


def test_the_assembler_witness_reports_a_refusal(tools):
    assert "program.s:4: Error" in assembler_disagreement(MachineCode(leaf(".addrsig")))


def test_qemu_disagrees_on_code_that_reads_junk(tools):
    ours, theirs = both(MachineCode(leaf("mr 3,20")))
    assert ours[0][1] is theirs[0][1] is Outcome.RESULT
    assert ours != theirs


def test_each_run_on_qemu_has_its_own_ending(tools):
    code = MachineCode(framed("cmpwi 3,3; beq 2f; bgt 1f\nbl f # args: 1\ntrap\n1: bl f # args: 0\nb 1b\n2:"))
    traces = run_on_qemu(code, STIMULI, [Trace((), Outcome.RESULT)] * 4)
    assert [trace.ending for trace in traces] == ["fault: signal 5", "result 3", "result 3", "out-of-fuel"]
    assert len(traces[0].events) == 1


def test_code_that_does_not_link_is_a_fault(tools):
    [trace] = run_on_qemu(MachineCode("il_main: blr"), STIMULI[:1], [Trace((), Outcome.RESULT)])
    assert trace.outcome is Outcome.FAULT
    assert "undefined reference to `il_main'" in trace.reason


def test_missing_witnesses_come_with_the_install_line(monkeypatch, tmp_path):
    monkeypatch.setenv("PATH", str(tmp_path))
    with pytest.raises(InputError, match="apt-get install gcc-powerpc-linux-gnu qemu-user"):
        require_witnesses()


def test_a_report_s_driver_builds_as_its_comment_says(tools, tmp_path):
    many = ", ".join("abcdefghijk")
    program = parse_program(
        f"let x = extern printf ({many}) in let y = extern main (x) in let z = extern printf () in"
        " if z then let z = extern int (z) in z else x - y"
    )
    stimulus = Stimulus({name: -ord(name) for name in program.inputs}, (-(2**31), 7, 0))
    source = run_fast(program, stimulus, BUDGET)
    externs = {extern_symbol(name, count): count for name, count in signatures_of(program)}
    driver = driver_c("il_main", program.inputs, stimulus, externs, source.events)
    (tmp_path / "driver.c").write_text(driver)
    (tmp_path / "program.o").write_bytes(compiled(f"{GCC} -O2", emit_c(program)))
    for command in re.findall(r"(?m)^ +((?:powerpc|qemu).*)", driver):
        done = subprocess.run(shlex.split(command), cwd=tmp_path, capture_output=True, text=True, check=True)
    assert done.stdout.splitlines() == source.lines()
