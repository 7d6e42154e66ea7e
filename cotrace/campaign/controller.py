"""Starts the shards, gathers their reports, and saves each finding as soon as it is known."""

import signal
import threading
import time
from collections import Counter
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import dataclass, replace
from multiprocessing.connection import wait

from cotrace.campaign.plan import Plan
from cotrace.campaign.shard import Message
from cotrace.campaign.tally import Tally
from cotrace.campaign.workers import start_shard
from cotrace.examining.findings import reproduction
from cotrace.examining.saving import save, withdraw
from cotrace.files import StrPath
from cotrace.isolation import Child, describe_exit
from cotrace.results import Campaign, Finding
from semantics.text.errors import InputError

_PROGRESS_SECONDS = 0.2
_RESTARTS = 3
"""How often in a row a shard may die without checking a program before it is given up."""


@dataclass
class _Share:
    shard: int
    gateway: str | None
    next_number: int = 0
    deaths: int = 0


@dataclass
class _Kept:
    number: int
    finding: Finding
    files: list[str]


class Controller:
    def __init__(self, plan: Plan, shards: int, out: StrPath | None, *, stop_at_first: bool) -> None:
        self._plan, self._shards, self._out, self._stop_at_first = plan, shards, out, stop_at_first
        self._tally = Tally(plan.seed)
        self._running: dict[Child, _Share] = {}
        self._kept: dict[str, _Kept] = {}
        self._counts: Counter[str] = Counter()
        self._started = time.monotonic()

    def run(
        self, gateways: Mapping[int, str | None], on_progress: Callable[[Campaign], None] | None
    ) -> Campaign:
        """Runs the given shards, each behind its gateway or here. Ctrl-C and SIGTERM end it in good order."""
        campaign, shown = self._tally.campaign, 0.0
        with _noting_interrupts(campaign):
            try:
                for shard, gateway in gateways.items():
                    self._start(_Share(shard, gateway))
                while self._running and not campaign.interrupted:
                    ready = wait([child.connection for child in self._running], _PROGRESS_SECONDS)
                    for child in [each for each in self._running if each.connection in ready]:
                        self._hear(child)
                    if on_progress and self._elapsed() - shown >= _PROGRESS_SECONDS:
                        shown = self._elapsed()
                        on_progress(self._so_far())
                for child in list(self._running):
                    self._hear_the_rest(child)
                return self._so_far()
            finally:
                for child in self._running:
                    child.end()

    def _elapsed(self) -> float:
        return time.monotonic() - self._started

    def _so_far(self) -> Campaign:
        campaign = self._tally.campaign
        campaign.seconds = self._elapsed()
        campaign.findings = [
            kept.finding for kept in sorted(self._kept.values(), key=lambda kept: kept.number)
        ]
        for finding in campaign.findings:
            finding.count = self._counts[finding.cause]
        return campaign

    def _start(self, share: _Share) -> None:
        plan = self._plan
        if plan.seconds is not None:
            plan = replace(plan, seconds=plan.seconds - self._elapsed())
        child = start_shard(plan, share.gateway, share.shard, self._shards, share.next_number)
        self._running[child] = share
        for kept in self._kept.values():
            self._tell(child, kept)

    def _tell(self, child: Child, kept: _Kept) -> None:
        with suppress(OSError):
            child.connection.send(
                {"number": kept.number, "cause": kept.finding.cause, "last": self._stop_at_first}
            )

    def _hear_the_rest(self, child: Child) -> None:
        while child in self._running and child.connection.poll():
            self._hear(child)

    def _hear(self, child: Child) -> None:
        share = self._running[child]
        try:
            message: Message = child.connection.recv()
        except (EOFError, OSError):
            del self._running[child]
            self._replace(share, child.end())
            return
        if message["type"] == "checked":
            self._tally.add(message)
            self._counts[message["cause"]] += 1
            share.next_number, share.deaths = message["number"] + 1, 0
        elif message["type"] == "found":
            self._keep(message["number"], Finding(**message["finding"]))
        elif message["type"] == "error":
            raise InputError(message["message"])
        else:
            del self._running[child]
            child.end()

    def _replace(self, share: _Share, status: int) -> None:
        """Programs are checked in a process below the shard, so a shard's own death is no program's fault."""
        if self._tally.campaign.interrupted:
            return
        share.deaths += 1
        what = (
            f"the worker {share.gateway} was lost" if share.gateway else f"a worker {describe_exit(status)}"
        )
        again = share.deaths <= _RESTARTS and not share.gateway
        self._tally.campaign.notes.append(
            what + ("; another took over" if again else "; its share is unchecked")
        )
        if again:
            self._start(share)

    def _keep(self, number: int, finding: Finding) -> None:
        """The lowest number wins, so the findings do not depend on which worker was faster."""
        rivals = [each for cause, each in self._kept.items() if self._stop_at_first or cause == finding.cause]
        if any(rival.number < number for rival in rivals):
            return
        times = [
            rival.finding.found_after_seconds or 0 for rival in rivals if rival.finding.cause == finding.cause
        ]
        finding.found_after_seconds = min(times, default=round(self._elapsed(), 3))
        kept = _Kept(number, finding, [])
        try:
            if self._out is not None:
                kept.files = save(finding, self._out)
                finding.reproduce = reproduction(finding, self._plan.setup)
        except InputError as error:
            self._tally.campaign.notes.append(f"a finding is not saved: {error}")
        for rival in rivals:
            del self._kept[rival.finding.cause]
            if finding.path in (None, rival.finding.path):
                kept.files += rival.files
            else:
                withdraw(rival.files)
        self._kept[finding.cause] = kept
        for child in self._running:
            self._tell(child, kept)


@contextmanager
def _noting_interrupts(campaign: Campaign) -> Iterator[None]:
    def note(*_: object) -> None:
        campaign.interrupted = True

    numbers = (signal.SIGINT, signal.SIGTERM) if threading.current_thread() is threading.main_thread() else ()
    before = {number: signal.signal(number, note) for number in numbers}
    try:
        yield
    finally:
        for number, handler in before.items():
            signal.signal(number, handler)
