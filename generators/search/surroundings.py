"""Traits of the program around a change. A mistake often needs two oddities, and so can get them in turn."""

from collections.abc import Sequence

from generators.search.pool import Extreme, Origin
from generators.search.sketch import CALL, FUNCTION, JUMP, LET, RETURN, Line, every_line
from generators.trees.subexpressions import subexpressions
from semantics.expressions import Binary, Expr, variables, variables_of_all
from semantics.values import COMPARISONS, MAX_VALUE, MIN_VALUE

_HUGE = 1 << 28


def extremes_around(changed: Sequence[Line], lines: list[Line]) -> list[Extreme]:
    """Where the lines that stay, and are more than an observation, have a huge number."""
    heads = [line.arms[0][-1] for line in every_line(lines) if line.kind is FUNCTION]
    found: dict[Extreme, None] = {}
    for line in every_line(lines):
        if line.kind in (CALL, RETURN) or line in changed:
            continue
        uses = [("argument", expr) for expr in line.exprs if line.kind is JUMP]
        for part in subexpressions(*line.exprs):
            if type(part) is Binary:
                use = f"head {part.op}" if part.op in COMPARISONS and line in heads else part.op
                uses += ((use, part.left), (use, part.right))
        for use, number in uses:
            if type(number) is int and abs(number) >= _HUGE:
                found[Extreme(use, number > 0, number in (MIN_VALUE, MAX_VALUE))] = None
    return list(found)


def origins_of(changed: Sequence[Line], lines: list[Line]) -> list[Origin]:
    """Where the variables that the changed lines read get their values, and how their jumps' targets do."""
    read = {name for line in changed for name in variables_of_all(line.exprs)}
    targets = {line.target for line in changed if line.kind is JUMP}
    every = list(every_line(lines))
    found: dict[Origin, None] = {}
    for line in every:
        if line.kind in (LET, CALL) and line.name in read:
            found[Origin((line.kind.name,))] = None
        if line.kind is not FUNCTION or (line.name not in targets and read.isdisjoint(line.params)):
            continue
        inside = list(every_line(line.arms[0]))
        jumps = [
            (each in inside, each.exprs) for each in every if each.kind is JUMP and each.target == line.name
        ]
        for index, param in enumerate(line.params):
            if param in read or line.name in targets:
                sorts = {
                    f"{'back' if back else 'in'} {_sort(args[index], param, line)}"
                    for back, args in jumps
                    if args[index:]
                }
                if len(sorts) <= 2:
                    found[Origin(tuple(sorted(sorts)))] = None
    return list(found)


def _sort(argument: Expr, param: str, function: Line) -> str:
    if type(argument) is str:
        return "itself" if argument == param else "sibling" if argument in function.params else "variable"
    return "number" if type(argument) is int else "step" if param in variables(argument) else "operation"
