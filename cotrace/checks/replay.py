"""`replay`: saved cases, checked as their headers say."""

import os
from collections.abc import Iterable
from dataclasses import dataclass, replace
from os import PathLike
from pathlib import Path

from cotrace.checks.check import check_program
from cotrace.checks.findings import reproduction
from cotrace.corpus import Recorded
from cotrace.files import BRIL_SUFFIXES, SOURCE_SUFFIXES, StrPath, display_name, read_program
from cotrace.keywords import with_flag_keywords
from cotrace.programs import checkable, checked_semantics
from cotrace.results import Report, combined
from cotrace.settings import CHECK_FUEL, DEFAULT_CORPUS, TIMEOUT
from cotrace.subjects.subject import Setup, Subject, UnderTest
from cotrace.subjects.table import subject_for, unmet_need
from oracles.relations import Verdict
from semantics.il.syntax import Semantics
from semantics.languages import Language, Source, language_of
from semantics.limits import deep_recursion
from semantics.stages import Options
from semantics.text.errors import InputError, one_line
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


@with_flag_keywords
@deep_recursion()
def replay(
    paths: StrPath | Iterable[StrPath] = DEFAULT_CORPUS,
    under_test: UnderTest | None = None,
    *,
    k: int | None = None,
    spiller: str | None = None,
    fuel: int | None = None,
    semantics: str | None = None,
    witnesses: bool = False,
    timeout: float = TIMEOUT,
    debug: bool = False,
) -> Report:
    """Replays cases, and all those in folders. An argument that is given overrides the cases' headers."""
    options = Options(Options.k if k is None else k, spiller or Options.spiller)
    subject = subject_for(under_test, Setup(options, witnesses, timeout, debug=debug))
    overrides = Overrides(k, spiller, fuel, checked_semantics(semantics))
    cases = find_cases([paths] if isinstance(paths, str | PathLike) else paths)
    report = combined(
        {
            path: Report(Verdict.INCONCLUSIVE, errors=[refusal])
            if refusal
            else _replay(path, subject, overrides)
            for path, refusal in cases.items()
        }
    )
    report.notes += [] if cases else ["there are no cases"]
    return report


def find_cases(paths: Iterable[StrPath]) -> dict[str, str | None]:
    """Each with the reason not to open it, if there is one. A corpus may come from anybody."""
    found = {}
    for path in paths:
        if os.path.isdir(path):
            for file in sorted(Path(path).rglob("*"), key=str):
                if _is_a_case(file) and file.name[0] != "." and not file.is_dir():
                    found[str(file)] = _refusal(file, path)
        else:
            found[os.fspath(path)] = _refusal(path, os.sep)
    return found


def _is_a_case(file: Path) -> bool:
    """A `.bril` file is one unless it lies beside one."""
    if file.suffix.lower() == Language.BRIL.suffix:
        return not any(file.with_suffix(suffix).exists() for suffix in SOURCE_SUFFIXES)
    return file.suffix.lower() in SOURCE_SUFFIXES


def _refusal(file: StrPath, folder: StrPath) -> str | None:
    if not Path(os.path.realpath(file)).is_relative_to(os.path.realpath(folder)):
        return f"{one_line(str(file))}: not replayed: it is a link that leads out of {folder}"
    if os.path.exists(file) and not os.path.isfile(file):
        return f"{one_line(str(file))}: not replayed: it is not a regular file"
    return None


def read_case(path: StrPath, semantics: Semantics | None) -> tuple[Source, Recorded | None]:
    program, recorded = read_program(
        path, semantics, to_compile=Path(path).suffix.lower() not in BRIL_SUFFIXES
    )
    return checkable(program), recorded


def _replay(path: str, subject: Subject, overrides: Overrides) -> Report:
    """A plain program among the cases is checked on chosen inputs."""
    try:
        program, header = read_case(path, overrides.semantics)
    except InputError as error:
        return Report(Verdict.INCONCLUSIVE, errors=[str(error)])
    recorded = header or NOTHING_RECORDED
    options, fuel = overrides.options(subject.setup.options, recorded), overrides.fuel_for(recorded)
    inputs, replies = (recorded.stimulus.inputs, recorded.stimulus.replies) if header else (None, None)
    try:
        if need := unmet_need(subject, "bril" if language_of(program) is Language.BRIL else recorded.needs):
            return Report(Verdict.INCONCLUSIVE, notes=[f"not replayed: {need}"])
        subject = subject.as_recorded(recorded.needs)
        report = check_program(subject, program, options, fuel, 0, inputs=inputs, replies=replies)
    except InputError as error:
        return Report(Verdict.INCONCLUSIVE, errors=[f"{display_name(path)}: {error}"])
    for finding in report.findings:
        finding.path = path
        finding.reproduce = reproduction(finding, subject)
    return report
