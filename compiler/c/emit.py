"""A source program as one C function with the same inputs and externs.

A run that the source completes has no undefined behaviour in C, and one that diverges does so in C
too. From the point where the source is stuck, the C function may do anything.
"""

import re
import textwrap

from compiler.c.body import Body, extern_name, variable_name
from compiler.c.from_il import translate_il
from compiler.c.from_while import translate_while
from semantics.abi import DEFAULT_ENTRY
from semantics.il.program import Program
from semantics.text.errors import InputError
from semantics.while_.syntax import WhileProgram

_WITHOUT_REGISTER_ROUTINES = """\
#ifndef __clang__
/* At -Os, GCC would call its own routine with the name of an extern. */
__attribute__((optimize("O2")))
#endif"""


def emit_c(program: Program | WhileProgram, entry: str = DEFAULT_ENTRY) -> str:
    """The texts of several programs with different entries can be joined into one file."""
    if not re.fullmatch(r"[A-Za-z_][A-Za-z0-9_]*", entry):
        raise InputError(f"{entry!r} cannot be the name of a C function")
    if isinstance(program, Program):
        body, locations = translate_il(program), list(program.locations.values())
    else:
        body, locations = translate_while(program), list(program.inputs)
    externs = dict.fromkeys([extern for extern, _ in body.externs])
    if entry in externs:
        raise InputError(f"the program calls an extern named {entry}, so it needs another name: give --entry")

    params = _parameters(locations)
    # Any other name may be one that C reserves, so only the symbol gets it.
    name = entry if entry.startswith(DEFAULT_ENTRY) else f"entry_{entry}"
    head = f"int {name}({', '.join([f'int {param}' for param in params]) or 'void'})"
    lines = _extern_declarations(body)
    if name != entry:
        lines.append(f'{head} __asm__("{entry}");')
    lines.append(f"/* inputs: {', '.join(program.inputs)} */")
    if any(extern.startswith(("_savegpr_", "_restgpr_")) for extern in externs):
        lines.append(_WITHOUT_REGISTER_ROUTINES)
    lines.append(f"{head} {{")
    local = ", ".join([variable for variable in body.variables if variable not in params])
    if local:
        lines += textwrap.wrap(
            f"int {local};", 100, initial_indent="  ", subsequent_indent="      ", break_long_words=False
        )
    return "\n".join([*lines, *body.lines, "}\n"])


def _parameters(locations: list[str | None]) -> dict[str, None]:
    holder = {variable: at for at, variable in enumerate(locations)}
    return dict.fromkeys(
        [
            variable_name(variable) if variable and holder[variable] == at else f"unused{at}"
            for at, variable in enumerate(locations)
        ]
    )


def _extern_declarations(body: Body) -> list[str]:
    """LLVM knows library functions by their symbols, so only the assembler is told an extern's name."""
    if not body.externs:
        return []
    lines = ["/* The compiler does not see the externs' names, so it takes none for a library function. */"]
    previous = None
    for extern, count in sorted(body.externs):
        if extern != previous:
            lines.append(f'__asm__(".set extern.{extern}, {extern}");')
        types = ", ".join(["int"] * count) or "void"
        lines.append(f'int {extern_name(extern, count)}({types}) __asm__("extern.{extern}");')
        previous = extern
    return [*lines, ""]
