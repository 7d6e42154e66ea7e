"""Outcomes, steps, argument counts and each rule of the ABI."""

import os
import subprocess
import sys
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from unicorn import UC_ERR_NOMEM, Uc, UcError

from ppc_emu.loading import load, load_entries
from ppc_emu.machine import run_image
from semantics.machine_code import MachineCode
from semantics.text.errors import InputError
from semantics.traces import Budget, Event, Outcome, Stimulus
from tests.ppc_emu.programs import BUDGET, framed, leaf, run

CALL = "bl f # args: 0\n"


def test_calls_are_events():
    trace = run(framed("bl put # args: 2\nli 4,-7\nbl put # args: 2"), replies=(-5, 6))
    assert trace[:4] == ((Event("put", (1, 2), -5), Event("put", (-5, -7), 6)), Outcome.RESULT, 6, 10)


def test_a_tail_call_is_legal():
    assert run(leaf("b put # args: 1"), replies=(9,))[:4] == ((Event("put", (1,), 9),), Outcome.RESULT, 9, 1)


def test_a_call_through_a_register_states_its_count():
    assert run(framed("lis 9,f@ha; addi 9,9,f@l; mtctr 9\nbctrl # args: 2")).events == (("f", (1, 2), 0),)


def test_inputs_come_from_the_comment_then_the_caller_then_ascii_order():
    def first(text, inputs):
        image = load(MachineCode(f"{text}\nil_main: blr", inputs=inputs))
        return run_image(image, Stimulus({"b": 1, "a": 2, "C": 3}), BUDGET).value

    assert [first("# inputs: b, a", ("a",)), first("", ("a",)), first("", None), first("", ("z",))] == [
        1,
        2,
        3,
        0,
    ]


def test_where_argument_counts_come_from():
    def counts(expected, externs=None):
        trace = run(framed("bl f\nbl f\nbl f # args: 4"), expected=expected, externs=externs)
        return [len(event.args) for event in trace.events]

    f1, f2, g3 = Event("f", (0,), 0), Event("f", (0, 0), 0), Event("g", (0, 0, 0), 0)
    assert counts([f1, f2, f2], {"f": 5}) == [1, 2, 4]
    assert counts([g3, f2], {"f": 5}) == [5, 2, 4]
    assert counts([g3, f2]) == [2, 2, 4]
    assert counts([]) == [0, 0, 4]
    with pytest.raises(InputError, match=r"f\.s:5:4: .* give --extern f=COUNT"):
        counts(None)
    assert counts(None, {"f": 3}) == [3, 3, 4]


FAULTS = [
    *[(leaf(f"li {n},0"), f"at the return, r{n} was not preserved") for n in (1, 2, *range(13, 32))],
    *[(leaf(f"crnot {4 * n + 1},{4 * n + 1}"), f"cr{n} was not preserved") for n in (2, 3, 4)],
    (framed(f"mr 5,2; li 2,0\n{CALL}"), "at the call of f, r2 is reserved"),
    (framed(f"li 13,0\n{CALL}"), "at the call of f, r13 is reserved"),
    (framed(CALL, size=24), "not aligned to 16 bytes"),
    (framed(f"addi 1,1,-16\n{CALL}"), "back chain"),
    (framed(f"stw 1,0(1)\n{CALL}"), "back chain"),
    (framed(f"li 1,0\n{CALL}"), "back chain"),
    (leaf(CALL), "no frame of its own"),
    (framed("mtlr 3\nb f # args: 0"), "LR does not hold a return address"),
    (framed("bl f # args: 11", size=16), "no room for 11 arguments"),
    (leaf("b f # args: 9"), "no room for 9 arguments"),
    (leaf("stw 3,0(1)"), "the caller's back chain was overwritten"),
    (leaf("stw 3,8(1)"), "the caller's frame was overwritten, 8 bytes above"),
    (framed(f"stb 3,300(1)\n{CALL}"), "at the call of f, the caller's frame was overwritten"),
    (leaf("lwz 3,0(0)"), "wild read from 0x00000000: `lwz r3, 0(0)` at 0x10400000 (il_main+0)"),
    (leaf("stw 3,0(5)"), "wild write to"),
    (leaf("stw 3,32000(1)"), "wild write to"),
    (leaf("lis 4,il_main@ha; stw 3,il_main@l(4)"), "write to code"),
    (leaf("lis 4,x@ha; stw 3,x@l(4)") + ".section .rodata\nx: .long 0", "write to read-only data"),
    (leaf("lis 4,x@ha; la 4,x@l(4); mtctr 4; bctr") + ".data\nx: blr", "wild jump to 0x30000000"),
    (leaf("mtlr 5"), "wild jump"),
    ("il_main: nop", "ran off the end"),
    (leaf("lis 4,-16; 1: stwux 1,1,4; b 1b"), "stack overflow"),
    (leaf(".long 0"), "illegal instruction"),
    (leaf("mfmsr 3"), "illegal instruction"),
    (leaf("twnei 3,0"), "trap"),
    (leaf("sc"), "system call"),
    (leaf(".long 0xfc22182a"), "floating-point"),
]


