"""What a subject is asked to check, and what it answers."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, NamedTuple, TypeAlias

from cotrace.settings import Proof
from oracles.failures import Failure, Kind
from semantics.il.program import Program
from semantics.languages import Language, Source, format_program, language_of, parse_program
from semantics.stages import Options
from semantics.traces import Stimulus

Marks: TypeAlias = tuple[tuple[str, ...], ...]
"""The kinds of change that a pass made, each as a set of words. They tell two bugs in one pass apart."""


@dataclass(frozen=True)
class Task:
    """One program, and how to check it."""

    program: Source
    """Or a `BrilProgram`, for a subject that does not refuse one."""
    stimuli: tuple[Stimulus, ...]
    fuel: int
    k: int = Options.k
    spiller: str | None = None
    """`None` stands for the one in the setup's options, which may be a function."""
    hints: Mapping[str, str] = field(default_factory=dict)
    proof: Proof | None = None
    may_be_slow: bool = False
    """An output that does not finish is then inconclusive, and no failure."""

    @classmethod
    def of(cls, program: Source, stimuli: tuple[Stimulus, ...], fuel: int, options: Options) -> "Task":
        hints = dict(options.hints)
        if isinstance(program, Program) and program.hints:  # a saved case has them in its header
            hints = dict(program.hints) | hints
            program = Program(program.body, program.semantics, program.locations)
        spiller = None if callable(options.spiller) else options.spiller
        return cls(program, stimuli, fuel, options.k, spiller, hints)

    @cached_property
    def text(self) -> str:
        return format_program(self.program)

    @property
    def language(self) -> Language:
        return language_of(self.program)

    def with_case(self, program: Source, stimulus: Stimulus) -> "Task":
        return replace(self, program=program, stimuli=(stimulus,), proof=None)

    def options(self, base: Options) -> Options:
        entry = base.entry
        while f"extern {entry} " in self.text:  # the program's own name must differ from its externs'
            entry += "_"
        return Options(self.k, self.spiller or base.spiller, base.oracle, self.hints, entry)

    def __reduce__(self) -> tuple[Any, ...]:
        """It goes to another process as text, because pickling a deep tree recurses in C."""
        rest = (self.stimuli, self.fuel, self.k, self.spiller, self.hints, self.proof, self.may_be_slow)
        if self.language is Language.BRIL:  # which is flat, and may have names that its text cannot
            return Task, (self.program, *rest)
        return _parsed_task, (self.text, self.language.suffix, rest)


def _parsed_task(text: str, suffix: str, rest: tuple[Any, ...]) -> Task:
    program: Any = parse_program(text, suffix)
    return Task(program, *rest)


class Goal(NamedTuple):
    """The failure that a reduction must keep. With one, a check may skip all that cannot show it."""

    phase: str
    kind: Kind
    place: str
    patience: float | None = None
    """Fewer seconds than the timeout, because each candidate that hangs is waited for."""

    def is_met_by(self, result: "Result") -> bool:
        failure = result.failure
        return failure is not None and (failure.phase, failure.kind, failure.place) == self[:3]


BY_A_VALIDATOR = "by a validator"


@dataclass
class Result:
    """Plain data, so that it can leave the worker."""

    failure: Failure | None = None
    doubts: dict[int, str] = field(default_factory=dict)
    """By the index of a stimulus, why its run was inconclusive."""
    changed: dict[str, bool] = field(default_factory=dict)
    """The phases that were checked, and whether each changed the program."""
    stages: list[list[str]] = field(default_factory=list)
    """For a failure: name, language and text, from the program as the subject was given it."""
    attachments: dict[str, str] = field(default_factory=dict)
    """For a failure: the files that go beside the case, by suffix."""
    marks: Marks = ()
    proved: dict[str, str] = field(default_factory=dict)
    """Phases, each with the means."""
    unproved: dict[str, str] = field(default_factory=dict)
    """Phases, each with the reason."""
    errors: list[str] = field(default_factory=list)
    """Bugs of cotrace's own that showed on the way."""
    died: bool = False
    """The check took its worker with it."""

    @classmethod
    def inconclusive(cls, task: Task, reason: str) -> "Result":
        return cls(doubts=dict.fromkeys(range(len(task.stimuli)), reason))
