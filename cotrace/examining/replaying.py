"""Replays corpus cases."""

import os
from collections.abc import Iterable
from dataclasses import dataclass, replace
from pathlib import Path

from cotrace.corpus import Recorded
from cotrace.examining.bench import WITNESSES
from cotrace.examining.checks import check_program
from cotrace.examining.examiner import Examiner
from cotrace.examining.findings import reproduction
from cotrace.examining.trial import Setup
from cotrace.files import SOURCE_SUFFIXES, StrPath, display_name, read_program
from cotrace.results import Report
from cotrace.settings import CHECK_FUEL
from cotrace.subjects.c_compiler import CCompiler
from cotrace.subjects.user_pass import Pass
from oracles.relations import Verdict
from semantics.il.syntax import Semantics
from semantics.languages import Source
from semantics.stages import Options
from semantics.text.errors import InputError
from semantics.traces import Stimulus


@dataclass(frozen=True)
class Overrides:
    """What the caller chose. It counts for more than a case's header."""

    k: int | None = None
    spiller: str | None = None
    fuel: int | None = None
    semantics: Semantics | None = None

    def options(self, base: Options, recorded: Recorded) -> Options:
        spiller = self.spiller or recorded.spiller or base.spiller
        return replace(
            base, k=self.k or recorded.k or base.k, spiller=spiller, hints={**recorded.hints, **base.hints}
        )

    def fuel_for(self, recorded: Recorded) -> int:
        return next(fuel for fuel in (self.fuel, recorded.fuel, CHECK_FUEL) if fuel is not None)


NOTHING_RECORDED = Recorded(Stimulus())


def find_cases(paths: Iterable[StrPath]) -> list[str]:
    found = []
    for path in paths:
        if os.path.isdir(path):
            files = (file for file in Path(path).rglob("*") if file.suffix.lower() in SOURCE_SUFFIXES)
            found += sorted(
                str(file) for file in files if not file.name.startswith(".") and not file.is_dir()
            )
        else:
            found.append(os.fspath(path))
    return found


def read_case(path: StrPath, semantics: Semantics | None) -> tuple[Source, Recorded | None]:
    program, recorded = read_program(path, semantics, to_compile=True)
    assert isinstance(program, Source)
    return program, recorded


def placed_as_recorded(setup: Setup, recorded: Recorded) -> Setup:
    """A pass that was given no place goes where the case had it."""
    subject = setup.under_test
    if (
        isinstance(subject, Pass)
        and not subject.after
        and not subject.replace
        and recorded.needs.startswith("pass")
    ):
        _, how, phase = recorded.needs.split()
        placed = replace(subject, after=phase) if how == "after" else replace(subject, replace=phase)
        return replace(setup, under_test=placed)
    return setup


def unmet_need(setup: Setup, recorded: Recorded) -> str | None:
    if recorded.needs.startswith("pass") and not isinstance(setup.under_test, Pass):
        return f"it needs a pass ({recorded.needs.removeprefix('pass ')}): give --pass or --pass-command"
    if recorded.needs == "cc" and not isinstance(setup.under_test, CCompiler):
        return "it needs a C compiler: give --cc"
    if recorded.needs == WITNESSES and not setup.witnesses:
        return "it needs GNU as and QEMU: give --witnesses"
    return None


def replay_case(path: str, setup: Setup, overrides: Overrides) -> Report:
    """A plain program among the cases is checked on chosen inputs."""
    try:
        program, header = read_case(path, overrides.semantics)
    except InputError as error:
        return Report(Verdict.INCONCLUSIVE, errors=[str(error)])
    recorded = header or NOTHING_RECORDED
    if need := unmet_need(setup, recorded):
        return Report(Verdict.INCONCLUSIVE, notes=[f"not replayed: {need}"])
    options, fuel = overrides.options(setup.options, recorded), overrides.fuel_for(recorded)
    inputs, replies = (recorded.stimulus.inputs, recorded.stimulus.replies) if header else (None, None)
    try:
        setup = placed_as_recorded(setup, recorded)
        with Examiner(setup) as examiner:
            report = check_program(examiner, program, options, fuel, 0, inputs=inputs, replies=replies)
    except InputError as error:
        return Report(Verdict.INCONCLUSIVE, errors=[f"{display_name(path)}: {error}"])
    for finding in report.findings:
        finding.path = path
        finding.reproduce = reproduction(finding, setup)
    return report
