"""Starts the shards, gathers their reports, and saves each finding as soon as it is known."""

import signal
import threading
import time
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import dataclass, replace
from multiprocessing.connection import wait

from cotrace.campaign.findings import Findings, Found
from cotrace.campaign.gateways import start_shard
from cotrace.campaign.plan import Plan
from cotrace.campaign.shard import Message
from cotrace.campaign.symptoms import Symptom
from cotrace.campaign.tally import Tally
from cotrace.checks.findings import reproduction
from cotrace.files import StrPath
from cotrace.results import Campaign
from cotrace.workers.child import Child
from oracles.outside.processes import describe_exit
from semantics.text.errors import InputError

_PROGRESS_SECONDS = 0.2
_RESTARTS = 3
"""How often in a row a shard may die without checking a program before it is given up."""


@dataclass
class _Share:
    shard: int
    gateway: str | None
    next_number: int = 0
    checked: int = 0
    deaths: int = 0


class Controller:
    def __init__(
        self,
        plan: Plan,
        gateways: Mapping[int, str | None],
        shards: int,
        out: StrPath | None,
        *,
        stop_at_first: bool,
    ) -> None:
        """It runs those of the shards that are in `gateways`, each behind its gateway or here."""
        self._plan, self._gateways, self._shards, self._out = plan, gateways, shards, out
        self._tally = Tally(plan.seed, plan.subject.phase)
        self._running: dict[Child, _Share] = {}
        self._started = time.monotonic()
        self._findings = Findings(only_the_first=stop_at_first)

    def run(self, on_progress: Callable[[Campaign], None] | None = None) -> Campaign:
        """Ctrl-C and SIGTERM end it in good order."""
        campaign, shown = self._tally.campaign, 0.0
        with _noting_interrupts(campaign):
            try:
                for shard, gateway in self._gateways.items():
                    self._start(_Share(shard, gateway))
                while self._running and not campaign.interrupted:
                    ready = wait([child.channel for child in self._running], _PROGRESS_SECONDS)
                    for child in [each for each in self._running if each.channel in ready]:
                        self._hear(child)
                    if on_progress and self._elapsed() - shown >= _PROGRESS_SECONDS:
                        shown = self._elapsed()
                        on_progress(self._so_far())
                for child in list(self._running):
                    while child in self._running and child.channel.poll():
                        self._hear(child)
                self._tally.explain_doubts()
                campaign._failures = self._findings.as_data()
                return self._so_far()
            finally:
                for child in self._running:
                    child.end()

    def _elapsed(self) -> float:
        return time.monotonic() - self._started

    def _so_far(self) -> Campaign:
        campaign = self._tally.campaign
        campaign.seconds, campaign.findings = self._elapsed(), self._findings.shown()
        return campaign

    def _start(self, share: _Share) -> None:
        plan = self._plan
        if plan.seconds is not None:
            plan = replace(plan, seconds=plan.seconds - self._elapsed())
        child = start_shard(plan, share.gateway, (share.shard, self._shards), share.next_number)
        self._running[child] = share
        for found in self._findings.found.values():
            self._tell(child, found)

    def _tell(self, child: Child, found: Found) -> None:
        last = self._findings.only_the_first
        with suppress(OSError):
            child.channel.send({"number": found.number, "symptom": tuple(found.symptom), "last": last})

    def _hear(self, child: Child) -> None:
        share = self._running[child]
        try:
            message: Message = child.channel.recv()
        except (EOFError, OSError):
            del self._running[child]
            self._replace(share, child.end())
            return
        match message["type"]:
            case "checked":
                self._tally.add(message)
                if message["symptom"]:
                    self._findings.counts[Symptom(*message["symptom"])] += 1
                share.next_number, share.checked, share.deaths = message["number"] + 1, share.checked + 1, 0
            case "found":
                self._keep(Found.from_data(message))
            case "note":
                self._tally.note(message["message"])
            case "error":
                self._tally.error(message["message"])
            case "refused":
                raise InputError(message["message"])
            case "done":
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
        if share.deaths <= _RESTARTS and not share.gateway:
            self._tally.note(f"{what}; another took over")
            self._start(share)
        else:
            self._tally.note(f"{what}; its share is unchecked")
            self._tally.campaign.unchecked += self._left_of(share)

    def _left_of(self, share: _Share) -> int:
        plan, estimates = self._plan, []
        if plan.programs is not None:
            estimates.append(sum(map(len, plan.episodes(share.shard, self._shards, share.next_number))))
        if plan.seconds is not None:
            rate = max(share.checked, 1) / self._elapsed()
            estimates.append(round(rate * max(plan.seconds - self._elapsed(), 0)))
        return min(estimates)

    def _keep(self, found: Found) -> None:
        found.finding.found_after_seconds = round(self._elapsed(), 3)
        self._findings.add(found)
        if self._out is not None:
            for problem in self._findings.save(
                self._out, lambda each: reproduction(each, self._plan.subject)
            ):
                self._tally.note(problem)
        for child in self._running:
            self._tell(child, found)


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
