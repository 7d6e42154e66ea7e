"""Calling a compiler that works, fails, hangs or is not there."""

import fcntl
import shlex
import sys

import pytest

from oracles.outside.c_compiler import BuildFailed, compile_c
from oracles.outside.processes import Limit
from semantics.text.errors import InputError


def python(script):
    return shlex.join([sys.executable, "-c", f"import os, sys; {script}"])


def test_the_command_gets_its_arguments_without_a_shell():
    script = "*words, o = sys.argv[1:]; words[2] = open(words[2]).read(); open(o, 'w').write(' '.join(words))"
    assert compile_c(f"{python(script)} $HOME;", "int x;", 60) == b"$HOME; -c int x; -o"


@pytest.mark.parametrize(
    ("script", "message"),
    [
        ("sys.exit(sys.argv[2] + ': bad')", "exited with status 1\nprogram.c: bad$"),
        ("os.kill(os.getpid(), 9)", "was killed by signal 9"),
        ("pass", "wrote no program.o"),
    ],
)
def test_a_compiler_that_fails(script, message):
    with pytest.raises(BuildFailed, match=message) as failure:
        compile_c(python(script), "", 60)
    assert not failure.value.exceeded


@pytest.mark.parametrize("command", ["", "'open", "./no-such-compiler", __file__])
def test_a_command_that_cannot_start(command):
    with pytest.raises(InputError, match=r"cannot run|command"):
        compile_c(command, "", 60)


def test_a_compiler_that_hangs_is_ended_with_its_children(tmp_path):
    lock = tmp_path / "lock"
    script = f"import fcntl, time; f = open({str(lock)!r}, 'w'); fcntl.flock(f, fcntl.LOCK_EX); os.fork()"
    with pytest.raises(BuildFailed, match="did not finish in 1 seconds") as failure:
        compile_c(python(f"{script}; time.sleep(20); f.write('alive'); f.flush()"), "", 1)
    assert failure.value.exceeded is Limit.TIME
    with lock.open("a+") as file:
        fcntl.flock(file, fcntl.LOCK_EX)  # waits for both processes to be gone
    assert lock.read_text() == ""
