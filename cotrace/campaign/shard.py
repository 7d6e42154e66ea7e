"""One share of a campaign. It keeps a worker at it, and has each new kind of failure confirmed and reduced.

It runs no code of the subject's itself, so every worker that it forks is fresh. It sends and receives plain
data, so it can be on another machine.
"""

import math
import time
from collections import Counter
from collections.abc import Callable, Iterable
from contextlib import suppress
from typing import Any

from cotrace.campaign.findings import Found
from cotrace.campaign.held import Held
from cotrace.campaign.plan import Plan
from cotrace.campaign.symptoms import Symptom
from cotrace.campaign.work import Checked, Work, facts_of
from cotrace.checks.findings import describe, subject_flags
from cotrace.checks.fresh import check_afresh, may_be_chance, result_of_loss
from cotrace.checks.reduction import Reduction
from cotrace.shell import command_line
from cotrace.subjects.task import Result, Task
from cotrace.workers.worker import Lost, Worker
from semantics.limits import deep_recursion
from semantics.text.errors import InputError

Message = dict[str, Any]

_ATTEMPTS_TO_GENERATE = 2
_WORTH_WAITING_FOR = 64
_ONLY_IN_COMPANY = (
    "It fails only after other programs, or not every time: checked on its own in a fresh process, this"
    " program does not fail. So it is not reduced, and as a case it would not replay."
)


class _Superseded(Exception):
    """Another shard has an earlier program that makes this one's reduction pointless."""


