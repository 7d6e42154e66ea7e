"""What the judgments take for granted. In the pipeline the rows before establish it; others must check it.

An argument of the wrong kind is an `InputError`. A premise that fails is a `Rejection`.
"""

from collections.abc import Mapping, Set
from contextlib import suppress
from typing import TypeVar

from oracles.judgments.coherence import check_coherent
from oracles.judgments.liveness import check_live, check_true_live
from oracles.judgments.rejection import Rejection
from oracles.judgments.scoping import check_well_formed
from semantics.annotations import Cover, Liveness, Spilling
from semantics.expressions import Binary, Unary
from semantics.il.inputs import read_before_assigned
from semantics.il.program import Program
from semantics.il.syntax import Semantics, expressions_of
from semantics.languages import AnyProgram, language_of
from semantics.text.errors import InputError
from semantics.values import BINARY, UNARY

Expected = TypeVar("Expected")


def require_type(given: object, expected: type[Expected], what: str) -> Expected:
    if not isinstance(given, expected):
        found = f"a {language_of(given)} program" if isinstance(given, AnyProgram) else type(given).__name__
        raise InputError(f"expected {what}, not {found}")
    return given


def require_il(program: object) -> Program:
    """A tree that was built in Python may hold what no parser would give."""
    program = require_type(program, Program, "an IL program")
    pending = [expr for statement in program.statements() for expr in expressions_of(statement)]
    while pending:
        expr = pending.pop()
        if isinstance(expr, Binary | Unary):
            if expr.op not in (BINARY if type(expr) is Binary else UNARY):
                raise InputError(f"IL has no {type(expr).__name__} operator {expr.op!r}")
            pending += (expr.left, expr.right) if type(expr) is Binary else (expr.operand,)
        elif not isinstance(expr, int | str):
            raise InputError(f"expected an expression in the program, not {type(expr).__name__}")
    return program


def require_well_formed(program: object, rule: str = "WF-APP") -> Program:
    """`rule` is the one of the caller's judgment that an ill-formed application breaks."""
    program = require_il(program)
    for application, reason in program.flow.ill_formed.items():
        raise Rejection(rule, program, application, reason)
    check_well_formed(program)
    return program


def require_liveness(live: object) -> Liveness:
    live = require_type(live, Liveness, "a Liveness")
    for names in (*live.functions.values(), *live.points.values()):
        if not isinstance(names, Set):
            raise InputError(f"expected sets of variables in a Liveness, not {type(names).__name__}")
    return live


def require_some_liveness(program: Program, live: object) -> None:
    """It is `live` or `tlive`, in either semantics. So the caller has to judge by the least `live` too."""
    live = require_liveness(live)
    for semantics in Semantics:
        with suppress(Rejection):
            check_true_live(program, live, semantics)
            return
    check_live(program, live)


def require_imperative_reading(program: Program) -> None:
    """Read as IL/I, the program means what it does."""
    if program.semantics is Semantics.FUNCTIONAL:
        check_coherent(program)


def require_defined(program: Program) -> None:
    if missing := read_before_assigned(program.flow)[program.body].difference(program.input_variables):
        user = next(each for each in program.statements() if not missing.isdisjoint(each.uses))
        raise Rejection("LIVE-INPUTS", program, user, "no input holds {}", missing.intersection(user.uses))


def require_no_new_inputs(before: Program, after: Program, rule: str) -> None:
    """A variable that has slipped out of its scope reads as one more input."""
    if new := {here for name, here in after.locations.items() if here and name not in before.locations}:
        user = next((each for each in after.statements() if not new.isdisjoint(each.uses)), None)
        raise Rejection(rule, after, user, "{} is not in scope, nor an input of the first program", new)


def require_spilling(spilling: object) -> Spilling:
    spilling = require_type(spilling, Spilling, "a Spilling")
    for cover in (spilling.entry, *spilling.covers.values(), *spilling.arguments.values()):
        if not all(isinstance(names, Set) for names in require_type(cover, Cover, "a Cover")):
            raise InputError("expected sets of variables in a Cover")
    return spilling


def require_bound(k: object) -> None:
    require_type(k, int, "a number of registers for k")


def require_by_name(given: object, what: str) -> Mapping[str, object]:
    if not isinstance(given, Mapping):
        raise InputError(f"expected {what}, not {type(given).__name__}")
    return given
