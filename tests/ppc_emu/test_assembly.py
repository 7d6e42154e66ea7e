"""Reading assembly text: what people write, and what must be refused."""

import random
import re
import subprocess

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from ppc_emu.assembly.mnemonics import FORMS
from ppc_emu.assembly.templates import word_of
from ppc_emu.loading import load, read_object
from semantics.machine_code import MachineCode
from semantics.text.errors import InputError
from semantics.traces import Budget
from tests.ppc_emu.programs import framed, leaf, run
from tests.tools import require


@pytest.mark.parametrize(
    ("body", "value"),
    [
        ("LI R3, 0x10 ; addi %r3,%r3,010 // octal; trap", 24),
        ("/* trap\n trap */ li 3,/* # */5 # /* ; trap\naddi 3,3,'#'", 40),
        ("li 3,0; 1: addi 3,3,1; cmpwi cr7,3,4; bne+ cr7,1b; b 1f; trap; 1:", 4),
        ("lis 3,0x1234abcd@ha; addi 3,3,0x1234abcd@l", 0x1234ABCD),
        ("lis 3,0x1234abcd@h; ori 3,3,0x1234abcd@l", 0x1234ABCD),
        ("li 3,0xffff8000", -32768),
        ("li 3,1+2*3|8-(~0<<2)", 19),
        (".set N,4\nresult = 3\nli result,N*N\n.equ N,N+1\naddi 3,3,N", 21),
        ("li 3,LATER+1\n.set LATER,4", 5),
        ("a: b: li 3,c-a\nc:", 4),
        ("b $+8; trap; .p2align 6; li 3,.-il_main", 64),
        ("li 3,-1; rlwinm 3,3,0,0xf000000f", -0xFFFFFF1),
        ("cmpw cr1,3,4; cror eq,4*cr1+lt,4*cr1+lt; beqlr; trap", 1),
        ("lis 3,0x7fff; addo. 3,3,3; bsolr; trap", -0x20000),
        ('lis 9,s@ha; lwz 3,s@l(9)\n.pushsection .rodata\ns: .string ";\\n\\101"\n.popsection', 0x3B0A4100),
        ("lis 9,s@ha; lwz 3,s+4@l(9)\n.data\ns: .byte 1; .balign 4; .short -1, 2\n.previous", -0xFFFE),
        (".lcomm x,8\nlis 9,x@ha; lwz 3,x@l(9)", 0),
        ('.section .debug_info,"",@progbits\n.uleb128 5\n.text', 1),
        ("lis 9,t@ha; lwz 3,t@l(9); blr\nt: .long 0x7c0002a6", 2080375462),
        ("lis 9,t@ha; la 3,t@l(9); andi. 3,3,15\n.data\n.byte 1\n.p2align 4,,0\nt: .long 1\n.text", 0),
        ('lis 9,t@ha; stw 3,t@l(9)\n.section .data,"a"\nt: .long 4\n.text', 1),
        ("li 3,(e-t)/4\n.data\nt: .long 1,2,3\ne:\n.text", 3),
        (".set X,%r4\nadd X-1,X,X", 4),
        (".set F,cr6\ncmpw F,3,4; bt 4*F+lt,1f; trap; 1:", 1),
        ("nop; b 8; li 3,0", 1),
        ("li 3,'\\n'", 10),
        ("li 3,(1<2)+(3&&4)*8+!0", 8),
        (".comm x,1; .comm y,16\nlis 9,y@ha; la 3,y@l(9); andi. 3,3,15", 0),
        ("cmpw 3,4; isellt 3,4,3; iselgt 3,0,3; iseleq 3,0,3", 2),
    ],
)
def test_what_people_write(body, value):
    assert run(leaf(body)).value == value


def test_a_file_s_constants_do_not_leak_into_the_next():
    line = "mr r3,r4"
    texts = [leaf(line), leaf(f".set r4,3\n{line}"), leaf(line)]
    assert [run(text).value for text in texts] == [2, 1, 2]