class Shard:
    def __init__(
        self,
        plan: Plan,
        share: tuple[int, int],
        send: Callable[[Message], None],
        receive: Callable[[], Iterable[Message]],
    ) -> None:
        """`receive` gives the controller's waiting messages and does not block."""
        self._plan, self._subject, self._share, self._send, self._receive = (
            plan,
            plan.subject,
            share,
            send,
            receive,
        )
        self._deadline = time.monotonic() + (math.inf if plan.seconds is None else plan.seconds)
        self._last = math.inf
        self._earliest: dict[Symptom, int] = {}
        """For each symptom, the lowest number of a program known to show it."""
        self._losses: Counter[int] = Counter()
        """For each program, how many workers were lost while they generated it."""

    def run(self, start: int = 0) -> None:
        try:
            with deep_recursion():
                going_on: int | None = start
                while going_on is not None:
                    going_on = self._follow_worker(going_on)
        except InputError as error:
            self._send({"type": "refused", "message": str(error)})
        self._send({"type": "done"})

    def _worker(self, start: int) -> Worker:
        skipped = {number for number, losses in self._losses.items() if losses >= _ATTEMPTS_TO_GENERATE}
        episodes = self._plan.episodes(*self._share, start)
        return Worker(lambda channel: Work(self._plan, channel, skipped).run(episodes))

    def _follow_worker(self, start: int) -> int | None:
        """Returns the number at which a fresh worker must go on, unless the shard is done."""
        following = start
        with self._worker(start) as worker:
            while not self._is_over(following):
                try:
                    checked: Checked | None = worker.receive()
                except Lost as lost:
                    if not (checked := self._checked_by_loss(lost)):
                        return None if lost.held is None else following
                if checked is None:
                    break
                following = checked.number + 1
                if not self._settle(checked, start) or checked.result.died:
                    return following
                if checked.result.failure:
                    worker.send("go on")
        return None

    def _is_over(self, following: int) -> bool:
        self._listen()
        # Only a campaign of so many programs must wait for the end of a long episode.
        far = self._plan.programs is None and following + _WORTH_WAITING_FOR < self._last < math.inf
        return far or following > self._last or time.monotonic() >= self._deadline

    def _listen(self) -> None:
        for message in self._receive():
            number, symptom = int(message["number"]), Symptom(*message["symptom"])
            self._earliest[symptom] = min(number, self._earliest.get(symptom, number))
            if message["last"]:
                self._last = min(self._last, number)

    def _is_covered(self, number: int, symptom: Symptom) -> bool:
        return any(first < number and known.covers(symptom) for known, first in self._earliest.items())

    def _checked_by_loss(self, lost: Lost) -> Checked | None:
        held: Held | None = lost.held
        if held is None:
            raise InputError(f"a worker {lost} before it had checked anything")
        if held.task:
            facts = facts_of(self._plan, held.number, held.task)
            return Checked(held.number, facts, result_of_loss(lost, held.task), held.task)
        self._losses[held.number] += 1
        if self._losses[held.number] == _ATTEMPTS_TO_GENERATE:
            problem = f"program {held.number} is left out, because {lost.step.name or 'a worker'} {lost}"
            self._send({"type": "note", "message": problem})
        return None

    def _settle(self, checked: Checked, start: int) -> bool:
        """Reports a program. Returns whether the worker that checked it can still be trusted."""
        number, facts, result, task = checked
        is_new = bool(result.failure) and not self._is_covered(number, Symptom.of(result))
        replays = trusted = True
        if task and (is_new or (result.died and not result.failure)):
            again = check_afresh(self._subject, task)
            replays = bool(again.failure)
            if replays or not self._fails_in_company(checked, start):
                trusted = replays
                if not replays and not again.died:
                    self._report_mishap(checked)
                result = again
        symptom = Symptom.of(result) if result.failure else None
        self._send(
            {
                "type": "checked",
                "number": number,
                "conclusive": bool(result.failure) or not result.doubts,
                "doubt": next(iter(result.doubts.values()), ""),
                "changed": result.changed,
                "errors": result.errors,
                "symptom": symptom and tuple(symptom),
                **facts,
            }
        )
        if task and symptom and not self._is_covered(number, symptom):
            self._earliest[symptom] = number
            if replays:
                self._reduce(number, symptom, task, result)
            else:
                self._report_company(number, symptom, task, result)
        return trusted

    def _fails_in_company(self, checked: Checked, start: int) -> bool:
        """A wrong output is evidence by itself. A crash or a hang must come again after the same programs."""
        if not checked.result.failure or not self._subject.needs(checked.result.failure.phase):
            return False
        if not may_be_chance(checked.result):
            return True
        with self._worker(start) as worker:
            try:
                while (again := worker.receive()) and again.number < checked.number:
                    if again.result.failure:
                        worker.send("go on")
            except Lost as lost:
                return bool(lost.held and lost.held.number == checked.number)
        return bool(again and again.result.failure)

    def _report_mishap(self, checked: Checked) -> None:
        failure = checked.result.failure
        what = f"{failure.phase}: {failure.message.splitlines()[0]}" if failure else checked.result.doubts[0]
        message = f"program {checked.number} passed in a fresh process, after this happened once: {what}"
        self._send({"type": "note" if may_be_chance(checked.result) else "error", "message": message})

    def _report(self, found: Found) -> None:
        self._send({"type": "found", **found.as_data()})

    def _report_company(self, number: int, symptom: Symptom, task: Task, result: Result) -> None:
        finding = describe(self._subject, task, result)
        finding.message += "\n" + _ONLY_IN_COMPANY
        if (flags := subject_flags(self._subject, finding.phase)) is not None:
            batch = self._subject.batch_size
            extent = ["--programs", str((number // batch + 1) * batch), "-n", str(self._share[1])]
            finding.reproduce = command_line(["cotrace", "fuzz", *self._plan.flags(), *extent, *flags])
        self._report(Found(number, symptom, None, finding, replays=False))

    def _reduce(self, number: int, symptom: Symptom, task: Task, result: Result) -> None:
        # Unreduced at once, so that an interrupt loses nothing.
        self._report(Found(number, symptom, None, describe(self._subject, task, result)))

        def meanwhile() -> None:
            self._listen()
            if self._last < number or self._is_covered(number, symptom):
                raise _Superseded

        plan = self._plan
        with suppress(_Superseded):
            reduction = Reduction(
                self._subject, plan.reduce_seconds, keep_k=not plan.vary_k, meanwhile=meanwhile
            )
            reduced, result = reduction.run(task, result)
            if reduced is not task:
                self._report(
                    Found(number, symptom, Symptom.of(result), describe(self._subject, reduced, result))
                )
