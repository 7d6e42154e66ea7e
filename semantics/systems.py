"""Internally deterministic reduction systems (§3.11), and the one loop that runs any of them."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Generic, Protocol, TypeAlias, TypeVar

from rpds import HashTrieMap

from semantics.traces import Budget, Event, Outcome, Step, Stimulus, Trace
from semantics.values import Stuck

State = TypeVar("State")
Environment: TypeAlias = "HashTrieMap[str, int]"
"""Persistent, so that a closure or an earlier state can keep one without a copy."""


@dataclass(slots=True)
class Silent(Generic[State]):
    rule: str
    state: State


@dataclass(slots=True)
class External(Generic[State]):
    """A call. The next state depends on the reply, which comes from outside."""

    rule: str
    name: str
    args: tuple[int, ...]
    resume: Callable[[int], State]


@dataclass(slots=True)
class Final:
    rule: str
    value: int


Transition: TypeAlias = Silent[State] | External[State] | Final


class System(Protocol[State]):
    """A program with its language's rules. States are immutable and compare with `==`."""

    def start(self, inputs: Mapping[str, int]) -> State: ...

    def step(self, state: State) -> Transition[State]:
        """Raises `Stuck` if no rule applies."""

    def describe(self, state: State) -> str:
        """The statement that `state` is about to run."""


def run_system(
    system: System[State], stimulus: Stimulus, budget: Budget, observe: Callable[[Step], None] | None = None
) -> Trace:
    """Step until the run ends. Repeats are found by Brent's method, which keeps one earlier state."""
    state = earlier = system.start(stimulus.inputs)
    events: list[Event] = []
    steps, earlier_at, patience = 0, 0, 1
    while steps < budget.steps and len(events) < budget.calls:
        try:
            transition = system.step(state)
        except Stuck as stuck:
            return Trace(tuple(events), Outcome.STUCK, None, steps, str(stuck))
        steps += 1
        if observe:
            observe(Step(transition.rule, system.describe(state)))
        match transition:
            case Final(_, value):
                return Trace(tuple(events), Outcome.RESULT, value, steps)
            case External(_, name, args, resume):
                events.append(Event(name, args, stimulus.reply(len(events))))
                state = earlier = resume(events[-1].result)
                earlier_at, patience = steps, 1
            case Silent(_, state):
                if state == earlier:
                    return Trace(tuple(events), Outcome.DIVERGES, None, steps)
                if steps - earlier_at >= patience:
                    earlier, earlier_at, patience = state, steps, 2 * patience
    return Trace(tuple(events), Outcome.OUT_OF_FUEL, None, steps)