@pytest.mark.parametrize("name", ["r3", "lt", "add", "L", "L1", "cr0", "_restgpr_30_x", "__stack_chk_fail"])
def test_an_extern_may_have_any_name(name):
    assert run(framed(f"bl {name} # args: 1")).events == ((name, (1,), 0),)
    assert run(framed(f"bl {name}+32768@plt"), externs={name: 1}).events == ((name, (1,), 0),)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (" \n", "1:1: the file is empty"),
        ("main: blr", "1:1: the function `il_main` is not defined"),
        (".data\nil_main: .long 0", "1:1: there is no code at `il_main`"),
        ("nop\n  frob 3", "2:3: unknown or unsupported instruction `frob`"),
        ("add 3,4", "1:1: add takes 3 operands"),
        ("add 3,4,r32", "1:9: expected a register"),
        ("li 3,", "1:6: an operand is missing"),
        ("li 3,1/0", "1:6: bad operand"),
        ("li 3,32768", "1:6: 32768 does not fit"),
        ("lwz 3,-32769(1)", "1:7: -32769 does not fit"),
        ("lwz 3,1", "1:7: expected an address"),
        ("x: li 3,x", "1:9: 272629760 does not fit in 16 bits"),
        ("li 3,%r4", "1:6: bad operand"),
        ("li 3,r4", "1:6: unknown symbol `r4`"),
        ("li 3,x@tprel", "1:7: the modifier `@tprel` is not supported"),
        ("rlwinm 3,3,0,5", "1:14: a mask must be one run of ones"),
        ("b .L9", "1:3: unknown label `.L9`"),
        ("beq nowhere", "1:5: unknown label `nowhere`"),
        ("1: b 1f", "1:6: unknown label `1`"),
        ("b N\n.set N,8", "1:3: a branch needs a label"),
        ("b .+2", "1:3: the branch target is not aligned"),
        ("x:\n x: blr", "2:2: `x` is already defined"),
        (".set x,y\n.set y,x\nb x", "3:3: `[xy]` is defined in terms of itself"),
        ("bl f # args: many", "1:14: expected an argument count"),
        ("bl __divdi3", "1:4: `__divdi3` belongs to the compiler's support library"),
        ("# inputs: a, a", "1:14: the input `a` is listed twice"),
        ("# inputs: a b", "1:11: expected the name of an input"),
        (".section .note.GNU-stack\n.if 0", "2:1: the directive `.if` is unknown"),
        (".section .comment\nf:\n.text\nbl f", "4:4: `f` is in a section that is not loaded"),
        (".bss\n.long 1", "2:1: this section can hold only zeros"),
        ('.section .x,"a"\n.section .x,"aw"', "2:10: the section `.x` was made with other flags"),
        (".type f,@gnu_indirect_function", "1:1: the directive `.type` is unknown or not supported"),
        ("li 3,1<<64", "1:6: bad operand: it shifts by 64"),
        ("li 3,2*3@l*2", "1:6: bad operand"),
        ("lwz 3,n@l(9)\nbctrl # args: 1", "1:7: `n` is undefined"),
        (".macro m", "1:1: the directive `.macro` is unknown or not supported"),
        ('.ascii "open', "1:8: expected a string"),
        ("nop\n.byte 1\nnop", "3:1: the instruction is not aligned"),
        (".section .comment\nnop", "2:1: this section is not loaded"),
        (".zero 60000000; .zero 60000000", "1:17: the data is larger than the limit"),
        ("li 3," + "(" * 5000, "1:6: the expression is too long"),
        ("li 3," + "9" * 5000, "1:6: bad operand"),
    ],
    ids=lambda text: text[:30],
)
def test_errors_say_where(text, message):
    for _ in ("fresh", "with its lines cached"):
        with pytest.raises(InputError, match=rf"^f\.s:{message}"):
            load(MachineCode(text, filename="f.s"))


@pytest.mark.parametrize("access", ["lwz 3,0(9)", "lwz 3,40(9)", "stw 3,0(9)"])
def test_an_undefined_variable_does_not_pass_for_an_extern(access):
    call = "lis 9,put@ha; la 9,put@l(9); mtctr 9\nbctrl # args: 1\n"
    assert run(framed(call)).value == 0
    with pytest.raises(InputError, match=r"f\.s:7:7: `counter` is undefined"):
        run(framed(f"{call}lis 9,counter@ha; la 9,counter@l(9); {access}"))


def test_a_symbol_can_name_the_entry_or_an_extern_through_a_long_chain():
    chain = "".join(f".set x{number + 1},x{number}\n" for number in range(2000))
    assert run(f"x0: b out # args: 1\n{chain}.set il_main,x2000\n.set out,put").events[0].name == "put"


