"""The judgments of the thesis. Each raises `Rejection`, with rule, place and variables, unless it holds.

Each first checks its own premises, and a `Rejection` then names the rule of the one that fails.
"""

from collections.abc import Mapping
from contextlib import suppress

from cotrace.collisions import require_none

require_none()

from compiler.front import resolve as _resolve
from compiler.middle import rename_apart as _rename_apart
from oracles.judgments import alpha, coherence, forms, liveness, premises, reachability, registers, scoping
from oracles.judgments.reads.equations import check_same_reads
from oracles.judgments.rejection import Rejection as Rejection
from oracles.judgments.spilling import check_spilling
from oracles.judgments.values.constants import check_constants
from oracles.judgments.values.optimization import check_value_optimization
from oracles.judgments.values.same_values import check_same_values
from semantics.annotations import Assertions, Constants, Equations, Liveness, Reachability, Spilling
from semantics.il.program import Program
from semantics.il.syntax import Semantics
from semantics.limits import deep_recursion
from semantics.linear.syntax import LinearProgram


@deep_recursion()
def well_formed(program: Program | LinearProgram) -> None:
    scoping.check_well_formed(program if isinstance(program, LinearProgram) else premises.require_il(program))


@deep_recursion()
def resolved(program: Program) -> None:
    scoping.check_resolved(premises.require_il(program))


@deep_recursion()
def renamed_apart(program: Program) -> None:
    scoping.check_renamed_apart(premises.require_il(program))


@deep_recursion()
def alpha_equivalent(before: Program, after: Program) -> None:
    """In IL/I a renaming can change what a function reads, and such a one is rejected."""
    alpha.check_alpha_equivalent(premises.require_il(before), premises.require_il(after))
    imperative = [program for program in (before, after) if program.semantics is Semantics.IMPERATIVE]
    if len(imperative) == 2:
        with suppress(Rejection):
            return alpha.check_alpha_equivalent(before, after, str)
        with suppress(Rejection):
            return same_reads(before, after)
    for program in imperative:
        coherence.check_coherent(program)
    return None


@deep_recursion()
def live(program: Program, live: Liveness, semantics: Semantics = Semantics.IMPERATIVE) -> liveness.Needs:
    """Returns what is live at the start of the program."""
    premises.require_well_formed(program, "LIVE-APP")
    return liveness.check_live(program, premises.require_liveness(live), semantics)


@deep_recursion()
def true_live(
    program: Program, live: Liveness, semantics: Semantics = Semantics.IMPERATIVE
) -> liveness.Needs:
    premises.require_well_formed(program, "TLIVE-APP")
    return liveness.check_true_live(program, premises.require_liveness(live), semantics)


@deep_recursion()
def coherent(program: Program, live: Liveness) -> None:
    premises.require_some_liveness(premises.require_well_formed(program, "COH-APP"), live)
    for annotation in live, None:
        coherence.check_coherent(program, annotation)


@deep_recursion()
def additional_parameters(program: Program, live: Liveness, added: Mapping[str, tuple[str, ...]]) -> None:
    premises.require_some_liveness(premises.require_well_formed(program, "AP-APP"), live)
    for names in premises.require_by_name(added, "the added parameters by function").values():
        premises.require_type(names, tuple, "a tuple of added parameters")
    coherence.check_additional_parameters(program, live, added)
    coherence.check_availability("AP", program, None, added)


@deep_recursion()
def reach(program: Program, marked: Reachability, *, sound: bool = True, complete: bool = True) -> None:
    reachability.check_reach(premises.require_il(program), frozenset(marked), sound=sound, complete=complete)


@deep_recursion()
def no_unreachable_code(program: Program) -> None:
    reachability.check_no_unreachable_code(premises.require_il(program))


@deep_recursion()
def const(program: Program, constants: Constants) -> None:
    premises.require_well_formed(program)
    check_constants(program, premises.require_type(constants, Constants, "Constants"))


