"""What C compilers expect from their own support library."""

import re

from ppc_emu.assembly.reader import read_assembly
from ppc_emu.execution import routines
from ppc_emu.objects import ObjectFile

SUPPLIED_ROUTINE = re.compile(
    r"_(savegpr_(1[4-9]|2[0-9]|3[01])|restgpr_(1[4-9]|2[0-9]|3[01])(_x)?)|mem(set|cpy|move|cmp)|bcmp"
)
"""What `-Os` calls in place of a long prologue or epilogue, and what any compiler may call for arrays."""

UNSUPPORTED_ROUTINE = re.compile(
    r"_(save|rest)(fpr|vr|32gpr|64gpr)_.*|_mcount|__tls_get_addr|__eabi|_Unwind_Resume"
    r"|__(stack_chk|[atmu]b?san|sanitizer|gcov|llvm|cyg_profile|atomic|sync)_.*"
    r"|__(u?(div|mod|cmp)|(add|sub|mul|neg|abs)v?|ashl|ashr|lshr|clz|ctz|ffs|bswap|popcount)[sd]i[23]"
)
"""Calls that a compiler adds by itself. As events they would look like a miscompilation."""


_MEMORY_ROUTINES = f"""
memset:  addi 6,3,-1; mtctr 5; cmpwi 5,0; beq 9f
1:       stbu 4,1(6); bdnz 1b; b 9f
memcpy:
memmove: mtctr 5; cmpwi 5,0; beq 9f; cmplw 3,4; bgt 2f
         addi 6,3,-1; addi 4,4,-1
1:       lbzu 0,1(4); stbu 0,1(6); bdnz 1b; b 9f
2:       add 6,3,5; add 4,4,5
1:       lbzu 0,-1(4); stbu 0,-1(6); bdnz 1b; b 9f
bcmp:
memcmp:  addi 6,3,-1; addi 4,4,-1; li 3,0; mtctr 5; cmpwi 5,0; beq 9f
1:       lbzu 7,1(6); lbzu 8,1(4); cmpw 7,8; bdnzt eq,1b; beq 9f
         # Only the sign is promised.
         {routines.MAILBOX}; lbz 3,{routines.JUNK_AT}(12); addi 3,3,1; bgt 9f; neg 3,3
9:       {routines.MAILBOX}; lwz 0,{routines.JUNK_AT}(12); stw 0,4(1); stmw 14,-72(1)
         {"; ".join(routines.SPOIL)}
"""


def supplied_routines() -> ObjectFile:
    """For the register routines, r11 points past the save area."""
    lines = [_MEMORY_ROUTINES]
    for name, access, ending in (
        ("_savegpr_{}", "stw", "blr"),
        ("_restgpr_{}", "lwz", "blr"),
        ("_restgpr_{}_x", "lwz", "lwz 0,4(11); mtlr 0; mr 1,11; blr"),
    ):
        lines += [f"{name.format(n)}: {access} {n},{4 * (n - 32)}(11)" for n in range(14, 32)]
        lines.append(ending)
    return read_assembly("\n".join(lines), "<supplied routines>")