@pytest.mark.parametrize(("text", "reason"), FAULTS, ids=[reason for _, reason in FAULTS])
def test_faults(text, reason):
    trace = run(text)
    assert trace.outcome is Outcome.FAULT
    assert reason in trace.reason
    assert run(leaf("")).value == 1


def test_a_function_owns_its_return_address_word_and_its_arguments():
    text = "il_main: stw 3,4(1); lwz 3,8(1); stw 4,8(1); blr"
    assert run(text, {f"x{number}": number for number in range(9)}).value == 8


@pytest.mark.parametrize(
    ("keep", "fetch"),
    [
        *[(f"li {n},77", f"mr 3,{n}") for n in (0, *range(4, 13))],
        ("li 3,77; mtctr 3", "mfctr 3"),
        ("li 3,77; mtxer 3", "mfxer 3"),
        *[(f"li 3,77; stw 3,{at}(1)", f"lwz 3,{at}(1)") for at in (4, 8, -4, -30000)],
    ],
)
def test_a_call_spoils_what_the_callee_owns(keep, fetch):
    assert run(framed(f"{keep}\n{fetch}")).value == 77
    assert run(framed(f"{keep}\nbl f # args: 9\n{fetch}")).value != 77


def test_a_call_keeps_the_frame():
    assert run(framed("stw 4,12(1)\nbl f # args: 9\nlwz 3,12(1)")).value == 2


VOLATILE = [f"mr 3,{n}" for n in (0, *range(5, 13))] + ["mfctr 3", "lwz 3,-8(1)", "lwz 3,4(1)"]


@pytest.mark.parametrize(
    ("text", "open_bits"),
    [
        *[(leaf(fetch), 0xFFFF_FFFF) for fetch in [*VOLATILE, "mr 3,2", "mr 3,14", "mr 3,31", "mfcr 3"]],
        *[(framed(CALL * 2 + fetch), 0xFFFF_FFFF) for fetch in [*VOLATILE, "mr 3,4", "lwz 3,12(1)"]],
        (framed(f"mfcr 4; stw 4,8(1); li 4,0; mtcr 4\n{CALL}mfcr 3; lwz 4,8(1); mtcr 4"), 0xFF00_0FFF),
        *[(framed(f"{call}mfxer 3; rlwinm 3,3,0,25,2"), 0xE000_007F) for call in ("", CALL)],
        (leaf("mr 3,1"), 0x3F0),
        (leaf("li 4,0; divw 3,3,4"), 0xFFFF_FFFF),
        (leaf("li 4,0; mtxer 4; divw. 3,3,4; mfcr 3; andis. 3,3,0xF000"), 0xE000_0000),
    ],
    ids=lambda each: str(each)[-60:],
)
def test_a_pair_of_junks_shows_every_open_bit_both_ways(text, open_bits):
    values = [run(text, junk=junk).value & 0xFFFF_FFFF for junk in range(8)]
    assert {values[even] ^ values[even + 1] for even in range(0, 8, 2)} == {open_bits}
    assert values == [run(text, junk=junk).value & 0xFFFF_FFFF for junk in range(8)]


@pytest.mark.parametrize("place", [0, 7, 23, 24, 25, 150, 299])
def test_any_of_many_divisions_is_undefined_by_zero(place):
    divisions = ["divw 3,3,4"] * 300
    assert run(leaf(f"li 4,1; {'; '.join(divisions)}"), junk=1).value == 1
    divisions[place] = "divw 3,3,5"
    text = leaf(f"li 4,1; li 5,0; b 2f; 1: {'; '.join(divisions)}; blr; {'divw 6,6,5; ' * 99} 2: b 1b")
    first, second = run(text), run(text, junk=1)
    assert (first.value, first.steps) == (~second.value, 305)


def test_a_loop_whose_state_differs_in_the_carry_alone_does_not_diverge():
    wait = "li 4,9000; mtctr 4; bdnz ."
    assert run(leaf(f"addic 4,0,0; 1: {wait}; li 4,0; addze. 4,4; bnelr; subfc 4,4,4; b 1b")).value == 1


def test_running_out_of_memory_is_no_fault(monkeypatch):
    def refuse(*_):
        raise UcError(UC_ERR_NOMEM)

    deep = leaf("lis 4,-16; stwx 3,1,4")
    assert run(leaf("")).value == 1
    with monkeypatch.context() as patch, pytest.raises(MemoryError):
        patch.setattr(Uc, "mem_map_ptr", refuse)
        run(deep)
    assert run(deep).value == 1


@pytest.mark.parametrize("spare_mib", [8, 60, 120, 200])
def test_a_memory_cap_gives_a_memory_error(spare_mib):
    script = f"""
import psutil, resource
from tests.ppc_emu.programs import leaf, run
cap = psutil.Process().memory_info().vms + ({spare_mib} << 20)
resource.setrlimit(resource.RLIMIT_AS, (cap, cap))
try:
    run(leaf(""))
except MemoryError:
    raise SystemExit(42)
"""
    assert subprocess.run([sys.executable, "-c", script], cwd=Path(__file__).parents[2]).returncode == 42


