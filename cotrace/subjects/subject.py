"""The one interface to whatever is under test. No module outside this folder asks which kind it has."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from copy import copy
from dataclasses import asdict, dataclass, field, replace
from typing import Any, ClassVar, NamedTuple, Protocol, Self

from cotrace.settings import TIMEOUT
from cotrace.subjects.task import Goal, Result, Task
from generators.reduction.reducer import reduce
from generators.search.episode import Pace
from generators.search.watching.watch import Watch
from semantics.languages import AnyProgram, Language, Source
from semantics.stages import Options
from semantics.traces import Stimulus
from semantics.values import Operators


class UnderTest(Protocol):
    """How a user describes a subject: a frozen dataclass such as `Pass` or `CCompiler`."""

    def flags(self) -> list[str]: ...


@dataclass(frozen=True)
class Setup:
    """What all the checks of one command share."""

    options: Options = field(default_factory=Options)
    witnesses: bool = False
    timeout: float = TIMEOUT
    all_phases: bool = True
    debug: bool = False
    """Check in this process, with no time limit."""


class Change(NamedTuple):
    before: AnyProgram
    after: AnyProgram
    """The same object, if the pass changed nothing."""


class Subject(ABC):
    """It is made in the first process. `prepare`, `check` and `change` run in a worker, inside `with`."""

    described_by: ClassVar[Any]
    """The public class that describes it."""
    operators = Operators.ALL
    """Those that generated programs have, unless the user chooses."""
    batch_size = 1
    """How many tasks `prepare` would like at a time."""
    is_ours = False
    """Nothing of the user's is under test."""
    is_provable = False
    """Its `check` heeds a task's `proof`."""

    phase = ""
    """If it is a pass, the name of its phase."""
    pace: Pace | None = None
    """How the guided search spends its calls of `change`. Without one, all programs are fresh."""

    def __init__(self, under_test: Any, setup: Setup) -> None:
        self.under_test, self.setup = under_test, setup

    # What it is, to the command line, to a saved case and to another machine

    @classmethod
    def from_flags(cls, value: str, **extras: str) -> UnderTest:
        described: UnderTest = cls.described_by(value, **extras)
        return described

    @classmethod
    def claims(cls, under_test: object) -> bool:
        return isinstance(under_test, cls.described_by)

    def flags(self) -> list[str] | None:
        """`None` if no flag can name it."""
        return list(self.under_test.flags())

    @abstractmethod
    def needs(self, phase: str) -> str:
        """The `needs` line of a case that fails in this phase."""

    def as_recorded(self, needs: str) -> Self:
        """For a case with this `needs` line."""
        return self

    def with_setup(self, **changes: Any) -> Self:
        other = copy(self)
        other.setup = replace(self.setup, **changes)
        return other

    def packed(self) -> dict[str, Any]:
        """As plain data, for `unpack` on another machine."""
        return asdict(self.under_test)

    @classmethod
    def unpack(cls, fields: dict[str, Any]) -> Any:
        return cls.described_by(**fields)

    def require_usable(self) -> None:  # noqa: B027
        """Raises `InputError` for what would otherwise look like a finding."""

    def refusal(self, language: Language) -> str | None:
        """Why it does not take programs in this language."""
        return (
            "a Bril program is checked with a Bril pass: give --bril" if language is Language.BRIL else None
        )

    # Its work

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:  # noqa: B027
        """Removes what the worker made."""

    def prepare(self, tasks: Sequence[Task]) -> None:  # noqa: B027
        """These come next. A task that was not announced must be checked all the same."""

    @abstractmethod
    def check(self, task: Task, goal: Goal | None = None) -> Result:
        """Before each step that could die or hang, it calls `progress.begin`."""

    def change(self, task: Task) -> Change | None:
        """What it makes of the program, with nothing run. `None` if it fails, or is no pass."""
        return None

    def watch(self, *, branches: bool) -> Watch | None:
        """Puts probes into the user's Python code, for as long as this worker lives."""
        return None

    def reduce(
        self,
        program: Source,
        stimulus: Stimulus,
        still_fails: Callable[[Source, Stimulus], bool],
        seconds: float,
        on_progress: Callable[[Source, Stimulus], None],
    ) -> tuple[Source, Stimulus]:
        return reduce(program, stimulus, still_fails, seconds=seconds, on_progress=on_progress)

    def as_given(self, task: Task) -> Task | None:
        """The task in the language that its tool is given, if it can check and reduce that too."""
        return None

    def debug(self, task: Task) -> None:  # noqa: B027
        """Runs the user's Python code on the task, here and unguarded, for a debugger."""
