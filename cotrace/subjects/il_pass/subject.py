"""A user's pass over IL, as the phase `custom` of our compiler."""

import math
from abc import abstractmethod
from collections.abc import Sequence
from dataclasses import replace
from typing import Self

from cotrace.subjects.built_in import BuiltIn
from cotrace.subjects.il_pass.description import Pass
from cotrace.subjects.il_pass.marks import marks_of
from cotrace.subjects.il_pass.placement import CUSTOM, comes_before, reaches, with_pass
from cotrace.subjects.il_pass.trees import same_term
from cotrace.subjects.subject import Change, Setup
from cotrace.subjects.task import Goal, Result, Task
from cotrace.workers import progress
from oracles.checking import Checked
from oracles.failures import Failure, Kind, PhaseFailed
from semantics.il.parser import LOCATIONS_KEY, parse_il
from semantics.il.program import Program
from semantics.il.syntax import Semantics
from semantics.languages import Language
from semantics.stages import Phase, Stage
from semantics.text.errors import InputError
from semantics.text.header import read_header
from semantics.values import Operators

OUTPUT = "<output>"
_SECONDS_PER_STATEMENT = 0.003


class ILPass(BuiltIn):
    described_by = Pass
    is_ours = False
    operators = Operators.LVC
    phase = CUSTOM
    under_test: Pass

    def __init__(self, under_test: Pass, setup: Setup) -> None:
        super().__init__(under_test, setup)
        self._phases: dict[tuple[Language, bool], tuple[Sequence[Phase], Sequence[Phase]]] = {}
        self._goal: Goal | None = None
        self._last: tuple[Program, Program | PhaseFailed] | None = None
        """What the last `change` gave the pass and got. A check that follows judges that very answer."""

    @abstractmethod
    def apply(self, program: Program, seconds: float) -> Program:
        """The pass's output, with the locations that it states and no others. Raises `PhaseFailed`."""

    def flags(self) -> list[str] | None:
        return self.under_test.flags()

    def needs(self, phase: str) -> str:
        return "" if comes_before(phase, self.under_test) else f"pass {self.under_test.placement}"

    def as_recorded(self, needs: str) -> Self:
        """A pass that was given no place goes where the case had it."""
        mine = self.under_test
        if mine.after or mine.replace or not needs.startswith("pass "):
            return self
        _, how, phase = needs.split()
        placed = replace(mine, after=phase) if how == "after" else replace(mine, replace=phase)
        return type(self)(placed, self.setup)

    def packed(self) -> dict[str, object]:
        return {name: value for name, value in vars(self.under_test).items() if name != "function"}

    def refusal(self, language: Language) -> str | None:
        if (refusal := super().refusal(language)) or reaches(language, self.under_test):
            return refusal
        return f"{language} programs do not go through {self.under_test.anchor}, where the pass belongs"

    def phases(self, language: Language) -> tuple[Sequence[Phase], Sequence[Phase]]:
        whole = self.setup.all_phases or self.setup.witnesses
        if (key := (language, whole)) not in self._phases:
            earlier, custom, later = with_pass(language, self.under_test, self._run)
            self._phases[key] = ((), (*earlier, custom, *later)) if whole else (earlier, (custom,))
        return self._phases[key]

    def check(self, task: Task, goal: Goal | None = None) -> Result:
        self._goal = goal
        try:
            return super().check(task, goal)
        finally:
            self._last = None

    def explain(self, failure: Failure, checked: Checked, result: Result) -> None:
        super().explain(failure, checked, result)
        if (failure.phase, failure.kind) == (CUSTOM, Kind.WRONG_TRACE):
            at = len(result.stages)
            (_, before), (_, after) = checked.stages[at - 2 : at]
            assert isinstance(before, Program) and isinstance(after, Program)
            result.marks = marks_of(before, after)

    def change(self, task: Task) -> Change | None:
        self._goal = self._last = None
        try:
            before, custom = self.input_of(task)
        except Exception:  # the check will say which of our phases it was
            return None
        try:
            after = custom.run(before, self.setup.options).il
        except PhaseFailed as failed:
            self._last = (before.il, failed)
            return None
        except MemoryError:
            return None
        self._last = (before.il, after)
        return Change(before.program, after)

    def input_of(self, task: Task) -> tuple[Stage, Phase]:
        """The stage that the pass is given, and the pass as a phase."""
        stage, options, seconds = (
            Stage(task.program),
            task.options(self.setup.options),
            self.allowance(task, None),
        )
        unchecked, checked = self.phases(task.language)
        for phase in (*unchecked, *checked):
            if phase.name == CUSTOM:
                break
            progress.begin(phase.name, seconds)
            stage = phase.run(stage, options)
        return stage, phase

    def _run(self, stage: Stage, semantics: Semantics) -> Stage:
        """The output is read in `semantics`, whatever it says itself: a pass need not keep comments."""
        before = stage.il
        patience = (self._goal and self._goal.patience) or self.setup.timeout
        seconds = math.inf if self.setup.debug else patience + _SECONDS_PER_STATEMENT * before.size
        if self._last and same_term(self._last[0].body, before.body):
            if isinstance(after := self._last[1], PhaseFailed):
                raise after
        else:
            after = self.apply(before, seconds)
        progress.begin(CUSTOM, ours=True)
        locations = {name: after.locations.get(name, here) for name, here in before.locations.items()}
        body = before.body if same_term(before.body, after.body) else after.body
        return Stage(before.with_body(body, semantics, locations))


def read_output(text: str) -> Program:
    try:
        program = parse_il(text, OUTPUT, Semantics.IMPERATIVE)
    except InputError as error:
        raise PhaseFailed(f"the pass's output is not IL: {error}", place="not IL") from None
    return program if LOCATIONS_KEY in read_header(text) else Program(program.body, locations={})
