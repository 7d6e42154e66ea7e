"""Whatever the reader accepts of random directives and expressions, GNU `as` reads in the same way."""

import random
import re
import subprocess

import pytest

from ppc_emu.linker import link
from ppc_emu.loading import read_object
from semantics.machine_code import MachineCode
from semantics.text.errors import InputError
from tests.tools import require

LABELS, SYMBOLS = ["p", "q", ".Lr"], ["N", "M"]
NUMBERS = "0 1 2 3 4 8 15 16 63 64 255 010 0b11 0x7fff 0x8000 0xffffffff 0x100000000 0x8000000000000000"
CHARACTERS = ["'a", "'z'", r"'\n'", r"'\\", r"'\''", r"'\0'", r"'\v", "'#", "';'", "',", "'\"", "' '", "'@"]
OPERATORS = "+ + - - * / % << >> & | ^ ! == != <> < <= > >= && ||"
SECTIONS = (
    ".text .data .bss .rodata .text.x .data.x .rodata.x .bss.x .sdata .sbss .sdata2 .got2 .init data .x"
)
FLAGS = ["", "", ',"a"', ',"aw"', ',"ax"', ',""', ',"w"', ',"aw",@nobits', ',"aMS",@progbits,1']
ESCAPES = ["a", " ", ";", "#", ",", "'", "/*", *(rf"\{each}" for each in [*'nvqe0"\\x', 101, 189, "x1ff"])]


class Writer:
    def __init__(self, seed):
        self.random = random.Random(seed)

    def one(self, choices):
        return self.random.choice(choices.split() if isinstance(choices, str) else choices)

    def number(self, depth=2):
        match self.random.randrange(12 if depth else 6):
            case 0:
                return self.one(CHARACTERS)
            case 1:
                return self.one([*SYMBOLS, f"({self.label()}-{self.label()})"])
            case 6:
                return self.one("- ~ ! +") + self.number(depth - 1)
            case 7:
                return f"({self.number(depth - 1)})"
            case 8 | 9 | 10 | 11:
                space = self.one(["", " "])
                return space.join([self.number(depth - 1), self.one(OPERATORS), self.number(depth - 1)])
        return self.one(NUMBERS)

    def label(self):
        return self.one([*LABELS, *LABELS, ".", "$", "1b", "1f", "0b", "0f", "N"])

    def value(self):
        label, other, number = self.label(), self.label(), self.number(1)
        addresses = [
            label,
            f"{label}+{number}",
            f"{number}+{label}",
            f"{label}-{other}",
            f"{label}-{other}+4",
        ]
        return self.one([self.number(), self.one(addresses)])

    def half(self):
        return self.value() + self.one(["", "@l", "@l", "@h", "@ha", "@l+4", "@ha-1+2", "@local"])

    def register(self):
        return self.one(["3", "%r3", "r4", "N", "N", "%r3+1", "N+1", "2*N", "%r9-N", self.number(1)])

    def small(self):
        return self.one([*"01234", "16", self.number(1)])

    def statement(self):
        one, small = self.one, self.small
        return one(
            [
                lambda: f"{one('.byte .short .word .long .long .int .quad .4byte')} {self.value()}",
                lambda: f"{one('.short .long')} {self.half()}, 1",
                lambda: f".quad {self.number(3)}",
                lambda: f'{one(".ascii .asciz .string")} "{one(ESCAPES)}{one(ESCAPES)}"',
                lambda: f"{one('.space .skip .zero')} {small()}{one(['', ',' + small(), ','])}",
                lambda: (
                    f"{one('.align .p2align .balign')} {small()}{one(['', ',', ',,', ',1,'])}"
                    + one(["", small()])
                ),
                lambda: f"{one('.section .pushsection')} {one(SECTIONS)}{one(FLAGS)}",
                lambda: one([".text", ".data", ".bss", ".previous", ".popsection", ".text 1", ".end"]),
                lambda: one([".if 0", ".endif", ".rept 2", ".endr", ".globl p", ".weak q", ".uleb128 300"]),
                lambda: f"{one(['.set {},', '.equ {},', '{} =']).format(one(SYMBOLS))} {self.value()}",
                lambda: f".set {one(SYMBOLS)}, {one([small(), small(), '%r5', '%cr1', 'r6'])}",
                lambda: f"{one('li lis')} 3, {self.half()}",
                lambda: f"{one('ori addi addis cmplwi subi slwi')} 3, 4, {self.half()}",
                lambda: f"lwz {self.register()}, {self.half()}({self.register()})",
                lambda: f"{one(['b', 'bl', 'beq', 'bdnz'])} {one([self.value(), self.half(), '8', '-4'])}",
                lambda: f"crset {one(['4*cr1+eq', '4*%cr2+GT', '4*N+lt', 'N', 'so', small()])}",
                lambda: f"cmpw {one(['cr1', '%cr7', 'N', 'cr1+1', small()])}, 3, 4",
            ]
        )()

    def lines(self):
        """It grows by the statements that the reader takes, since few whole files would be accepted."""
        lines = [f"{name}: nop" for name in [*LABELS, "0", "1"] * 1 + ["0", "1"]]
        lines += [f".set {name}, {self.one('0 2 4')}" for name in SYMBOLS]
        self.random.shuffle(lines)
        for _ in range(25):
            place = self.random.randint(0, len(lines))
            longer = [*lines[:place], self.statement(), *lines[place:]]
            lines = longer if contents("\n".join(longer)) else lines
        return lines


def contents(content):
    try:
        linked = link(read_object(MachineCode(content)), ())
    except InputError:
        return None
    return linked.text, linked.constants, linked.data, [linked.symbols.get(name) for name in "pq"]


def by_gnu_as(text, folder):
    command = ["powerpc-linux-gnu-as", "-mppc", "-many", "-mregnames", "-o", folder / "a.o"]
    done = subprocess.run(command, input=text + "\n", capture_output=True, text=True)
    for number in re.findall(r":(\d+): Error", done.stderr)[:1]:
        # Data that no run can see is passed over unread.
        lines = text.split("\n")
        one, two = ("\n".join([*lines[: int(number) - 1], f".byte {n}", *lines[int(number) :]]) for n in "12")
        if contents(one) == contents(two) == contents(text):
            return by_gnu_as(one, folder)
    return done.stderr if done.returncode else contents((folder / "a.o").read_bytes())


@pytest.mark.parametrize("seeds", [range(60), range(60, 120)])
def test_what_is_accepted_is_read_as_gnu_as_reads_it(seeds, tmp_path):
    require("powerpc-linux-gnu-as")
    accepted = 0
    for seed in seeds:
        text = "\n".join(lines := Writer(seed).lines())
        assert contents(text) == by_gnu_as(text, tmp_path), text
        accepted += len(lines) - 9
    assert accepted > 5 * len(seeds)
