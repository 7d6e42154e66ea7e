"""What Keystone and Unicorn really do, each beside what we make of it."""

import subprocess
import sys

import pytest
from keystone import KS_ARCH_PPC, KS_MODE_BIG_ENDIAN, KS_MODE_PPC32, Ks, KsError
from unicorn import UC_ARCH_PPC, UC_MODE_BIG_ENDIAN, UC_MODE_PPC32, Uc, UcError
from unicorn.ppc_const import UC_PPC_REG_3, UC_PPC_REG_PC, UC_PPC_REG_XER

from ppc_emu.assembly.encoding import Unencodable, encode
from semantics.text.errors import InputError
from semantics.traces import Budget, Outcome
from tests.ppc_emu.programs import leaf, run


def keystone(text):
    return Ks(KS_ARCH_PPC, KS_MODE_PPC32 | KS_MODE_BIG_ENDIAN).asm(text, as_bytes=True)[0]


def unicorn(code):
    emulator = Uc(UC_ARCH_PPC, UC_MODE_PPC32 | UC_MODE_BIG_ENDIAN)
    emulator.mem_map(0x1000, 0x1000)
    emulator.mem_write(0x1000, code)
    return emulator


def test_keystone_truncates_a_far_conditional_branch():
    text = "beq far\n" + "nop\n" * 8191 + "far: nop"
    assert keystone(text)[:4] == bytes.fromhex("41828000")  # backwards
    with pytest.raises(InputError, match=r"f\.s:4:5: the branch goes 32,768 bytes, but reaches only 32 KiB"):
        run(leaf(text))
    assert run(leaf("cmpw 3,3\n" + text.replace("nop\n", "trap\n", 8190).replace("nop\n", ""))).value == 1


def test_keystone_dies_of_a_text_directive(tmp_path):
    script = "import keystone as k; k.Ks(k.KS_ARCH_PPC, k.KS_MODE_PPC32 | k.KS_MODE_BIG_ENDIAN).asm('.text')"
    assert subprocess.run([sys.executable, "-c", script], cwd=tmp_path).returncode < 0
    assert run(leaf(".text")).value == 1


@pytest.mark.parametrize("line", [".type f, @function", ".size il_main, 4", "nop # a; b"])
def test_keystone_gives_nothing_and_no_error(line):
    assert keystone(f"nop\n{line}") is None
    assert run(leaf(line)).value == 1


def test_a_wrong_length_from_keystone_is_noticed():
    with pytest.raises(Unencodable) as failure:
        encode(["nop", ".type f, @function", "blr"])
    assert failure.value.index == 1


def test_keystone_does_not_take_r3():
    with pytest.raises(KsError):
        keystone("li r3, 5")
    assert run(leaf("li r3, 5; addi %r3, 3, 1")).value == 6


def test_keystone_misplaces_a_numeric_target_after_an_alias():
    assert keystone("rlwinm 3,3,1,0,30\n" * 2 + "b 16")[8:] != keystone("slwi 3,3,1\n" * 2 + "b 16")[8:]
    assert run(leaf("slwi 3,3,1\nb .+8\ntrap")).value == 2


def test_keystone_encodes_an_invalid_update_form():
    assert len(keystone("lwzu 3,4(3)")) == 4
    with pytest.raises(InputError, match="cannot update r3"):
        run(leaf("lwzu 3,4(3)"))


def test_unicorn_runs_old_code():
    emulator = unicorn(keystone("li 3,1\nL: b L"))
    emulator.emu_start(0x1000, 1, count=5)
    emulator.mem_write(0x1000, keystone("li 3,2"))
    emulator.emu_start(0x1000, 1, count=5)
    assert emulator.reg_read(UC_PPC_REG_3) == 1
    assert [run(leaf(f"li 3,{number}")).value for number in (1, 2)] == [1, 2]


def test_unicorn_returns_quietly_when_the_count_runs_out():
    emulator = unicorn(keystone("nop\nnop\nnop"))
    emulator.emu_start(0x1000, 0x100C, count=2)
    assert emulator.reg_read(UC_PPC_REG_PC) == 0x1008
    assert run(leaf("nop; nop"), budget=Budget(2)).outcome is Outcome.OUT_OF_FUEL
    assert run(leaf("nop; nop"), budget=Budget(3)).outcome is Outcome.RESULT


def test_unicorn_s_xer_leaves_the_carry_out():
    emulator = unicorn(keystone("li 3,0\naddze 3,3"))
    emulator.reg_write(UC_PPC_REG_XER, 0xE000_0000)
    emulator.emu_start(0x1000, 0x1008)
    assert emulator.reg_read(UC_PPC_REG_3) == 0
    assert {run(leaf("li 3,0; addze 3,3"), junk=junk).value for junk in (0, 1)} == {0, 1}


@pytest.mark.parametrize(
    ("line", "shown"),
    [
        ("bcl 20,31,1f; 1: trap", "bcl 20, 31, 0x10400004"),
        ("bclr 20,3", "bclr 20, 3"),
        ("addo. 3,3,4", "addo. r3, r3, r4"),
    ],
)
def test_what_capstone_gets_wrong_is_shown_rightly(line, shown):
    steps = []
    run(leaf(line), observe=steps.append)
    assert steps[0].text == shown


def test_division_by_zero_does_not_trap():
    assert run(leaf("li 4,0; divw 3,3,4")).outcome is Outcome.RESULT
    assert run(leaf("lis 3,0x8000; li 4,-1; divw 3,3,4")).outcome is Outcome.RESULT


def test_unicorn_has_no_isel():
    with pytest.raises(UcError):
        unicorn(keystone("isel 3,4,5,2")).emu_start(0x1000, 0x1004)
    choices = ("3,3,4,lt", "3,3,4,gt", "3,0,4,lt")
    assert [run(leaf(f"cmpw 3,4; isel {choice}"))[2:4] for choice in choices] == [(1, 3), (2, 3), (0, 3)]


@pytest.mark.parametrize("line", ["mftb 3", "mftbu 3", "mfspr 3,22", "mtspr 284,3", ".long 0x7c6c42a7"])
def test_timers_fault(line):
    assert run(leaf(line)).reason.startswith("illegal instruction")
    assert run(leaf(f"nop; {line}")).steps == 1
