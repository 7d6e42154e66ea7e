"""What a campaign's worker does: it generates programs and checks them. They stay trees all the while."""

import hashlib
from collections.abc import Collection, Iterable
from typing import NamedTuple

from cotrace.campaign.plan import Plan
from cotrace.subjects.task import Result, Task
from cotrace.workers import progress
from cotrace.workers.child import Channel
from cotrace.workers.worker import collect_garbage

_LEAST_SECONDS_TO_GENERATE = 2.0


class Checked(NamedTuple):
    """What the worker says of each program. After a failure it waits for an answer."""

    number: int
    facts: dict[str, object]
    result: Result
    task: Task | None
    """Only for a failure."""


class Held(NamedTuple):
    """What the worker is at, should it be lost."""

    number: int
    task: Task | None = None
    """`None` while the program is being generated."""


def facts_of(task: Task, features: Collection[str] = ()) -> dict[str, object]:
    return {
        "digest": hashlib.blake2b(task.text.encode(), digest_size=16).digest(),
        "language": str(task.language),
        "statements": task.program.size,
        "features": list(features),
    }


class Work:
    def __init__(self, plan: Plan, channel: Channel, skipped: Collection[int]) -> None:
        """`skipped` are the programs whose generation has cost a worker before."""
        self._plan, self._subject, self._channel, self._skipped = plan, plan.subject, channel, skipped

    def run(self, episodes: Iterable[range]) -> None:
        with self._subject:
            for episode in episodes:
                self._check_fresh_programs(episode)
        self._channel.send(None)

    def _check_fresh_programs(self, episode: range) -> None:
        numbers, size = (
            [number for number in episode if number not in self._skipped],
            self._subject.batch_size,
        )
        for start in range(0, len(numbers), size):
            batch = [(number, *self._generate(number)) for number in numbers[start : start + size]]
            progress.hold(Held(numbers[start]))
            self._subject.prepare([task for _, task, _ in batch])
            for number, task, features in batch:
                self.check(number, task, features)

    def _generate(self, number: int) -> tuple[Task, Collection[str]]:
        progress.hold(Held(number))
        progress.begin(
            "the generator", max(self._subject.setup.timeout, _LEAST_SECONDS_TO_GENERATE), ours=True
        )
        case = self._plan.draw(number)
        return self._plan.task(number, case), case.features

    def check(self, number: int, task: Task, features: Collection[str]) -> Result:
        collect_garbage()
        progress.hold(Held(number, task))
        result = self._subject.check(task)
        progress.begin("", ours=True)
        self._channel.send(
            Checked(number, facts_of(task, features), result, task if result.failure else None)
        )
        if result.failure:
            self._channel.recv()  # meanwhile the core is for its reduction
        return result
