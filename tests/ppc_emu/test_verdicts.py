"""`equiv` on machine code: what relies on junk fails, and what is right passes."""

import pytest

import cotrace
from oracles.checking import Checker
from semantics.languages import Language
from semantics.machine_code import MachineCode
from semantics.stages import Options, Phase, Relation, Stage
from semantics.text.errors import InputError
from semantics.traces import Stimulus
from tests.outside.compilers import CLANG, GCC, compiled
from tests.ppc_emu.programs import framed

DIVISION = "if b = 0 then a else a / b"


def equiv(source, target, **fields):
    return cotrace.equiv(cotrace.parse(source), MachineCode(target, filename="f.s", **fields))


@pytest.mark.parametrize(
    ("source", "body"),
    [
        ("a + b", "adde 3,3,4"),
        ("a", "bgtlr; li 3,0"),
        ("0", "li 3,0; addze 3,3"),
        ("1", "li 3,0; addze 3,3"),
        ("0", "li 3,0; cmpwi 3,0; bnslr; li 3,1"),
        ("0", "li 3,0; crxor 0,5,30; bgelr; li 3,1"),
        ("0", "li 3,0; crand 0,1,6; crand 0,0,27; bgelr; li 3,1"),
        ("0", "li 3,0; cmpwi 5,0; bnelr; li 3,1"),
        ("0", "li 3,0; cmpw 5,20; bnelr; li 3,1"),
        ("0", "li 3,0; lwz 4,-8(1); cmpwi 4,-1; bnelr; li 3,1"),
        ("0", "andi. 3,1,16"),
        (DIVISION, "divw 3,3,4"),
        ("if a = -2147483648 then a else -a", "li 4,-1; divw 3,3,4"),
        ("a", "li 4,0; divwu 3,3,4"),
        ("a", "li 4,0; divw. 5,3,4; bnelr; li 3,0"),
        ("0", "cmpw cr1,3,3; mfocrf 3,64; andi. 3,3,1"),
    ],
)
def test_relying_on_junk_fails(source, body):
    (finding,) = equiv(source, f"il_main: {body}\nblr").findings
    assert "leaves undefined" in finding.message


@pytest.mark.parametrize(
    ("source", "body"),
    [
        ("a + b", "addc 5,3,4; addic 0,0,0; adde 3,3,4"),
        ("a / b", "divw 3,3,4"),
        (DIVISION, "divw 5,3,4; cmpwi 4,0; beqlr; mr 3,5"),
        ("if b = 0 then a else 0 * (a / b)", "divwo. 5,3,4; cmpwi 4,0; beqlr; li 3,0"),
        ("1 + 0 * a", "li 0,0; mtxer 0; divwo. 3,3,0; li 3,1; bsolr; li 3,0"),
        ("a < b", "cmpw cr1,3,4; mfocrf 3,64; rlwinm 3,3,5,31,31"),
    ],
)
def test_junk_that_is_not_used_does_no_harm(source, body):
    assert equiv(source, f"il_main: {body}\nblr").verdict == "pass"


def test_a_source_in_machine_code_promises_nothing_where_it_is_undefined():
    plain = MachineCode("# inputs: a, b\nil_main: divw 3,3,4; blr")
    guarded = cotrace.parse("if b = 0 then 7 else a / b")
    assert cotrace.equiv(plain, guarded, inputs={"a": 5}).verdict == "pass"
    assert cotrace.equiv(guarded, plain, inputs={"a": 5}).verdict == "fail"


def test_a_check_sees_both_carries_even_without_inputs():
    code = MachineCode("il_main: li 3,0; addze 3,3; blr", inputs=())
    phase = Phase("mine", lambda stage, options: Stage(code), Language.POWERPC, Relation.REFINEMENT)
    for result in "01":
        for count in (1, 2, 3):
            checked = Checker(Options(), [Stimulus()] * count, 100).check(cotrace.parse(result), [phase])
            assert checked.failure.kind == "wrong-trace"


ARRAYS = """
typedef struct { int word[90]; } Row;
int il_main(int a) {
    volatile int one = 1, size = 12;
    Row first = {0}, second;
    first.word[one] = a;
    __builtin_memcpy(&second, &first, 30 * size);
    __builtin_memmove(second.word + 1, second.word, size);
    __builtin_memmove(first.word, first.word + 1, size);
    if (__builtin_memcmp(first.word, second.word + 2, size)) return 0;
    first.word[2] = 256;
    if (__builtin_memcmp(first.word, second.word + 2, size) <= 0) return 0;
    if (__builtin_memcmp(second.word + 2, first.word, size) >= 0) return 0;
    return second.word[one + 1] + second.word[one + 50] + __builtin_memcmp(&first, &second, one - 1);
}
"""


@pytest.mark.parametrize("command", [f"{GCC} -O2", f"{GCC} -O0 -fno-pic -S", f"{CLANG} -O2"])
def test_the_memory_routines_are_supplied(command):
    code = compiled(command, ARRAYS)
    assert all(name in code for name in (b"memset", b"memcpy", b"memmove", b"memcmp"))
    assert equiv("a", code.decode() if "-S" in command else code).verdict == "pass"


def test_a_memory_routine_is_an_extern_if_the_source_has_it_and_else_a_callee_like_any_other():
    assert equiv("let r = extern memset (a, b) in r", framed("bl memset")).verdict == "pass"
    clearing = "stw 3,8(1); mr 9,3; addi 3,1,12; li 4,0; li 5,4; bl memset"
    assert equiv("a", framed(f"{clearing}; lwz 3,8(1)")).verdict == "pass"
    assert equiv("a", framed(f"{clearing}; mr 3,9")).verdict == "fail"


def function(name, comment):
    head = f"# inputs: {comment}\n" if comment else ""
    return f"{head}.text\n.align 4\n.globl {name}\n{name}:\nsubf 3,4,3\nblr\n.section .note.GNU-stack\n"


@pytest.mark.parametrize(
    ("source", "text"),
    [
        ("a - b", function("f", "x, y") + function("g", "a, b")),
        ("b - a", function("g", "b, a") + function("f", "x, y")),
        ("a - b", function("f", "b, a") + function("g", None)),
        ("a - b", function("g", None) + function("f", "b, a")),
        ("a - b", "g: subf 3,4,3; blr\n# inputs: x\nf: blr"),
        ("b - a", "f:\n# inputs: x\nblr\ng:\n# inputs: b, a\nsubf 3,4,3; blr"),
        ("b - a", "# inputs: b, a\nhelper: subf 3,4,3; blr\n.globl g\ng: b helper"),
        ("b - a", "g: subf 3,4,3\n# inputs: b, a\nblr"),
        ("b - a", "g: subf 3,4,3; blr\n# inputs: b, a"),
        ("b - a", "# inputs: b, a, unused\ng: subf 3,4,3; blr"),
    ],
)
def test_the_inputs_are_those_of_the_entry_s_own_comment(source, text):
    assert equiv(source, text, entry="g").verdict == "pass"


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (function("g", "x, y"), "1:1: this comment does not fit the source, which has the input `a`"),
        (function("g", "a"), "1:1: .* the input `b`"),
        ("# inputs: a, b\n" + function("g", "b, a"), "2:1: `g` already has another"),
    ],
)
def test_a_comment_that_does_not_fit_is_refused(text, message):
    with pytest.raises(InputError, match=rf"^f\.s:{message}"):
        equiv("a - b", text, entry="g")
