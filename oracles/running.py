"""Runs a program of any language, and holds one program's run against another's."""

from collections.abc import Callable, Sequence
from functools import cached_property
from typing import TYPE_CHECKING

from oracles.relations import Comparison, Verdict, compare
from semantics.expressions import size
from semantics.il import syntax as il
from semantics.il.program import Program
from semantics.languages import AnyProgram, run_fast, run_reference
from semantics.linear.syntax import LinearProgram
from semantics.machine_code import MachineCode
from semantics.stages import Relation
from semantics.traces import Budget, Event, Outcome, Step, Stimulus, Trace
from semantics.while_ import syntax as while_

if TYPE_CHECKING:
    from ppc_emu.image import Image

FAR_MORE = 100
"""How many times its input's steps an output gets before it is said not to finish."""
_LEAST_PATIENCE = 500_000


class Runner:
    """A program that is ready to run. The emulator is loaded only for machine code."""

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

    @cached_property
    def heaviest_step(self) -> int:
        """The most operators and arguments in one step, each of which may become steps of its own."""
        program = self.program
        if isinstance(program, LinearProgram | MachineCode):
            return 1
        if isinstance(program, Program):
            statements = [il.expressions_of(each) for each in program.statements()]
        else:
            statements = [while_.expressions_of(each) for each in program.statements()]
        return max([1, *[sum(map(size, expressions)) for expressions in statements]])


def hold_against(
    source: Runner,
    expected: Trace,
    target: Runner,
    stimulus: Stimulus,
    relation: Relation,
    fuel: int,
    *,
    by_the_rules: bool = False,
) -> tuple[Trace, Comparison]:
    """The target's trace, and the verdict on it given the source's."""
    calls = Budget(0).calls
    if expected.outcome is not Outcome.STUCK or relation is Relation.EQUIVALENCE:
        calls = len(expected.events) + 1

    def attempt(steps: int) -> tuple[Trace, Comparison]:
        trace = target.run(
            stimulus, Budget(steps, calls), by_the_rules=by_the_rules, expected=expected.events
        )
        return trace, compare(expected, trace, relation)

    if expected.outcome in (Outcome.OUT_OF_FUEL, Outcome.FAULT):
        return attempt(fuel)
    trace, comparison = attempt(max(fuel, 10 * expected.steps))
    if comparison.verdict is Verdict.INCONCLUSIVE:
        per_step = FAR_MORE + 10 * source.heaviest_step
        trace, comparison = attempt(max(10 * fuel, _LEAST_PATIENCE, per_step * expected.steps))
        # An output that stays silent may rightly run forever, if its input does.
        silent = expected.outcome is Outcome.DIVERGES and len(trace.events) == len(expected.events)
        if comparison.verdict is Verdict.INCONCLUSIVE and not silent:
            reason = (
                f"the input needs {expected.steps:,} steps, and the output is not done after {trace.steps:,}"
            )
            comparison = Comparison(Verdict.FAIL, reason)
    return trace, comparison
