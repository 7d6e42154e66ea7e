"""What the fast evaluators share: the record of a run, and the watch for a state that repeats.

Each evaluator gives the trace of its language's small-step system, several times as fast, by
updating one environment in place. Only the step at which a repeat is noticed may differ.
"""

from collections.abc import Sequence

from semantics.expressions import undefined
from semantics.traces import Budget, Event, Outcome, Stimulus, Trace
from semantics.values import Stuck


class Run:
    __slots__ = (
        "_calls_then",
        "_differed",
        "_environment",
        "_hidden",
        "_patience",
        "_replies",
        "due",
        "events",
        "fuel",
        "place",
        "room_for_calls",
    )

    def __init__(self, stimulus: Stimulus, budget: Budget) -> None:
        self.events: list[Event] = []
        self.fuel = budget.steps if budget.calls else 0
        self.room_for_calls = budget.calls
        self.place: object = None
        """Where the remembered state was. Ask `repeats` at a jump to there, or once `due` steps are made."""
        self.due = 0
        self._replies = stimulus.replies
        self._environment: dict[str, int] = {}
        self._hidden: list[object] = []
        self._differed = ""
        self._calls_then = 0
        self._patience = 1

    def call(self, name: str, args: tuple[int, ...]) -> int:
        reply = self._replies[len(self.events) % len(self._replies)]
        self.events.append(tuple.__new__(Event, (name, args, reply)))  # twice as fast as Event(...)
        self.room_for_calls -= 1
        return reply

    def repeats(
        self, place: object, steps: int, environment: dict[str, int], hidden: Sequence[object] = ()
    ) -> bool:
        """Is this the remembered state? `hidden` is what the state holds beside the environment."""
        if self._calls_then != len(self.events):
            self.place, self._patience = None, 1
        elif place is self.place and self._same(environment) and self._hidden == list(hidden):
            return True
        if steps >= self.due:
            self.place, self._calls_then = place, len(self.events)
            self._environment, self._hidden = environment.copy(), list(hidden)
            # Waiting in proportion to the copy keeps the watch linear in large programs.
            self._patience = max(2 * self._patience, len(environment) + len(hidden))
            self.due = steps + self._patience
        return False

    def _same(self, environment: dict[str, int]) -> bool:
        earlier = self._environment
        # The variable that differed last time, a loop's counter as a rule, usually does so again.
        if earlier.get(self._differed) != environment.get(self._differed):
            return False
        for name, value in environment.items():
            if earlier.get(name) != value:
                self._differed = name
                return False
        return len(earlier) == len(environment)

    def end(self, outcome: Outcome, steps: int, value: int | None = None) -> Trace:
        return Trace(tuple(self.events), outcome, value, steps)

    def stuck(self, steps: int, cause: Stuck | KeyError) -> Trace:
        reason = undefined(cause.args[0]) if isinstance(cause, KeyError) else cause
        return Trace(tuple(self.events), Outcome.STUCK, None, steps, str(reason))
