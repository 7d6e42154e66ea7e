"""Objects and assembly from GCC and Clang, whole and damaged."""

import random
from functools import cache
from pathlib import Path

import pytest

from semantics.text.errors import InputError
from semantics.traces import Budget, Outcome
from tests.outside.compilers import CLANG, GCC, compiled
from tests.ppc_emu.programs import run

TABLES = Path(__file__).with_name("tables.c").read_text()
EXTERNS = {"put": 1}


@cache
def tables(command):
    return compiled(command, TABLES)


@pytest.mark.parametrize("form", ["", " -S"])
@pytest.mark.parametrize(
    "command",
    [
        *[
            f"{cc} {options}"
            for cc in (GCC, CLANG)
            for options in ("-O2 -fno-pic", "-O2 -fpic", "-Os -fPIC -g")
        ],
        *[f"{cc} -O0 -fPIE -fcommon -ffunction-sections" for cc in (GCC, CLANG)],
        f"{GCC} -Os -fno-pic -mregnames",
        f"{GCC} -O2 -fpic -mbss-plt",
        f"{CLANG} -O2 -mcpu=e500mc",
        f"{GCC} -O2 -fno-pic -msdata=sysv -G8",
        f"{GCC} -O2 -fno-pic -meabi -msdata=eabi -G8",
    ],
)
def test_data_jump_tables_and_routines(command, form):
    content = tables(command + form)
    content = content.decode() if form else content
    traces = [run(content, {"a": a, "b": 3}, (5, -9, 100), externs=EXTERNS) for a in range(8)]
    assert [trace.events[3].args for trace in traces] == [
        (10,),
        (9,),
        (255,),
        (5,),
        (19,),
        (17,),
        (5,),
        (10,),
    ]
    assert [trace.events[-1].args[0] for trace in traces] == [15, 5, 30, 6, 19, 17, 5, 10]
    assert [trace.value for trace in traces] == [-909, -906, -903, -900, -883, -880, -891, -874]


def test_the_register_routines_are_in_use():
    assert b"_restgpr_" in tables(f"{GCC} -Os -fno-pic -mregnames")


@pytest.mark.parametrize(
    ("command", "text", "message"),
    [
        (GCC, "__thread int x; int il_main(void) { return x; }", "relocation of type .* against `x` is not"),
        (GCC, "extern int x; int il_main(void) { return x; }", "unknown symbol `x`"),
        (
            f"{GCC} -fstack-protector-all",
            "int il_main(void) { return 0; }",
            "`__stack_chk_fail.*` belongs to",
        ),
        (GCC, "int other(void) { return 0; }", "the function `il_main` is not defined"),
        (f"{GCC} -mlittle", "int x;", "for 32-bit little-endian PowerPC, not 32-bit big-endian"),
        ("clang --target=x86_64-linux-gnu", "int x;", "for 64-bit little-endian x64"),
    ],
)
def test_what_is_not_supported_is_an_error(command, text, message):
    with pytest.raises(InputError, match=rf"^f\.s: .*{message}"):
        run(compiled(command, text))


@pytest.mark.parametrize(
    ("content", "message"), [(b"", "empty"), (b"blr", "not an ELF"), (b"\x7fELF", "damaged")]
)
def test_what_is_no_object_is_an_error(content, message):
    with pytest.raises(InputError, match=message):
        run(content)


def test_a_cut_off_object_is_an_error():
    content = tables(f"{GCC} -O2 -fpic")
    for length in range(0, len(content), 37):
        with pytest.raises(InputError):
            run(content[:length])


def test_a_damaged_object_gives_a_trace_or_an_error():
    choices, outcomes = random.Random(0), set()
    for _ in range(400):
        content = bytearray(tables(f"{GCC} -O2 -fpic"))
        for _ in range(choices.randint(1, 8)):
            content[choices.randrange(len(content))] = choices.choice([0, 1, 255, choices.randrange(256)])
        try:
            outcomes.add(run(bytes(content), budget=Budget(2000), expected=()).outcome)
        except InputError:
            outcomes.add(InputError)
    assert outcomes >= {Outcome.RESULT, Outcome.FAULT, InputError}
