"""What C compilers expect from their own support library."""

import re

from ppc_emu.assembly.reader import read_assembly
from ppc_emu.objects import ObjectFile

REGISTER_ROUTINE = re.compile(r"_(savegpr_(1[4-9]|2[0-9]|3[01])|restgpr_(1[4-9]|2[0-9]|3[01])(_x)?)")
"""The routines that `-Os` calls in place of a long prologue or epilogue. r11 points past the save area."""

UNSUPPORTED_ROUTINE = re.compile(
    r"_(save|rest)(fpr|vr|32gpr|64gpr)_.*|_mcount|__tls_get_addr|__eabi|_Unwind_Resume"
    r"|__(stack_chk|[atmu]b?san|sanitizer|gcov|llvm|cyg_profile|atomic|sync)_.*"
    r"|__(u?(div|mod|cmp)|(add|sub|mul|neg|abs)v?|ashl|ashr|lshr|clz|ctz|ffs|bswap|popcount)[sd]i[23]"
)
"""Calls that a compiler adds by itself. As events they would look like a miscompilation."""


def register_routines() -> ObjectFile:
    lines = []
    for name, access, ending in (
        ("_savegpr_{}", "stw", "blr"),
        ("_restgpr_{}", "lwz", "blr"),
        ("_restgpr_{}_x", "lwz", "lwz 0,4(11); mtlr 0; mr 1,11; blr"),
    ):
        lines += [f"{name.format(n)}: {access} {n},{4 * (n - 32)}(11)" for n in range(14, 32)]
        lines.append(ending)
    return read_assembly("\n".join(lines), "<register routines>")
