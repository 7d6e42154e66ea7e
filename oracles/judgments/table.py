"""For each judgment, how its validator is fed from a phase's input and result."""

from collections.abc import Callable
from typing import NamedTuple, TypeVar

from oracles.judgments import coherence, forms, liveness, reachability, registers, scoping
from oracles.judgments.reads.equations import check_same_reads
from oracles.judgments.spilling import check_spilling
from oracles.judgments.values.constants import check_constants
from oracles.judgments.values.optimization import check_value_optimization
from oracles.judgments.values.same_values import check_same_values
from semantics.il.program import Program
from semantics.linear.syntax import LinearProgram
from semantics.stages import Judgment, Stage

Annotation = TypeVar("Annotation")


class Translation(NamedTuple):
    before: Stage
    after: Stage
    k: int

    @property
    def output(self) -> Program | LinearProgram:
        return self.after.program if isinstance(self.after.program, LinearProgram) else self.after.il


def _given(annotation: Annotation | None) -> Annotation:
    if annotation is None:
        raise ValueError("the phase does not give an annotation that it promises")
    return annotation


def _live(t: Translation) -> None:
    liveness.check_defined(t.after.il, liveness.check_live(t.after.il, _given(t.after.live)))


def _pressure(t: Translation) -> None:
    if t.after.live:
        _live(t)
    registers.check_pressure(t.after.il, t.k, t.after.live)


def _injective(t: Translation) -> None:
    live = _given(t.after.input_live)
    liveness.check_live(t.before.il, live)
    registers.check_injective(t.before.il, live, _given(t.after.assignment))


ABOUT_OUTPUT: dict[Judgment, Callable[[Translation], object]] = {
    Judgment.WELL_FORMED: lambda t: scoping.check_well_formed(t.output),
    Judgment.RESOLVED: lambda t: scoping.check_resolved(t.after.il),
    Judgment.RENAMED_APART: lambda t: scoping.check_renamed_apart(t.after.il),
    Judgment.NO_UNREACHABLE_CODE: lambda t: reachability.check_no_unreachable_code(t.after.il),
    Judgment.LIVE: _live,
    Judgment.COHERENT: lambda t: coherence.check_coherent(t.after.il, _given(t.after.live)),
    Judgment.VARIABLE_ARGUMENTS: lambda t: forms.check_variable_arguments(t.after.il),
    Judgment.FLAT: lambda t: forms.check_flat(t.after.il),
    Judgment.NO_SLOTS: lambda t: forms.check_no_slots(t.after.il),
    Judgment.SLOT_RESTRICTION: lambda t: forms.check_slot_restriction(t.after.il),
    Judgment.PRESSURE: _pressure,
    Judgment.REGISTER_COUNT: lambda t: forms.check_register_count(t.after.il, t.k),
    Judgment.NO_ARGUMENTS: lambda t: forms.check_no_arguments(t.after.il),
}
"""These look only at the output's term, inputs and liveness, so they still hold if a phase changes none."""

VALIDATORS = ABOUT_OUTPUT | {
    Judgment.ALPHA: lambda t: scoping.check_alpha_equivalent(t.before.il, t.after.il),
    Judgment.REACH: lambda t: reachability.check_reach(t.before.il, _given(t.after.reachable)),
    Judgment.TRUE_LIVE: lambda t: liveness.check_true_live(t.before.il, _given(t.after.input_live)),
    Judgment.ADDITIONAL_PARAMETERS: lambda t: coherence.check_additional_parameters(
        t.before.il, _given(t.before.live), _given(t.after.added_parameters)
    ),
    Judgment.CONST: lambda t: check_constants(t.before.il, _given(t.after.constants)),
    Judgment.VOPT: lambda t: check_value_optimization(t.before.il, t.after.il, _given(t.after.assertions)),
    Judgment.SAME_VALUES: lambda t: check_same_values(t.before.il, t.after.il, t.after.equations or {}),
    Judgment.SPILL: lambda t: check_spilling(
        t.before.il, _given(t.before.live), _given(t.after.spilling), t.k
    ),
    Judgment.INJECTIVE: _injective,
    Judgment.SAME_READS: lambda t: check_same_reads(t.before.il, t.output),
}
