"""The data-flow frameworks and their instances, for people who write an analysis or a spiller.

Each raises `InputError` if the program is not of the form that it needs.
"""

from collections.abc import Callable

from cotrace.collisions import require_none

require_none()

from compiler.allocation import spill
from compiler.analyses import backward as _backward
from compiler.analyses import constants as _constants
from compiler.analyses import forward as _forward
from compiler.analyses import liveness as _liveness
from compiler.analyses import reachability as _reachability
from compiler.analyses import sparse as _sparse
from compiler.analyses.backward import BackwardAnalysis
from compiler.analyses.forward import ForwardAnalysis
from compiler.analyses.lattice import Fact, Lattice
from compiler.analyses.sparse import SparseAnalysis
from compiler.spilling import repair as _repair
from oracles.judgments import forms, premises, scoping
from oracles.judgments.liveness import check_live
from oracles.judgments.rejection import Rejection
from semantics.annotations import Constants, Cover, Extreme, Liveness, Reachability, Spilling
from semantics.il.program import Program
from semantics.il.syntax import Apply, Block, Call, Semantics
from semantics.limits import deep_recursion
from semantics.text.errors import InputError

_Form = tuple[str, Callable[[Program], object]]

_WELL_FORMED: _Form = "a well-formed program", scoping.check_well_formed
_RESOLVED: _Form = "a program as `resolve` leaves it", scoping.check_resolved
_APART: _Form = "a program as `rename-apart` leaves it", scoping.check_renamed_apart
_VARIABLE_ARGUMENTS: _Form = "a program as `eae` leaves it", forms.check_variable_arguments
_NO_SLOTS: _Form = "a program as `rename-registers` leaves it", forms.check_no_slots
_COHERENT: _Form = "IL/I or a coherent program", premises.require_imperative_reading


def _require(analysis: str, program: Program, *needed: _Form) -> None:
    premises.require_il(program)
    for form, check in (_WELL_FORMED, *needed):
        try:
            check(program)
        except Rejection as rejection:
            raise InputError(f"{analysis} needs {form}: {rejection}") from None


@deep_recursion()
def forward(program: Program, analysis: ForwardAnalysis[Fact], start: Fact) -> dict[Block, Fact]:
    """The least facts at the start of each block. A block at ⊥ is taken as never reached."""
    _require("forward", program)
    return _forward.forward(program, analysis, start)


@deep_recursion()
def backward(program: Program, analysis: BackwardAnalysis[Fact]) -> dict[Block, Fact]:
    """The least facts at the start of each block."""
    _require("backward", program)
    return _backward.backward(program, analysis)


@deep_recursion()
def sparse(program: Program, analysis: SparseAnalysis[Fact]) -> tuple[dict[str, Fact], frozenset[Block]]:
    """The least fact of each variable reached, and the blocks reached."""
    _require("sparse", program, _APART)
    return _sparse.sparse(program, analysis)


@deep_recursion()
def liveness(
    program: Program,
    semantics: Semantics = Semantics.IMPERATIVE,
    *,
    truly: bool = False,
    everywhere: bool = False,
) -> Liveness:
    """The least annotation for `live`, or with `truly` for `tlive`. `everywhere` fills in each point."""
    _require("liveness", program, _RESOLVED)
    return _liveness.liveness(program, semantics, truly=truly, everywhere=everywhere)


@deep_recursion()
def reachability(program: Program) -> Reachability:
    _require("reachability", program)
    return _reachability.reachability(program)


@deep_recursion()
def constants(program: Program) -> Constants:
    _require("constants", program, _APART)
    return _constants.constants(program)


@deep_recursion()
def repair(program: Program, live: Liveness, k: int, wished: Spilling | None) -> Spilling:
    """`wished` if it is valid, and otherwise a valid annotation that grants what it can of it."""
    premises.require_bound(k)
    premises.require_liveness(live)
    valid: _Form = "a valid liveness", lambda program: check_live(program, live)
    _require("repair", program, _RESOLVED, _COHERENT, _VARIABLE_ARGUMENTS, valid)
    widest = [len(set(each.uses)) for each in program.statements() if not isinstance(each, Apply | Call)]
    if k < (least := max([1, *widest])):
        raise InputError(f"repair needs k to be at least {least} for this program, not {k}")
    return _repair.repair(program, live, k, wished and premises.require_type(wished, Spilling, "a Spilling"))


@deep_recursion()
def do_spill(program: Program, spilling: Spilling) -> Program:
    """`doSpill` of §13.2.2. It carries out any annotation; `validators.spill` says whether one is valid."""
    _require("do_spill", program, _RESOLVED, _COHERENT, _VARIABLE_ARGUMENTS, _NO_SLOTS)
    covers = premises.require_spilling(spilling).covers
    for function in program.flow.functions:
        if function.name not in covers:
            raise InputError(f"do_spill needs a cover for {function.name}")
    return spill.do_spill(program, spilling)


__all__ = [
    "BackwardAnalysis",
    "Constants",
    "Cover",
    "Extreme",
    "ForwardAnalysis",
    "Lattice",
    "Liveness",
    "SparseAnalysis",
    "Spilling",
    "backward",
    "constants",
    "do_spill",
    "forward",
    "liveness",
    "reachability",
    "repair",
    "sparse",
]
