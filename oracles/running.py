"""Runs a program of any language, and holds one program's run against another's."""

from collections.abc import Callable, Sequence
from functools import cached_property
from typing import TYPE_CHECKING

from oracles.relations import Comparison, Verdict, compare, first_difference
from semantics.bril.syntax import BrilProgram
from semantics.expressions import size
from semantics.il import syntax as il
from semantics.il.program import Program
from semantics.languages import AnyProgram, run_fast, run_reference
from semantics.linear.syntax import LinearProgram
from semantics.machine_code import MachineCode
from semantics.stages import Relation
from semantics.traces import ANY_NUMBER, Budget, Event, Outcome, Step, Stimulus, Trace
from semantics.while_ import syntax as while_

if TYPE_CHECKING:
    from ppc_emu.image import Image

FAR_MORE = 100
"""How many times its input's steps an output gets before it is said not to finish."""
_FIRST_PATIENCE, _LEAST_PATIENCE = 10_000, 500_000
_CUT_OFF = (Outcome.OUT_OF_FUEL, Outcome.FAULT)
_WORST_FIRST = (Verdict.FAIL, Verdict.INCONCLUSIVE, Verdict.PASS)
_UNDEFINED = "the code relies on what the ABI or the processor leaves undefined"
_CONFIRMED_STEPS = 100_000
"""Of a run that does not end, the reference repeats only so many steps."""


class Runner:
    """A program that is ready to run. The emulator is loaded only for machine code."""

    junks: Sequence[int] = (0, 1)
    """Those with which machine code is held against its source. These two show each bit both ways."""

    def __init__(self, program: AnyProgram, image: "Image | None" = None) -> None:
        self.program = program
        if image:
            self.image = image

    @cached_property
    def image(self) -> "Image":
        from ppc_emu.loading import load

        assert isinstance(self.program, MachineCode)
        return load(self.program)

    @property
    def inputs(self) -> tuple[str, ...] | None:
        """`None` for machine code that does not say."""
        return self.image.inputs if isinstance(self.program, MachineCode) else self.program.inputs

    def run(
        self,
        stimulus: Stimulus,
        budget: Budget,
        *,
        by_the_rules: bool = False,
        expected: Sequence[Event] | None = None,
        observe: Callable[[Step], None] | None = None,
    ) -> Trace:
        """`by_the_rules` asks for the small-step reference rather than the fast evaluator."""
        if isinstance(self.program, MachineCode):
            from ppc_emu.machine import run_image

            return run_image(self.image, stimulus, budget, expected=expected, observe=observe)
        if by_the_rules or observe:
            return run_reference(self.program, stimulus, budget, observe)
        return run_fast(self.program, stimulus, budget)

    def runs(
        self,
        stimulus: Stimulus,
        budget: Budget,
        *,
        by_the_rules: bool = False,
        expected: Sequence[Event] | None = None,
    ) -> list[Trace]:
        """All the traces that it shows. Only machine code that relies on junk has more than one."""
        if isinstance(self.program, MachineCode):
            from ppc_emu.machine import run_with_junks

            return run_with_junks(self.image, stimulus, budget, self.junks, expected)
        return [self.run(stimulus, budget, by_the_rules=by_the_rules, expected=expected)]

    @cached_property
    def heaviest_step(self) -> int:
        """The most operators and arguments in one step, each of which may become steps of its own."""
        program = self.program
        if isinstance(program, LinearProgram | MachineCode | BrilProgram):
            return 1
        if isinstance(program, Program):
            statements = [il.expressions_of(each) for each in program.statements()]
        else:
            statements = [while_.expressions_of(each) for each in program.statements()]
        return max([1, *[sum(map(size, expressions)) for expressions in statements]])


class MachineSource(Runner):
    """Machine code that says what another program must do. It is stuck where junk makes a difference."""

    def run(self, stimulus: Stimulus, budget: Budget, **_: object) -> Trace:
        first, *others = self.runs(stimulus, budget)
        if not others:
            return first
        shared = min(first_difference(first, other) for other in others)
        return Trace(first.events[:shared], Outcome.STUCK, None, first.steps, _UNDEFINED)


