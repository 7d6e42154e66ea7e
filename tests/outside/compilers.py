"""The real compilers."""

import shlex

from oracles.outside.c_compiler import compile_c
from tests.tools import require

GCC = "powerpc-linux-gnu-gcc"
CLANG = "clang --target=powerpc-linux-gnu"


def compiled(command, text):
    require(command.split()[0])
    return compile_c(command, text, timeout=120)


def planted(folder, edit, compiler="tcc", before=""):
    """A compiler with a bug: a `sed` script changes the C. `before` is shell code, with the C file in $2."""
    require(compiler.split()[0], "gcc")
    script = folder / "planted.sh"
    script.write_text(
        f'{before}\nsed -E {shlex.quote(edit)} "$2" > "$4.c" && exec {compiler} -c "$4.c" -o "$4"\n'
    )
    return shlex.join(["sh", str(script)])
