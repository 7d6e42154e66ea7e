"""A source program as one function in plain C89, with the same inputs and externs.

A run that the source completes has no undefined behaviour in C, if the arithmetic suits it. From the
point where the source is stuck, the C function may do anything.
"""

import re
from collections import Counter
from collections.abc import Iterable, Mapping

from compiler.c.arithmetic import Arithmetic
from compiler.c.body import Body
from compiler.c.from_il import translate_il
from compiler.c.from_while import translate_while
from compiler.c.reserved import is_reserved
from semantics.abi import DEFAULT_ENTRY
from semantics.il import syntax as il
from semantics.il.program import Program
from semantics.languages import Source
from semantics.symbols import entry_symbol, extern_symbol
from semantics.text.errors import InputError
from semantics.while_ import syntax as while_

_IN_A_LINE = 8


def emit_c(program: Source, entry: str = DEFAULT_ENTRY) -> str:
    """C for any inputs: it wraps and diverges where the source does, and keeps the names that C allows."""
    if not re.fullmatch(r"[A-Za-z_][A-Za-z0-9_]*", entry):
        raise InputError(f"{entry!r} cannot be the name of a C function")
    signatures = signatures_of(program)
    counts = Counter([extern for extern, _ in signatures])
    if entry in counts:
        raise InputError(f"the program calls an extern named {entry}, so it needs another name: give --entry")
    externs = {
        (extern, count): extern_symbol(extern, count) if counts[extern] > 1 or is_reserved(extern) else extern
        for extern, count in signatures
    }
    name = entry_symbol(entry) if is_reserved(entry) else entry
    return function_c(program, name, externs, Arithmetic.WRAPPING, keeps_divergence=True)


def signatures_of(program: Source) -> list[tuple[str, int]]:
    """Each extern with each number of arguments that it is given."""
    calls = [each for each in program.statements() if isinstance(each, il.Call | while_.Call)]
    return list(dict.fromkeys([(call.extern, len(call.args)) for call in calls]))


def function_c(
    program: Source,
    name: str,
    externs: Mapping[tuple[str, int], str],
    arithmetic: Arithmetic,
    *,
    keeps_divergence: bool = False,
) -> str:
    """`externs` has a C name for each signature. Texts for different `name`s can be joined into one file."""
    body = Body(externs, arithmetic, keeps_divergence)
    if isinstance(program, Program):
        params = _parameters(list(program.locations.values()), body)
        translate_il(program, body)
    else:
        params = _parameters(list(program.inputs), body)
        translate_while(program, body)
    lines = []
    for (extern, count), symbol in externs.items():
        remark = "" if symbol.endswith(extern) else f" /* {extern} */"
        lines.append(f"{_head(symbol, [f'a{at}' for at in range(count)])};{remark}")
    if tuple(params) != program.inputs:
        lines.append(f"/* inputs: {', '.join(program.inputs)} */")
    lines.append(f"{_head(name, params)} {{")
    # One declarator at a time, and names in prototypes: many a student's compiler reads nothing else.
    local = [f"int {variable};" for variable in body.variables if variable not in params]
    lines += ["  " + " ".join(local[at : at + _IN_A_LINE]) for at in range(0, len(local), _IN_A_LINE)]
    return "\n".join([*lines, *body.lines, "}\n"])


def _head(name: str, params: Iterable[str]) -> str:
    return f"int {name}({', '.join([f'int {param}' for param in params]) or 'void'})"


def _parameters(locations: list[str | None], body: Body) -> dict[str, None]:
    holder = {variable: at for at, variable in enumerate(locations)}
    return dict.fromkeys(
        [
            body.variable(variable) if variable and holder[variable] == at else body.claim(f"unused{at}")
            for at, variable in enumerate(locations)
        ]
    )
