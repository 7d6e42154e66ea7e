"""Checks a task in a fresh worker, and decides who is to blame if that worker is lost."""

import resource
import signal

from cotrace.subjects.subject import Subject
from cotrace.subjects.task import Goal, Result, Task
from cotrace.workers.worker import Lost, in_worker
from oracles.failures import SOURCE, Failure, Kind


def check_afresh(subject: Subject, task: Task, goal: Goal | None = None) -> Result:
    def check() -> Result:
        with subject:
            return subject.check(task, goal)

    try:
        return check() if subject.setup.debug else in_worker(check)
    except Lost as lost:
        return result_of_loss(lost, task)


def check_confirmed(subject: Subject, task: Task) -> Result:
    """A crash or a hang may be the machine's doing, so it counts only if it happens again."""
    result = check_afresh(subject, task)
    return check_afresh(subject, task) if may_be_chance(result) and not subject.setup.debug else result


def may_be_chance(result: Result) -> bool:
    return result.died or bool(result.failure and result.failure.kind in (Kind.CRASH, Kind.HANG))


def result_of_loss(lost: Lost, task: Task) -> Result:
    step = lost.step
    if excuse := _excuse(lost):
        result = Result.inconclusive(task, f"{step.name or 'the check'}: {excuse}")
    else:
        kind, who = (
            Kind.HANG if lost.hung else Kind.CRASH,
            "the worker" if step.ours else f"the {_noun(step.name)}",
        )
        failure = Failure(
            step.name, kind, f"{who} {lost}", task.stimuli[0], place="" if lost.hung else str(lost)
        )
        result = Result(failure, stages=[[SOURCE, str(task.language), task.text]])
    result.died = True
    return result


def _noun(phase: str) -> str:
    return "pass" if phase == "custom" else "phase"


def _excuse(lost: Lost) -> str | None:
    """Why this loss says nothing about the phase."""
    if lost.out_of_memory:
        return "out of memory"
    if not lost.step.name or (lost.hung and lost.step.ours):
        return f"cotrace's own checker {lost}"
    if lost.hung or lost.step.name == "custom":
        return None
    if lost.status == -signal.SIGKILL:
        return "the worker was killed, as happens when the machine is out of memory"
    limits = [resource.getrlimit(each)[0] for each in (resource.RLIMIT_AS, resource.RLIMIT_DATA)]
    caps = [limit for limit in limits if limit != resource.RLIM_INFINITY]
    # The emulator and the assembler abort when they get no memory.
    if caps and lost.step.ours:
        return f"the worker {lost}, probably out of memory under the limit of {min(caps) >> 20:,} MiB"
    return None
