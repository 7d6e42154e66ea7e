"""One worker's share of a campaign. It sends and receives plain data, so it can be on another machine."""

import hashlib
import math
import time
from collections.abc import Callable, Iterable
from contextlib import suppress
from typing import Any

from cotrace.campaign.plan import Generated, Plan
from cotrace.examining.examiner import Examiner
from cotrace.examining.findings import describe, minimize
from cotrace.results import cause_of
from semantics.limits import deep_recursion
from semantics.text.errors import InputError

Message = dict[str, Any]


class _Superseded(Exception):
    """Another shard has an earlier program that makes this one's reduction pointless."""


class Shard:
    def __init__(
        self, plan: Plan, send: Callable[[Message], None], receive: Callable[[], Iterable[Message]]
    ) -> None:
        """`receive` gives the controller's waiting messages and does not block."""
        self._plan, self._send, self._receive = plan, send, receive
        self._last = math.inf
        self._earliest: dict[str, int] = {}
        """For each cause, the lowest number of a program known to show it. Only that one is reduced."""

    def run(self, shard: int, shards: int, start: int = 0) -> None:
        deadline = time.monotonic() + (math.inf if self._plan.seconds is None else self._plan.seconds)
        try:
            with deep_recursion(), Examiner(self._plan.setup) as examiner:
                self._check_all(examiner, self._plan.batches(shard, shards, start), deadline)
        except InputError as error:
            self._send({"type": "error", "message": str(error)})
        self._send({"type": "done"})

    def _check_all(self, examiner: Examiner, batches: Iterable[list[Generated]], deadline: float) -> None:
        for batch in batches:
            examiner.prepare([each.trial for each in batch])
            for each in batch:
                self._check(examiner, each)
                self._listen()
                if each.number >= self._last or time.monotonic() >= deadline:
                    return

    def _listen(self) -> None:
        for message in self._receive():
            number, cause = int(message["number"]), message["cause"]
            self._earliest[cause] = min(number, self._earliest.get(cause, number))
            if message["last"]:
                self._last = min(self._last, number)

    def _check(self, examiner: Examiner, generated: Generated) -> None:
        number, trial, features = generated
        examination = examiner.examine(trial)
        failure = examination.failure
        cause = cause_of(failure.phase, failure.kind) if failure else ""
        self._send(
            {
                "type": "checked",
                "number": number,
                "digest": hashlib.blake2b(trial.text.encode(), digest_size=16).digest(),
                "language": str(trial.language),
                "statements": trial.statements,
                "conclusive": bool(failure) or not examination.doubts,
                "features": list(features),
                "changed": examination.changed,
                "cause": cause,
            }
        )
        if not failure or self._earliest.setdefault(cause, number) < number:
            return
        self._earliest[cause] = number
        # Unreduced at once, so that an interrupt loses nothing.
        self._send(
            {"type": "found", "number": number, "finding": vars(describe(examiner.setup, trial, examination))}
        )

        def checkpoint() -> None:
            self._listen()
            if self._earliest[cause] < number or self._last < number:
                raise _Superseded

        with suppress(_Superseded):
            seconds, keep_k = self._plan.reduce_seconds, not self._plan.vary_k
            finding = minimize(examiner, trial, examination, seconds, checkpoint, keep_k=keep_k)
            self._send({"type": "found", "number": number, "finding": vars(finding)})
