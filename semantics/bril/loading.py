"""Prepares a well-formed program for the interpreter: labels become places, and names become callees."""

from dataclasses import dataclass, field
from typing import Any, TypeAlias

from semantics.bril.syntax import OPERATIONS, BrilProgram, Function, Instruction, Label, Line

OPERATE = "operate"
"""Stands for each of `OPERATIONS`."""
LABEL, END = "label", "end"
"""Neither is an instruction, and neither counts as a step."""

Loaded: TypeAlias = tuple[str, Any, Any, Any, Any]
"""The operation, its destination, and three fields that depend on the operation."""


@dataclass(eq=False)
class Routine:
    function: Function
    params: list[str]
    code: list[Loaded] = field(default_factory=list)
    lines: list[Line] = field(default_factory=list)
    """Where each entry of `code` came from."""


def load(program: BrilProgram) -> dict[str, Routine]:
    routines = {each.name: Routine(each, [name for name, _ in each.params]) for each in program.functions}
    for routine in routines.values():
        # Only a `phi` can tell which labels a run has passed.
        keeps_labels = any(each.op == "phi" for each in routine.function.instructions)
        places = {}
        for line in routine.function.code:
            if type(line) is Label:
                places[line.name] = len(routine.lines)
            if type(line) is Instruction or keeps_labels:
                routine.lines.append(line)
        routine.code = [_loaded(line, places, routines) for line in routine.lines]
        routine.code.append((END, None, (), None, None))
    return routines


def _loaded(line: Line, places: dict[str, int], routines: dict[str, Routine]) -> Loaded:
    if isinstance(line, Label):
        return LABEL, None, line.name, None, None
    op, dest, _, args, funcs, labels, value = line
    if op in OPERATIONS:
        return OPERATE, dest, args[0], args[1], OPERATIONS[op].meaning
    match op:
        case "const":
            return "const", dest, value, None, None
        case "id" | "not":
            return op, dest, args[0], None, None
        case "jmp":
            return "jmp", None, None, places[labels[0]], None
        case "br":
            return "br", None, args[0], places[labels[0]], places[labels[1]]
        case "call":
            return "call", dest, args, routines[funcs[0]], None
        case "set":  # a shadow variable is kept beside the others, under a key that is no name
            return "id", (args[0],), args[1], None, None
        case "get":
            return "id", dest, (dest,), None, None
        case "undef":
            return "const", dest, None, None, None
        case "phi":
            return "phi", dest, dict(zip(reversed(labels), reversed(args), strict=True)), None, None
    return op, dest, args, None, None
