"""Runs the phases one by one, checks each against the stage before it, and stops at the first that fails.

The checker knows no phase by name. A phase's row says which judgments and which relation it must keep.
"""

import errno
import traceback
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import lru_cache
from pathlib import Path

from oracles.failures import SOURCE, Failure, Kind, PhaseFailed, trace_failure
from oracles.judgments.rejection import Rejection
from oracles.judgments.table import ABOUT_OUTPUT, VALIDATORS, Translation, decides
from oracles.relations import Verdict
from oracles.running import Runner, confirm, hold_against, overruled
from semantics.languages import AnyProgram, language_of
from semantics.machine_code import MachineCode
from semantics.stages import Judgment, Options, Phase, Relation, Stage
from semantics.text.errors import InputError
from semantics.traces import Budget, Outcome, Stimulus, Trace

_LONG_RUN = 100
"""Only the first run, if it is no longer, follows each phase that validators have decided. The others check a
stretch of such phases at once."""


_decides = lru_cache(maxsize=256)(decides)


@dataclass
class Checked:
    stages: list[tuple[str, AnyProgram]]
    """The source, then each phase's output, as far as the check came."""
    traces: list[Trace]
    """Of the last stage that passed, one for each stimulus. Empty if no phase made a run necessary."""
    failure: Failure | None = None
    doubts: dict[int, str] = field(default_factory=dict)
    """By the index of a stimulus, why its run says nothing about some phase."""
    errors: list[str] = field(default_factory=list)
    """Bugs of our own that showed on the way."""


def describe_exception(error: BaseException) -> str:
    """The message and where it came from, without a path of the machine."""
    frames = traceback.extract_tb(error.__traceback__)[-1:]
    places = [f" ({Path(frame.filename).name}:{frame.lineno}, in {frame.name})" for frame in frames]
    return f"{type(error).__name__}: {error}{''.join(places)}"


def _pass_on_lack_of_memory(error: Exception) -> None:
    """It comes in several forms, and none is a phase's fault."""
    if isinstance(error, MemoryError):
        raise error
    if getattr(error, "errno", None) == errno.ENOMEM or "failed to map segment" in str(error):
        raise MemoryError from error


@dataclass
class _Run:
    """One stimulus on its way through the stages."""

    stimulus: Stimulus
    runner: Runner
    """The last stage that it ran on."""
    trace: Trace
    passed_over: list[tuple[Phase, Runner]] = field(default_factory=list)
    """The stages since then."""