@deep_recursion()
def vopt(before: Program, after: Program, assertions: Assertions) -> None:
    """The logic is for renamed-apart programs. Others pass only if they do so once they are renamed apart."""
    premises.require_well_formed(before)
    premises.require_no_new_inputs(before, premises.require_well_formed(after), "VOPT-ENTRY")
    for assumed in premises.require_by_name(assertions, "assertions by function").values():
        for value in premises.require_by_name(assumed or {}, "constants by parameter, or None").values():
            premises.require_type(value, int, "a constant in an assertion")
    try:
        scoping.check_renamed_apart(before)
        scoping.check_renamed_apart(after)
    except Rejection as not_apart:
        try:
            first, second = _apart(before), _apart(after)
            check_value_optimization(first, second, _carried_over(assertions, before, first))
        except Rejection:
            raise not_apart from None
    else:
        check_value_optimization(before, after, assertions)


@deep_recursion()
def same_values(before: Program, after: Program, equations: Equations | None = None) -> None:
    """Both programs must be renamed apart."""
    renamed_apart(before)
    premises.require_no_new_inputs(before, premises.require_il(after), "VALUES-ENTRY")
    renamed_apart(after)
    for stated in premises.require_by_name(equations or {}, "equations by function").values():
        premises.require_by_name(stated, "expressions by parameter")
    check_same_values(before, after, equations or {})


@deep_recursion()
def variable_arguments(program: Program) -> None:
    forms.check_variable_arguments(premises.require_il(program))


@deep_recursion()
def flat(program: Program) -> None:
    forms.check_flat(premises.require_il(program))


@deep_recursion()
def no_slots(program: Program) -> None:
    forms.check_no_slots(premises.require_il(program))


@deep_recursion()
def slot_restriction(program: Program) -> None:
    forms.check_slot_restriction(premises.require_il(program))


@deep_recursion()
def register_count(program: Program, k: int) -> None:
    premises.require_bound(k)
    forms.check_register_count(premises.require_il(program), k)


@deep_recursion()
def no_arguments(program: Program) -> None:
    forms.check_no_arguments(premises.require_il(program))


@deep_recursion()
def spill(program: Program, live: Liveness, spilling: Spilling, k: int) -> None:
    premises.require_bound(k)
    premises.require_imperative_reading(premises.require_well_formed(program))
    forms.check_variable_arguments(program)
    premises.require_some_liveness(program, live)
    check_spilling(program, live, premises.require_spilling(spilling), k)


@deep_recursion()
def pressure(program: Program, k: int, live: Liveness | None = None) -> None:
    premises.require_bound(k)
    premises.require_well_formed(program)
    if live is not None:
        premises.require_some_liveness(program, live)
        registers.check_pressure(program, k, live)
    registers.check_pressure(_read_imperatively(program), k)


@deep_recursion()
def injective(program: Program, live: Liveness, assignment: Mapping[str, str]) -> None:
    premises.require_imperative_reading(premises.require_well_formed(program))
    premises.require_some_liveness(program, live)
    premises.require_by_name(assignment, "places by variable")
    for annotation in live, None:
        registers.check_injective(program, annotation, assignment)


@deep_recursion()
def same_reads(before: Program, after: Program | LinearProgram) -> None:
    """Each program is read in its own semantics."""
    premises.require_well_formed(before)
    well_formed(after)
    if before is not after:
        first = _read_imperatively(before)
        check_same_reads(first, _read_imperatively(after) if isinstance(after, Program) else after)
        premises.require_defined(first)


def _read_imperatively(program: Program) -> Program:
    """A program that means in IL/I what this one means."""
    with suppress(Rejection):
        premises.require_imperative_reading(program)
        return program
    return _apart(program)


def _apart(program: Program) -> Program:
    """The same program renamed apart. The compiler does that, so its result is checked."""
    if program.semantics is Semantics.IMPERATIVE:
        coherence.check_coherent(program)
    apart = _rename_apart.renamed_apart(_resolve.resolved(program))
    scoping.check_renamed_apart(apart)
    alpha.check_alpha_equivalent(program, apart)
    return apart


def _carried_over(assertions: Assertions, program: Program, apart: Program) -> Assertions:
    carried: dict[str, Mapping[str, int] | None] = {}
    for old, new in zip(program.flow.functions, apart.flow.functions, strict=True):
        assumed = assertions.get(old.name, {})
        names = dict(zip(old.params[::-1], new.params[::-1], strict=True))
        carried[new.name] = assumed and {names.get(param, param): value for param, value in assumed.items()}
    return carried
