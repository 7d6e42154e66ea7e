"""The real compilers."""

from oracles.outside.c_compiler import compile_c
from tests.tools import require

GCC = "powerpc-linux-gnu-gcc"
CLANG = "clang --target=powerpc-linux-gnu"


def compiled(command, text):
    require(command.split()[0])
    return compile_c(command, text, timeout=120)
