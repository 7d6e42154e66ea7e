"""Reduces a failed task in a worker, to the smallest that fails in the same phase and way."""

import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace

from cotrace.checks.fresh import check_afresh
from cotrace.subjects.subject import Subject
from cotrace.subjects.task import Goal, Result, Task
from cotrace.workers import progress
from cotrace.workers.child import Channel
from cotrace.workers.worker import Lost, Worker, collect_garbage
from oracles.failures import Kind
from oracles.running import fuel_for_reducing
from semantics.languages import Source, language_of, run_fast
from semantics.traces import Budget, Stimulus

_LOW_BOUNDS = (2, 3, 4)
_SHARE_FOR_A_TRANSLATION = 0.25
_FIRST_PATIENCE, _LEAST_PATIENCE = 1.0, 0.25


@dataclass
class Reduction:
    subject: Subject
    seconds: float
    keep_language: bool = False
    keep_k: bool = True
    meanwhile: Callable[[], None] = lambda: None
    """Called now and then while the worker is busy. It may raise to give the reduction up."""

    def run(self, task: Task, result: Result) -> tuple[Task, Result]:
        """Ctrl-C only cuts the search short. What it returns has failed in a fresh worker."""
        task, result = self._reduce(task, result)
        given = self.subject.as_given(task) if self.seconds and self._deadline else None
        if given is None or not result.failure:
            return task, result
        # A translation adds code of its own, which can go from what is shown and saved beside the case.
        stimulus = result.failure.stimulus
        if not self._goal.is_met_by(again := check_afresh(self.subject, given)):
            return task, result
        seconds = max(self._deadline - time.monotonic(), self.seconds * _SHARE_FOR_A_TRANSLATION)
        _, shown = replace(self, seconds=seconds)._reduce(given, again)
        assert shown.failure
        shown.failure = replace(shown.failure, stimulus=stimulus)
        shown.attachments = {given.language.suffix: shown.stages[0][2]}
        return task, shown

    def _reduce(self, task: Task, result: Result) -> tuple[Task, Result]:
        failure = result.failure
        assert failure
        self._goal = Goal(failure.phase, failure.kind, failure.place)
        self._deadline = time.monotonic() + self.seconds
        start = self._best = task.with_case(task.program, failure.stimulus)
        # One worker checks all candidates, unless they kill it, or leave something behind in it.
        for alone in (True,) if result.died or failure.kind is Kind.HANG else (False, True):
            if time.monotonic() >= self._deadline:
                break
            try:
                self._follow(alone)
            except KeyboardInterrupt:
                self._deadline = 0
            except Lost:
                if not alone and time.monotonic() < self._deadline:
                    continue
            if self._goal.is_met_by(confirmed := check_afresh(self.subject, self._best)):
                return self._best, confirmed
            self._best = start
        return task, result

    def _follow(self, alone: bool) -> None:
        with Worker(lambda channel: self._search(channel, alone)) as worker:
            while best := worker.receive(self.meanwhile):
                self._best = best
                self.meanwhile()

    def _search(self, channel: Channel, alone: bool) -> None:
        subject, task = self.subject, self._best
        (stimulus,) = task.stimuli
        fuel = fuel_for_reducing(run_fast(task.program, stimulus, Budget(task.fuel)).steps, task.fuel)
        slowest: float | None = None

        def fails(candidate: Task) -> bool:
            nonlocal slowest
            collect_garbage()
            if not alone:
                met = self._goal.is_met_by(subject.check(candidate, self._goal))
                progress.begin("", ours=True)
                return met
            patience = _FIRST_PATIENCE if slowest is None else max(_LEAST_PATIENCE, 5 * slowest)
            goal = self._goal._replace(patience=min(patience, subject.setup.timeout))
            started, result = time.monotonic(), check_afresh(subject, candidate, goal)
            if not result.failure:
                slowest = max(slowest or 0, time.monotonic() - started)
            return goal.is_met_by(result)

        def still_fails(program: Source, stimulus: Stimulus) -> bool:
            language = language_of(program)
            if (self.keep_language and language is not task.language) or subject.refusal(language):
                return False
            return fails(replace(task.with_case(program, stimulus), fuel=fuel))

        def report(program: Source, stimulus: Stimulus) -> None:
            channel.send(task.with_case(program, stimulus))

        with subject, suppress(KeyboardInterrupt):
            # What needs register pressure needs fewer statements with fewer registers.
            for k in () if self.keep_k or self._goal.kind is Kind.HANG else _LOW_BOUNDS:
                if k < task.k and fails(lower := replace(task, k=k)):
                    task = lower
                    break
            seconds = self._deadline - time.monotonic()
            report(*subject.reduce(task.program, stimulus, still_fails, seconds, report))
        channel.send(None)
