"""What a campaign's worker does: it generates programs and checks them. They stay trees all the while."""

import hashlib
from collections.abc import Collection, Iterable
from typing import NamedTuple

from cotrace.campaign.guide import Guide
from cotrace.campaign.held import Held, begin_our_own
from cotrace.campaign.plan import Plan
from cotrace.subjects.task import Result, Task
from cotrace.workers import progress
from cotrace.workers.child import Channel
from cotrace.workers.worker import collect_garbage
from generators.search.episode import Pace
from generators.search.watching.watch import Watch


class Checked(NamedTuple):
    """What the worker says of each program. After a failure it waits for an answer."""

    number: int
    facts: dict[str, object]
    result: Result
    task: Task | None
    """Only for a failure."""


def facts_of(plan: Plan, number: int, task: Task, features: Collection[str] = ()) -> dict[str, object]:
    # Two episodes may well come to one small program, each with its own stimuli.
    identity = str(number) if plan.pace else task.text
    return {
        "digest": hashlib.blake2b(identity.encode(), digest_size=16).digest(),
        "language": str(task.language),
        "statements": task.program.size,
        "features": list(features),
    }


class Work:
    def __init__(self, plan: Plan, channel: Channel, skipped: Collection[int]) -> None:
        """`skipped` are the programs whose generation has cost a worker before."""
        self._plan, self._subject, self._channel, self._skipped = plan, plan.subject, channel, skipped
        self._watch: Watch | None = None
        self._unreached = -1
        """How many of the pass's lines had not run when that was last reported."""

    def run(self, episodes: Iterable[range]) -> None:
        pace = self._plan.pace
        with self._subject:
            self._watch = self._subject.watch(branches=bool(pace))
            for episode in episodes:
                self._search(episode, pace) if pace else self._check_fresh_programs(episode)
        self._channel.send(None)

    def _search(self, episode: range, pace: Pace) -> None:
        guide = Guide(self._plan, pace, self._watch, episode.start)
        for number in episode:
            if number not in self._skipped:
                task, case = guide.program(number)
                self._check(number, task, case.features)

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
                self._check(number, task, features)

    def _generate(self, number: int) -> tuple[Task, Collection[str]]:
        begin_our_own(number, "the generator", self._subject.setup.timeout)
        case = self._plan.draw(number)
        return self._plan.task(number, case), case.features

    def _check(self, number: int, task: Task, features: Collection[str]) -> None:
        collect_garbage()
        progress.hold(Held(number, task))
        result = self._subject.check(task)
        progress.begin("", ours=True)
        facts = facts_of(self._plan, number, task, features)
        if watch := self._watch:
            watch.take()
            if watch.unreached_count != self._unreached:
                facts["unreached"], self._unreached = watch.unreached(), watch.unreached_count
        self._channel.send(Checked(number, facts, result, task if result.failure else None))
        if result.failure:
            self._channel.recv()  # meanwhile the core is for its reduction