def test_a_long_file():
    text = leaf("\n".join(f".L{n}: addi 3,3,{n % 7}\nb .L{n + 1}" for n in range(20_000)) + "\n.L20000:")
    assert run(text, budget=Budget(10**6)).value == 1 + sum(n % 7 for n in range(20_000))


_EDGES = [-32769, -32768, -32767, -1, 0, 1, 32767, 32768, 65535, 65536]
_SMALL = [-1, 0, 1, 2, 7, 12, 20, 31, 32]
_OPERANDS = dict.fromkeys("seun", _EDGES) | dict.fromkeys("b5w", _SMALL) | dict.fromkeys("Ll", (".+8", ".-4"))
_OPERANDS |= {"r": [0, 1, 3, 3, 4, 17, 31, 31, 32], "c": [0, 3, 7, 8], "C": [0, 3, 7, 8], "0": [0]}
_OPERANDS |= (
    dict.fromkeys("8f", (1, 32, 56, 255, 256)) | dict.fromkeys("oO", range(33)) | {"9": [1, 8, 9, 1024]}
)
_OPERANDS["m"] = [f"{offset}({base})" for offset in _EDGES for base in (0, 1, 3)]


def test_every_instruction_is_encoded_as_gnu_as_does_or_refused(tmp_path):
    require("powerpc-linux-gnu-as")
    choose = random.Random(0).choice
    accepted = {}
    for mnemonic, form in FORMS.items():
        for _ in range(60):
            line = f"{mnemonic} {','.join(str(choose(_OPERANDS[kind])) for kind in form)}"
            try:
                accepted[line] = load(MachineCode(f"il_main: {line}")).linked.text
            except InputError as error:
                assert "cannot be encoded" not in str(error)
    assert {line.split()[0] for line in accepted} == set(FORMS)

    (tmp_path / "a.s").write_text("\n".join(accepted) + "\n")
    command = ["powerpc-linux-gnu-as", "-mppc", "-many", "a.s", "-o", "a.o"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    lines = list(accepted)
    assert [lines[int(number) - 1] for number in re.findall(r":(\d+): Error", done.stderr)] == []
    code = read_object(MachineCode((tmp_path / "a.o").read_bytes())).sections[0].data
    assert [line for at, line in enumerate(lines) if code[4 * at : 4 * at + 4] != accepted[line]] == []


def test_a_template_gives_the_word_that_the_long_way_gives():
    choose, summed = random.Random(0).choice, set()
    for mnemonic, form in FORMS.items():
        for _ in range(12):
            operands = [f"{'%r' * (kind == 'r')}{choose(_OPERANDS[kind])}" for kind in form.lstrip("C")]
            line = f"\t{mnemonic} {', '.join(operands)}".replace("(", "(%r")
            if word := word_of(line):
                assert read_object(MachineCode(line.strip())).sections[0].data == word, line
                summed.add(mnemonic)
    assert summed >= {"add.", "addo", "cmpwi", "cmplw", "lis", "lwz", "mr", "ori", "srwi", "subf"}


_PIECES = [
    *(
        "il_main:",
        "x:",
        "1:",
        "x",
        "1b",
        "1f",
        ".",
        "li ",
        "lwz ",
        "b ",
        "bl ",
        "beq ",
        "blr",
        "rlwinm ",
        "crclr ",
    ),
    *(
        ".set ",
        ".long ",
        ".data",
        ".section ",
        ".align ",
        ".comm ",
        ".ascii ",
        "# args: ",
        "# inputs: ",
        "@l",
    ),
    *("@got", "/*", "*/", "//", "<<", "3", "r3", "-1", "0x", "\n", "\n", "\n", *"\"'\\,,;()=+*/ \0é²"),
]


@settings(max_examples=500)
@given(st.lists(st.sampled_from(_PIECES), max_size=14).map("".join) | st.text())
def test_any_text_gives_a_trace_or_an_error_with_a_place(text):
    try:
        trace = run(f"il_main:\n{text}", budget=Budget(1000), expected=())
    except InputError as error:
        assert re.match(r"f\.s:\d+:\d+: ", str(error))
    else:
        assert trace.steps <= 1000