def test_runs_start_from_the_same_junk():
    data = ".data\nx: .long 5"
    look = leaf(
        "lis 6,-9; lwzx 3,1,6; lwz 4,-8(1); xor 3,3,4; xor 3,3,7; lis 4,x@ha; lwz 4,x@l+8(4); add 3,3,4"
    )
    litter = leaf("lis 6,-9; stwx 3,1,6; stw 3,-8(1); li 7,0; lis 4,x@ha; stw 3,x@l+8(4); trap")
    before = run(look + data)
    run(litter + data)
    assert run(look + data) == before
    assert before.value not in (None, 0)
    counting = load(MachineCode(leaf("lis 4,x@ha; lwz 3,x@l(4); addi 3,3,1; stw 3,x@l(4)") + data))
    assert [run_image(counting, Stimulus(), BUDGET).value for _ in range(2)] == [6, 6]
    assert "wild read" in run(leaf("lis 4,0x3000; lwz 3,0(4)")).reason
    assert "wild jump" in run(leaf("b .+12")).reason


def test_a_forked_process_has_its_own_memory():
    image = load(MachineCode(leaf("li 3,41")))
    run_image(image, Stimulus(), BUDGET)
    if not (child := os.fork()):
        try:
            os._exit(run(leaf("li 3,42")).value)
        finally:
            os._exit(1)
    assert os.waitstatus_to_exitcode(os.waitpid(child, 0)[1]) == 42
    steps = []
    assert run_image(image, Stimulus(), BUDGET, observe=steps.append).value == 41


@pytest.mark.parametrize("length", [0, 1, 6, 12, 100, 250, 502])
def test_a_silent_loop_diverges(length):
    trace = run(framed(f"{CALL}1: {'stw 3,8(1);' * length} b 1b"), budget=Budget(50_000))
    assert (len(trace.events), trace.outcome) == (1, Outcome.DIVERGES)


@pytest.mark.parametrize(
    "loop",
    ["addi 3,3,1", "lwz 3,8(1); addi 3,3,1; stw 3,8(1); li 3,0; nop; nop", "bdz .+8", CALL + "nop;" * 2000],
    ids=["register", "memory", "counter", "calls"],
)
def test_a_loop_that_gets_somewhere_runs_out_of_fuel(loop):
    assert run(framed(f"1: {loop}\nb 1b"))[1:4] == (Outcome.OUT_OF_FUEL, None, BUDGET.steps)


@pytest.mark.parametrize("calls", [0, 1, 300])
def test_a_run_ends_right_after_its_last_allowed_call(calls):
    trace = run(framed(f"1: {CALL}b 1b"), budget=Budget(10_000, calls))
    assert (len(trace.events), trace.outcome) == (calls, Outcome.OUT_OF_FUEL)
    assert trace.steps == (2 + 2 * calls if calls else 0)


@pytest.mark.parametrize(("ending", "more"), [("", 4), ("trap", 0)])
def test_steps_are_exact_wherever_a_stretch_ends(ending, more):
    for padding in range(30):
        text = framed(f"{'nop;' * padding}\n{CALL * 20}{ending}")
        assert run(text).steps == 3 + padding + 20 + more
    text = framed(f"lis 3,1; mtctr 3; bdnz .\n{ending}")
    assert run(text).steps == 5 + 65536 + more


def test_each_step_can_be_observed():
    text, steps = framed("bl put # args: 1"), []
    assert run(text, observe=steps.append) == run(text)
    assert len(steps) == 8
    assert steps[:4:3] == [("0x10400000", "stwu r1, -0x20(r1)"), ("0x1040000c", "bl put")]


def test_one_file_with_many_functions():
    images = load_entries(MachineCode("f: li 3,1; blr\ng: li 3,2; blr"), ["g", "f"])
    assert [run_image(image, Stimulus(), BUDGET).value for image in images] == [2, 1]


def test_a_large_frame_with_many_inputs_and_arguments():
    count = 10_000
    lines = ["il_main: mflr 0; stw 0,4(1); mr 11,1; lis 12,-96; stwux 1,1,12; addi 11,11,4; addi 12,1,4"]
    lines += ["lwzu 0,4(11); stwu 0,4(12)"] * (count - 8)
    lines += [f"bl f # args: {count}", "lwz 1,0(1); lwz 0,4(1); mtlr 0; blr"]
    trace = run("\n".join(lines), {f"x{number:05}": -number for number in range(count)})
    assert trace[:2] == ((("f", tuple(range(0, -count, -1)), 0),), Outcome.RESULT)


def test_many_externs():
    trace = run(framed("\n".join(f"bl f{number} # args: 0" for number in range(3000))))
    assert [event.name for event in trace.events] == [f"f{number}" for number in range(3000)]


@settings(max_examples=300)
@given(st.lists(st.integers(0, 2**32 - 1) | st.integers(31 << 26, 32 << 26), max_size=6))
def test_any_words_give_the_same_trace_twice(words):
    text = framed("\n".join(f".long {word}" for word in words))
    first = run(text, budget=Budget(2000))
    assert first.outcome is not Outcome.STUCK
    assert run(text, budget=Budget(2000)) == first
