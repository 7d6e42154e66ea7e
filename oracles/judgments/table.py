"""For each judgment, how its validator is fed from a phase's input and result, and which ones decide."""

from collections.abc import Callable
from typing import NamedTuple, TypeVar

from oracles.judgments import coherence, forms, liveness, reachability, registers, scoping
from oracles.judgments.alpha import check_alpha_equivalent
from oracles.judgments.reads.equations import check_same_reads
from oracles.judgments.same_code import check_same_code, check_same_live_code
from oracles.judgments.spilling import check_spilling
from oracles.judgments.values.constants import check_constants
from oracles.judgments.values.optimization import check_value_optimization
from oracles.judgments.values.same_values import check_same_values
from semantics.il.program import Program
from semantics.il.syntax import Semantics, is_slot
from semantics.languages import Language, Source
from semantics.linear.syntax import LinearProgram
from semantics.stages import Judgment, Phase, Relation, Stage
from semantics.while_.syntax import WhileProgram

Annotation = TypeVar("Annotation")


class Translation(NamedTuple):
    before: Stage
    after: Stage
    k: int

    @property
    def input(self) -> Source:
        return self.before.program if isinstance(self.before.program, WhileProgram) else self.before.il

    @property
    def output(self) -> Program | LinearProgram:
        return self.after.program if isinstance(self.after.program, LinearProgram) else self.after.il

    @property
    def keeps_term(self) -> bool:
        """Is the output the very same term with the same inputs, if perhaps in the other semantics?"""
        old, new = self.before.program, self.after.program
        if isinstance(old, Program) and isinstance(new, Program):
            return old.body is new.body and old.locations == new.locations
        return old is new


Validator = Callable[[Translation], object]


def _given(annotation: Annotation | None) -> Annotation:
    if annotation is None:
        raise ValueError("the phase does not give an annotation that it promises")
    return annotation


def _live(t: Translation) -> None:
    liveness.check_defined(t.after.il, liveness.check_live(t.after.il, _given(t.after.live)))


def _injective(t: Translation) -> None:
    live = _given(t.after.input_live)
    liveness.check_live(t.before.il, live)
    registers.check_injective(t.before.il, live, _given(t.after.assignment))


def _alpha(t: Translation, kind: Callable[[str], object] | None) -> None:
    """In IL/I each variable is a kind of its own, since renaming one can change what a function reads."""
    before, after = t.before.il, t.after.il
    check_alpha_equivalent(before, after, str if before.semantics is Semantics.IMPERATIVE else kind)


def _if_changed(validator: Validator) -> Validator:
    return lambda t: t.keeps_term or validator(t)


ABOUT_OUTPUT: dict[Judgment, Validator] = {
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
    Judgment.PRESSURE: lambda t: registers.check_pressure(t.after.il, t.k, t.after.live),
    Judgment.REGISTER_COUNT: lambda t: forms.check_register_count(t.after.il, t.k),
    Judgment.NO_ARGUMENTS: lambda t: forms.check_no_arguments(t.after.il),
}
"""These look only at the output's term, inputs and liveness, so they still hold if a phase changes none."""

_ABOUT_ANNOTATIONS: dict[Judgment, Validator] = {
    Judgment.REACH: lambda t: reachability.check_reach(t.before.il, _given(t.after.reachable)),
    Judgment.TRUE_LIVE: lambda t: liveness.check_true_live(t.before.il, _given(t.after.input_live)),
    Judgment.ADDITIONAL_PARAMETERS: lambda t: coherence.check_additional_parameters(
        t.before.il, _given(t.before.live), _given(t.after.added_parameters)
    ),
    Judgment.CONST: lambda t: check_constants(t.before.il, _given(t.after.constants)),
    Judgment.SPILL: lambda t: check_spilling(
        t.before.il, _given(t.before.live), _given(t.after.spilling), t.k
    ),
    Judgment.INJECTIVE: _injective,
}

_TIES: dict[Judgment, Validator] = {
    Judgment.ALPHA: lambda t: _alpha(t, None),
    Judgment.ALPHA_BY_KIND: lambda t: _alpha(t, is_slot),
    Judgment.SAME_REACHABLE_CODE: lambda t: check_same_code(t.before.il, t.after.il, {}),
    Judgment.SAME_LIVE_CODE: lambda t: check_same_live_code(t.before.il, t.after.il, _given(t.after.live)),
    Judgment.SAME_CODE: lambda t: check_same_code(t.before.il, t.after.il, _given(t.after.added_parameters)),
    Judgment.VOPT: lambda t: check_value_optimization(
        t.before.il, t.after.il, _given(t.after.assertions), exact=True
    ),
    Judgment.SAME_VALUES: lambda t: check_same_values(t.before.il, t.after.il, t.after.equations or {}),
    Judgment.SAME_READS: lambda t: check_same_reads(t.input, t.output),
}
"""These tie the output to the input."""

VALIDATORS = ABOUT_OUTPUT | _ABOUT_ANNOTATIONS | {name: _if_changed(tie) for name, tie in _TIES.items()}


def decides(phase: Phase) -> bool:
    """Do the row's judgments together show its relation for all inputs?

    They may rely on what the rows before have shown of the input: that it is renamed apart, or else
    resolved and coherent, and that it reads no undefined variable.
    """
    row = set(phase.judgments)
    apart = Judgment.RENAMED_APART in row
    live = Judgment.LIVE in row
    resolved = apart or Judgment.RESOLVED in row
    well_formed = resolved or Judgment.WELL_FORMED in row
    imperative = phase.writes is not Language.IL_F or apart or (live and Judgment.COHERENT in row)
    provided = {
        Judgment.ALPHA: True,
        Judgment.ALPHA_BY_KIND: True,
        Judgment.SAME_REACHABLE_CODE: resolved and imperative,
        Judgment.SAME_LIVE_CODE: resolved and imperative and live and phase.relation is Relation.REFINEMENT,
        Judgment.SAME_CODE: resolved and imperative and live,
        Judgment.VOPT: apart,
        Judgment.SAME_VALUES: apart,
        Judgment.SAME_READS: well_formed and imperative,
    }
    return any(provided.get(judgment) for judgment in row)
