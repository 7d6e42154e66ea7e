"""Copy propagation (Fig. 14.2). The copies themselves stay, for dead variable elimination to remove."""

from collections.abc import Mapping

from semantics.expressions import substitute
from semantics.il.program import Program
from semantics.il.rewriting import map_expressions
from semantics.il.syntax import Let
from semantics.stages import Options, Stage


def copy_prop(stage: Stage, options: Options) -> Stage:
    originals: dict[str, str] = {}
    for statement in stage.il.statements():
        if type(statement) is Let and type(statement.value) is str:
            originals[statement.name] = originals.get(statement.value, statement.value)
    return read_originals(stage.il, originals)


def read_originals(program: Program, originals: Mapping[str, str]) -> Stage:
    """In a renamed-apart program, read each variable's original in its place."""
    if originals:
        program = program.with_body(map_expressions(program.body, lambda expr: substitute(expr, originals)))
    return Stage(program, assertions={})
