"""`assert_refines`: one program against another, as an assertion for a property under Hypothesis."""

from collections.abc import Iterable, Mapping
from typing import Any

from cotrace.checks.equiv import TARGET
from cotrace.checks.findings import finding_of
from cotrace.programs import as_tree, checked_source, parse
from cotrace.reports.finding import finding_lines
from cotrace.reports.lines import plain
from cotrace.settings import CAMPAIGN_FUEL, checked_fuel, checked_stimulus
from cotrace.subjects.il_pass.trees import Malformed, copy_term
from generators.reduction.reducer import reduce_stimulus
from generators.stimuli.choosing import choose_stimuli
from oracles.failures import SOURCE, Failure, trace_failure
from oracles.relations import Verdict
from oracles.running import Runner, confirm, hold_against
from semantics.bril.syntax import BrilProgram
from semantics.il.program import Program
from semantics.il.syntax import Block
from semantics.languages import AnyProgram, Source, format_program, language_of
from semantics.limits import deep_recursion
from semantics.machine_code import MachineCode
from semantics.stages import Relation
from semantics.text.errors import InputError
from semantics.traces import Budget, Stimulus

_CHOSEN = 48
_QUESTIONS = 100


@deep_recursion()
def assert_refines(
    source: Source,
    target: AnyProgram | Block | str,
    stimuli: Stimulus | Iterable[Stimulus] | None = None,
    *,
    inputs: Mapping[str, int] | None = None,
    replies: Iterable[int] | None = None,
    fuel: int = CAMPAIGN_FUEL,
) -> None:
    """Raises `AssertionError` if a run shows that `target`, which may be what a pass returns, differs.

    It chooses stimuli unless it is given some. It uses no clock and no other process. If no run is
    conclusive, Hypothesis is told to discard the example; outside a property, that is an error too.
    """
    __tracebackhide__ = True
    source, fuel = checked_source(source), checked_fuel(fuel)
    target = _as_program(target, source)
    before, after = format_program(source), format_program(target)
    if before == after:
        return
    runners, verdicts = (Runner(source), Runner(target)), set()

    def failure_on(stimulus: Stimulus) -> Failure | None:
        expected = runners[0].run(stimulus, Budget(fuel))
        trace, comparison = hold_against(
            runners[0], expected, runners[1], stimulus, Relation.REFINEMENT, fuel
        )
        if comparison.verdict is Verdict.FAIL:
            expected, trace, comparison = confirm(
                *runners, stimulus, Relation.REFINEMENT, fuel, (expected, trace)
            )
        verdicts.add(comparison.verdict)
        failed = comparison.verdict is Verdict.FAIL
        return trace_failure(TARGET, comparison.reason, stimulus, (expected, trace)) if failed else None

    if inputs is not None or replies is not None:
        stimuli = checked_stimulus(inputs, replies)
    for stimulus in _stimuli(stimuli, source, target):
        if failure := failure_on(stimulus):
            if stimuli is None:
                simpler = reduce_stimulus(stimulus, lambda each: bool(failure_on(each)), questions=_QUESTIONS)
                failure = failure_on(simpler) or failure
            finding = finding_of(failure, language_of(source), before, source.size, fuel)
            finding.stages = [[SOURCE, finding.language, before], [TARGET, language_of(target), after]]
            raise AssertionError(plain(finding_lines(finding)))
    if Verdict.PASS not in verdicts:
        _give_up(f"inconclusive: the source ends on no stimulus within {fuel:,} steps")


def _as_program(target: Any, source: Source) -> AnyProgram:
    """A term or text is read as the source is."""
    __tracebackhide__ = True
    semantics = source.semantics if isinstance(source, Program) else None
    try:
        if isinstance(target, str):
            target = parse(target, language_of(source).suffix[1:], semantics=semantics)
        if isinstance(target, Block):
            like = source if isinstance(source, Program) else Program(target)
            target = like.with_body(target)
        if isinstance(target, Program):
            target = target.with_body(copy_term(target.body))
            for reason in target.flow.ill_formed.values():
                raise Malformed(reason)
        tree: AnyProgram = as_tree(target)
        return tree
    except (Malformed, InputError) as problem:
        raise AssertionError(f"the target is not a program: {problem}") from None


def _stimuli(
    given: Stimulus | Iterable[Stimulus] | None, source: Source, target: AnyProgram
) -> list[Stimulus]:
    if given is None:
        programs = [source] if isinstance(target, MachineCode | BrilProgram) else [source, target]
        return choose_stimuli(programs, source.inputs, _CHOSEN)
    listed = [given] if isinstance(given, Stimulus) else list(given)
    if not listed or not all(isinstance(each, Stimulus) for each in listed):
        raise InputError("the stimuli must be those of a case, or come from cotrace.strategies.stimuli")
    return listed


def _give_up(reason: str) -> None:
    from hypothesis import currently_in_test_context, event, reject

    if not currently_in_test_context():
        raise AssertionError(reason)
    event("inconclusive")
    reject()
