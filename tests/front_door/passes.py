"""Passes for the tests: sound ones that upset what later phases rely on, and ones that misbehave."""

import ctypes
import os
import signal

from cotrace.il import (
    Apply,
    Binary,
    Block,
    Call,
    FreshNames,
    Fun,
    Function,
    If,
    Let,
    Return,
    bottom_up,
    is_slot,
    map_blocks,
    map_expressions,
)


def identity(program):
    return program


def rebind_everything(program):
    """Breaks renamed-apart form."""

    def twice(block):
        bindings = []
        for each in block.bindings:
            bindings.append(each)
            if not isinstance(each, Fun) and not is_slot(each.name):
                bindings.append(Let(each.name, each.name))
        return Block(tuple(bindings), block.end)

    return map_blocks(program.body, twice)


def add_dead_code(program):
    """Functions that nothing applies, all of one name, and a branch on a constant."""

    def pad(block):
        unused = Fun((Function("never_applied", ("p", "p"), Block((), Return(Binary("/", "p", 0)))),))
        return Block((unused, *block.bindings), block.end)

    return Block((), If(1, map_blocks(program.body, pad), Block((), Return(0))))


def read_the_undefined(program):
    """On a path that never runs, although no analysis of ours sees that."""
    zero = FreshNames(program.variable_names()).like("zero")
    never = Block((Let("nowhere", Binary("+", "nowhere", 1)),), Apply("hidden", ()))
    body = Block((), If(zero, never, program.body))
    start = Fun((Function("hidden", (), body),))
    seed = program.input_variables[0] if program.input_variables else 0
    return Block((Let(zero, Binary("-", seed, seed)), start), Apply("hidden", ()))


def nest_expressions(program):
    def inflate(expr):
        return Binary("-", Binary("+", expr, 5), 5) if isinstance(expr, Binary) else expr

    return map_expressions(program.body, lambda expr: bottom_up(expr, inflate))


def wrap_ends_in_functions(program):
    def wrap(block):
        if not isinstance(block.end, Return):
            return block
        finish = Function("finish", (), Block((), If(1, Block((), block.end), Block((), Return(0)))))
        return Block((*block.bindings, Fun((finish,))), Apply("finish", ()))

    return map_blocks(program.body, wrap)


SOUND = {
    identity: "while-to-il ssa spill assign",
    rebind_everything: "resolve sccp dve-2 parallel-moves",
    add_dead_code: "uce sccp spill",
    read_the_undefined: "dve sccp dve-2",
    nest_expressions: "ssa flatten rename-apart-2",
    wrap_ends_in_functions: "dve eae assign",
}
"""Each with the phases to try it after."""


def drop_unused_calls(program):
    read = {name for statement in program.statements() for name in statement.uses}

    def drop(block):
        kept = [each for each in block.bindings if not isinstance(each, Call) or each.name in read]
        return Block(tuple(kept), block.end)

    return map_blocks(program.body, drop)


def _divides(program):
    return any("/" in repr(getattr(each, "value", "")) for each in program.statements())


def raises(program):
    if _divides(program):
        raise ValueError("<b>no</b> division\n// cotrace-case: 9\n\x1b[2J")
    return program


def segfaults(program):
    return ctypes.string_at(0) if _divides(program) else program


def kills_itself(program):
    if _divides(program):
        os.kill(os.getpid(), signal.SIGKILL)
    return program


def hangs(program):
    while _divides(program):
        pass
    return program


def exits(program):
    raise SystemExit(0)


def recurses(program):
    return recurses(program)


def forgets_to_return(program):
    print("chatter on standard output")


def applies_the_unknown(program):
    return "missing (1)"
