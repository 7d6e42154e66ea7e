"""Holds programs against what a C compiler makes of them, many at a time.

A program has a version in each style of arithmetic that its runs allow. In a batch, a hash picks the
versions that cover its runs. Alone, as in reduction and replay, all are tried, so whichever version
failed is tried again. A failure counts once that version has been compiled in a file of its own.
"""

from collections.abc import Iterable, Sequence
from typing import NamedTuple
from zlib import crc32

from compiler.c.arithmetic import Arithmetic, boldest_for
from compiler.c.emit import function_c, signatures_of
from generators.trees.watching import expressions_of, visits
from oracles.outside.c_compiler import BuildFailed, compile_c
from oracles.outside.machines.machine import Machine, Mismatch, Routine
from oracles.running import Runner
from semantics.abi import DEFAULT_ENTRY
from semantics.languages import Source
from semantics.machine_code import MachineCode
from semantics.traces import Stimulus, Trace

Runs = Sequence[tuple[Stimulus, Trace]]
"""Of the source, all of which return."""

_SECONDS_PER_CHARACTER, _IN_A_HURRY = 1e-3, 2e-5
"""For compiling. GCC takes 1e-5, and whatever runs out of time in a hurry is tried again."""


class Version(NamedTuple):
    program: Source
    arithmetic: Arithmetic
    runs: Runs


class Miss(NamedTuple):
    version: Version
    cause: Mismatch | BuildFailed
    file: str
    """The C that was compiled."""
    entry: str

    @property
    def is_in_company(self) -> bool:
        return self.entry != DEFAULT_ENTRY

    @property
    def is_at_a_limit(self) -> bool:
        return self.cause.timed_out if isinstance(self.cause, Mismatch) else bool(self.cause.exceeded)


class CChecker:
    def __init__(self, command: str, machine: Machine) -> None:
        self._command, self._machine = command, machine

    def screen(self, batch: Sequence[tuple[Source, Runs]], timeout: float) -> list[Miss | None]:
        """For each program, a suspicion to `confirm`."""
        chosen = [_some_versions(program, runs) for program, runs in batch]
        misses = iter(self._try([version for versions in chosen for version in versions], timeout, False))
        return [next(filter(None, [next(misses) for _ in versions]), None) for versions in chosen]

    def check(self, program: Source, runs: Runs, timeout: float, patient: bool) -> Miss | None:
        """Tries every version, and gives the plainest that fails alone."""
        versions = list({self._function(each)[0]: each for each in _all_versions(program, runs)}.values())
        for suspicion in filter(None, self._try(versions, timeout, False)):
            settled = not suspicion.is_in_company and not patient
            if miss := suspicion if settled else self._try([suspicion.version], timeout, patient)[0]:
                return miss
        return None

    def confirm(self, suspicion: Miss, runs: Runs, timeout: float) -> Miss | None:
        """The failure alone, or else in its batch, unless the batch only went past a limit."""
        if suspicion.is_at_a_limit:
            return self.check(suspicion.version.program, runs, timeout, True)
        alone = self._try([suspicion.version], timeout, True)[0]
        return alone or (suspicion if suspicion.is_in_company else None)

    def machine_code(self, version: Version, timeout: float) -> MachineCode | None:
        try:
            code = compile_c(self._command, self._function(version)[0], timeout)
        except BuildFailed:
            return None
        return MachineCode(code, inputs=version.program.inputs)

    def files_for_report(self, miss: Miss) -> dict[str, str]:
        """By suffix."""
        text, routine = self._function(miss.version)
        if isinstance(miss.cause, Mismatch):
            routine = routine._replace(runs=[(miss.cause.stimulus, miss.cause.expected)])
        files = {".c": text, ".driver.c": self._machine.driver_for_report(routine)}
        if miss.is_in_company:
            files[".batch.c"] = f"/* The function at fault is {miss.entry}. */\n{miss.file}"
        return files

    def _function(self, version: Version, entry: str = DEFAULT_ENTRY) -> tuple[str, Routine]:
        program, arithmetic, runs = version
        externs = self._machine.name_externs(signatures_of(program))
        return function_c(program, entry, externs, arithmetic), Routine(entry, Runner(program), externs, runs)

    def _try(self, versions: Sequence[Version], timeout: float, patient: bool) -> list[Miss | None]:
        """Compiles them as one file. If that cannot be built, halves it to find those at fault."""
        if not versions:
            return []
        entries = (
            [f"{DEFAULT_ENTRY}_{at}" for at in range(len(versions))] if versions[1:] else [DEFAULT_ENTRY]
        )
        texts, routines = zip(*map(self._function, versions, entries), strict=True)
        file = "\n".join(texts)
        causes: Iterable[Mismatch | BuildFailed | None]
        try:
            rate = _SECONDS_PER_CHARACTER if patient else _IN_A_HURRY
            code = compile_c(self._command, file, timeout + rate * len(file))
            causes = self._machine.run(code, routines, patient)
        except BuildFailed as failure:
            # Halving would wait for a hang again and again, so then each is left to be tried alone.
            if versions[1:] and not failure.exceeded:
                half = len(versions) // 2
                misses = self._try(versions[:half], timeout, patient)
                misses += self._try(versions[half:], timeout, patient)
                if not any(miss and isinstance(miss.cause, BuildFailed) for miss in misses):
                    misses[half] = misses[half] or Miss(versions[half], failure, file, entries[half])
                return misses
            causes = [failure] * len(versions)
        return [
            None if cause is None else Miss(version, cause, file, entry)
            for version, cause, entry in zip(versions, causes, entries, strict=True)
        ]


def _boldest(program: Source, runs: Runs) -> list[Arithmetic]:
    return [
        boldest_for(
            (expressions_of(visit.statement), visit.environment)
            for visit in visits(program, stimulus, trace.steps)
        )
        for stimulus, trace in runs
    ]


def _all_versions(program: Source, runs: Runs) -> list[Version]:
    """From the boldest to the one that wraps. Of two with the same text, the later has more runs."""
    boldest = _boldest(program, runs)
    versions = [
        Version(program, style, [run for run, most in zip(runs, boldest, strict=True) if style <= most])
        for style in reversed(Arithmetic)
    ]
    return [version for version in versions if version.runs]


def _some_versions(program: Source, runs: Runs) -> list[Version]:
    """A third of programs wrap, and the rest are as signed as all their runs allow.

    Few have no overflow in any run. So half of the rest also get a signed version for the runs that suit it.
    """
    lot = crc32(repr((program.size, [stimulus for stimulus, _ in runs])).encode()) % 3
    if lot == 0:
        return [Version(program, Arithmetic.WRAPPING, runs)]
    versions = _all_versions(program, runs)
    covering = next(version for version in versions if len(version.runs) == len(runs))
    signed = versions[0]
    also = lot == 1 and signed is not covering and signed.arithmetic is Arithmetic.SIGNED
    return [signed, covering] if also else [covering]