def hold_against(
    source: Runner,
    expected: Trace,
    target: Runner,
    stimulus: Stimulus,
    relation: Relation,
    fuel: int,
    *,
    by_the_rules: bool = False,
    may_be_slow: bool = False,
) -> tuple[Trace, Comparison]:
    """The target's trace, and the verdict on it given the source's.

    A target that takes far more steps than its source fails, unless it `may_be_slow`.
    """
    calls = ANY_NUMBER
    if expected.outcome is not Outcome.STUCK or relation is Relation.EQUIVALENCE:
        calls = len(expected.events) + 1

    def attempt(steps: int) -> tuple[Trace, Comparison]:
        traces = target.runs(
            stimulus, Budget(steps, calls), by_the_rules=by_the_rules, expected=expected.events
        )
        judged = [(trace, compare(expected, trace, relation)) for trace in traces]
        if len(judged) == 1:
            return judged[0]
        trace, (verdict, reason) = min(judged, key=lambda each: _WORST_FIRST.index(each[1].verdict))
        return trace, Comparison(verdict, f"{reason}; {_UNDEFINED}" if verdict is Verdict.FAIL else reason)

    if expected.outcome in _CUT_OFF:
        return attempt(min(fuel, max(expected.steps, _FIRST_PATIENCE)))
    trace, comparison = attempt(min(fuel, _FIRST_PATIENCE) + 10 * expected.steps)
    if comparison.verdict is Verdict.INCONCLUSIVE and may_be_slow:
        return attempt(fuel) if fuel > trace.steps else (trace, comparison)
    if comparison.verdict is Verdict.INCONCLUSIVE:
        per_step = FAR_MORE + 10 * source.heaviest_step
        trace, _ = attempt(max(10 * fuel, _LEAST_PATIENCE, per_step * expected.steps))
        comparison = _judge(expected, trace, relation)
    return trace, comparison


def confirm(
    source: Runner,
    target: Runner,
    stimulus: Stimulus,
    relation: Relation,
    fuel: int,
    fast: tuple[Trace, Trace],
) -> tuple[Trace, Trace, Comparison]:
    """Both traces and the verdict again, by the small-step rules, where the fast evaluators differ."""
    # The reference may need a few more rounds to see a state repeat.
    steps = fast[0].steps if fast[0].outcome is Outcome.OUT_OF_FUEL else 4 * fast[0].steps + fuel
    expected, trace = source.run(stimulus, Budget(steps), by_the_rules=True), fast[1]
    if (
        expected[:3] == fast[0][:3]
        and trace.outcome is Outcome.OUT_OF_FUEL
        and trace.steps > _CONFIRMED_STEPS
    ):
        start = target.run(stimulus, Budget(_CONFIRMED_STEPS), by_the_rules=True, expected=expected.events)
        if start.outcome is Outcome.OUT_OF_FUEL and start.events == trace.events:
            return expected, trace, _judge(expected, trace, relation)
    return expected, *hold_against(source, expected, target, stimulus, relation, fuel, by_the_rules=True)


def overruled(fast: tuple[Trace, Trace], reference: tuple[Trace, Trace]) -> str | None:
    """What the fast evaluator got wrong, if the reference shows another trace than it did."""
    for ours, right in zip(fast, reference, strict=True):
        shared = min(len(ours.events), len(right.events))
        cut_off = ours.outcome in _CUT_OFF or right.outcome in _CUT_OFF
        if ours.events[:shared] != right.events[:shared] or (not cut_off and ours[:3] != right[:3]):
            difference = compare(right, ours, Relation.EQUIVALENCE).reason
            return f"the fast evaluator disagrees with the reference, which is a bug in cotrace: {difference}"
    return None


def _judge(expected: Trace, trace: Trace, relation: Relation) -> Comparison:
    """For an output that has had all the fuel that it will get."""
    comparison = compare(expected, trace, relation)
    # An output that stays silent may rightly run forever, if its input does.
    silent = expected.outcome is Outcome.DIVERGES and len(trace.events) == len(expected.events)
    if comparison.verdict is not Verdict.INCONCLUSIVE or silent or expected.outcome in _CUT_OFF:
        return comparison
    reason = f"the input needs {expected.steps:,} steps, and the output is not done after {trace.steps:,}"
    return Comparison(Verdict.FAIL, reason)


def fuel_for_reducing(source_steps: int, fuel: int) -> int:
    """Enough for candidates like the failing run, and little enough that an endless one is cheap."""
    return min(fuel, _FIRST_PATIENCE + 2 * source_steps)
