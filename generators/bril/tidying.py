"""What keeps an edited Bril program fit for any pass, and what clears away the rest."""

from collections.abc import Iterator

from semantics.bril.checking import first_problem, reachable_lines, successors
from semantics.bril.syntax import MAIN, BrilProgram, Function, Instruction, Label


def is_proper(program: BrilProgram) -> bool:
    """Well-formed to the letter, in unreachable code too."""
    if first_problem(program):
        return False
    for function in program.functions:
        instructions, defined = function.instructions, function.types
        if function.result and all(each.op != "ret" for each in instructions):
            return False
        if any(arg not in defined for each in instructions if each.op != "phi" for arg in each.args):
            return False
    return True


def hazards(function: Function) -> set[str | None]:
    """The variables that a path reads before it assigns them, and `None` if one ends without the result."""
    code, following = function.code, successors(function)
    assigned = {0: frozenset([name for name, _ in function.params])}
    pending = [0]
    while pending:
        at = pending.pop()
        if at == len(code):
            continue
        line, after = code[at], assigned[at]
        if type(line) is Instruction and line.dest and line.dest not in after:
            after |= {line.dest}
        for successor in following[at]:
            if successor not in assigned or not assigned[successor] <= after:
                assigned[successor] = after & assigned[successor] if successor in assigned else after
                pending.append(successor)
    found: set[str | None] = {None} if function.result and len(code) in assigned else set()
    for at, line in enumerate(code):
        if at in assigned and type(line) is Instruction:
            found.update([arg for arg in reads(line) if arg not in assigned[at]])
    return found


def reads(instruction: Instruction) -> tuple[str, ...]:
    """The variables that must have a value."""
    return () if instruction.op == "phi" else instruction.args[instruction.op == "set" :]


def swept(program: BrilProgram) -> BrilProgram:
    """Without unreachable code, unused results and labels, jumps to the next line and uncalled functions."""
    functions = {function.name: _swept(function) for function in program.functions}
    called, pending = {MAIN}, [MAIN]
    while pending:
        for instruction in functions[pending.pop()].instructions:
            pending += [name for name in instruction.funcs if name in functions and name not in called]
            called.update(instruction.funcs)
    return BrilProgram(tuple([function for name, function in functions.items() if name in called]))


def _swept(function: Function) -> Function:
    while len(code := tuple(_needed(function))) < len(function.code):
        function = function._replace(code=code)
    return function


def _needed(function: Function) -> Iterator[Instruction | Label]:
    instructions, reachable, code = function.instructions, reachable_lines(function), function.code
    read = {arg for each in instructions for arg in each.args if arg != each.dest}
    targets = {label for each in instructions for label in each.labels}
    has_phi = any(each.op == "phi" for each in instructions)
    for at, line in enumerate(code):
        if isinstance(line, Label):
            needed = line.name in targets or has_phi
        elif line.op == "jmp":
            needed = code[at + 1 : at + 2] != (Label(line.labels[0]),)
        else:
            needed = line.dest is None or line.dest in read or line.op == "call"
        if needed and at in reachable:
            yield line