class Checker:
    def __init__(
        self,
        options: Options,
        stimuli: Sequence[Stimulus],
        fuel: int,
        *,
        confirm: bool = True,
        may_be_slow: bool = False,
        runner_for: Callable[[AnyProgram], Runner] = Runner,
        announce: Callable[[str, bool], None] = lambda phase, running: None,
    ) -> None:
        """With `confirm`, a difference counts only if the small-step reference shows it too.

        `announce` is told each phase's name before it compiles, and again with `True` before it is checked.
        """
        self._options, self._stimuli, self._fuel, self._confirm = options, stimuli, fuel, confirm
        self._may_be_slow, self._runner_for, self._announce = may_be_slow, runner_for, announce

    def check(self, source: AnyProgram, phases: Sequence[Phase], after: Sequence[Phase] = ()) -> Checked:
        """The phases in `after` run first, unchecked."""
        self._stage, self._runner = Stage(source), Runner(source)
        self._established: set[Judgment] = set()
        self._runs: list[_Run] = []
        self._result = Checked([(SOURCE, source)], [])
        for index, phase in enumerate((*after, *phases)):
            try:
                self._result.failure = self._advance(phase, checking=index >= len(after))
                if index + 1 == len(after) + len(phases):
                    self._result.failure = self._result.failure or self._catch_up()
            except MemoryError as error:
                cause = f"{phase.name}: out of memory{': ' * bool(str(error))}{error}"
                self._result.doubts = dict.fromkeys(range(len(self._stimuli)), cause)
                del self._result.stages[index + 1 :]
                break
            if self._result.failure:
                break
        self._result.traces = [run.trace for run in self._runs]
        return self._result

    def _advance(self, phase: Phase, *, checking: bool) -> Failure | None:
        before = self._stage
        self._announce(phase.name, False)
        try:
            after = self._stage = phase.run(before, self._options)
        except PhaseFailed as failed:
            kind = Kind.HANG if failed.hung else Kind.CRASH
            return Failure(phase.name, kind, str(failed), self._stimuli[0], place=failed.place)
        except InputError:
            raise
        except Exception as error:
            _pass_on_lack_of_memory(error)
            message = describe_exception(error)
            place = type(error).__name__ + message[message.rfind(" (") :]
            return Failure(phase.name, Kind.CRASH, message, self._stimuli[0], place=place)
        self._result.stages.append((phase.name, after.program))
        if not checking:
            self._runner = Runner(after.program)
            return None
        self._announce(phase.name, True)
        invalid = self._validate(phase, before, after)
        try:
            changed = after.program is not before.program
            different = (
                self._compare(phase, after.program, not invalid and _decides(phase)) if changed else None
            )
        except InputError:
            raise
        except Exception as error:
            _pass_on_lack_of_memory(error)
            different = self._failure(
                phase, Kind.INVALID, f"the output cannot be run: {describe_exception(error)}"
            )
        if invalid and different and different.phase == phase.name:
            return replace(invalid, stimulus=different.stimulus, traces=different.traces)
        return different or invalid

    def _failure(self, phase: Phase, kind: Kind, message: str) -> Failure:
        return Failure(phase.name, kind, message, self._stimuli[0])

    def _validate(self, phase: Phase, before: Stage, after: Stage) -> Failure | None:
        if language_of(after.program) is not phase.writes or after.program.inputs != before.program.inputs:
            return self._failure(
                phase, Kind.INVALID, f"the output must be {phase.writes} with the same inputs"
            )
        translation = Translation(before, after, self._options.k)
        if not translation.keeps_term or after.live not in (None, before.live):
            self._established = set()
        for judgment in phase.judgments:
            if judgment in self._established:
                continue
            try:
                VALIDATORS[judgment](translation)
            except Rejection as rejection:
                return self._failure(phase, Kind.INVALID, f"{judgment}: {rejection}")
            except Exception as error:
                _pass_on_lack_of_memory(error)
                return self._failure(
                    phase, Kind.INVALID, f"{judgment} cannot be decided: {describe_exception(error)}"
                )
            if judgment in ABOUT_OUTPUT:
                self._established.add(judgment)
        return None

    def _compare(self, phase: Phase, program: AnyProgram, decided: bool) -> Failure | None:
        source, target = self._runner, self._runner_for(program)
        self._runner, budget = target, Budget(self._fuel)
        self._runs = self._runs or [_Run(each, source, source.run(each, budget)) for each in self._stimuli]
        if not decided and (earlier := self._catch_up()):
            return earlier
        if isinstance(program, MachineCode) and isinstance(program.content, str):
            try:
                _ = target.image
            except InputError as error:
                return self._failure(phase, Kind.FAULT, f"the output does not assemble: {error}")
        for index, run in enumerate(self._runs):
            if len(self._runs) > 1:  # they share the junks out, and one that is left alone has both
                target.junks = (index % 2,)
            if decided and (index or run.trace.steps > _LONG_RUN):
                run.passed_over.append((phase, target))
            elif failure := self._hold(index, phase, target):
                return failure
        return None

    def _catch_up(self) -> Failure | None:
        """Runs the latest stage that was passed over, and the others only if that one differs."""
        for index, run in enumerate(self._runs):
            stages, run.passed_over = run.passed_over, []
            if len(stages) > 1:
                relation = Relation.EQUIVALENCE
                if any(phase.relation is Relation.REFINEMENT for phase, _ in stages):
                    relation = Relation.REFINEMENT
                last = stages[-1][1]
                trace, comparison = hold_against(
                    run.runner, run.trace, last, run.stimulus, relation, self._fuel, may_be_slow=True
                )
                cut_off = (
                    comparison.verdict is Verdict.INCONCLUSIVE and run.trace.outcome is Outcome.OUT_OF_FUEL
                )
                if cut_off:
                    self._result.doubts.setdefault(index, f"{stages[0][0].name}: {comparison.reason}")
                if cut_off or comparison.verdict is Verdict.PASS:
                    run.runner, run.trace, stages = last, trace, []
            for phase, runner in stages:
                if failure := self._hold(index, phase, runner):
                    return failure
        return None

    def _hold(self, index: int, phase: Phase, target: Runner) -> Failure | None:
        run = self._runs[index]
        source, expected, stimulus, relation = run.runner, run.trace, run.stimulus, phase.relation
        trace, comparison = hold_against(
            source, expected, target, stimulus, relation, self._fuel, may_be_slow=self._may_be_slow
        )
        if comparison.verdict is Verdict.FAIL and self._confirm:
            fast = (expected, trace)
            expected, trace, comparison = confirm(source, target, stimulus, relation, self._fuel, fast)
            if complaint := overruled(fast, (expected, trace)):
                self._result.errors.append(f"after {phase.name}, {complaint}")
        if comparison.verdict is Verdict.FAIL:
            return trace_failure(phase.name, comparison.reason, stimulus, (expected, trace))
        if comparison.verdict is Verdict.INCONCLUSIVE:
            self._result.doubts.setdefault(index, f"{phase.name}: {comparison.reason}")
        run.runner, run.trace = target, trace
        return None
