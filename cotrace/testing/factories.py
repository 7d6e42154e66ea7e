"""Makes the test functions."""

import os
import sys
import warnings
from collections.abc import Callable
from dataclasses import asdict
from pathlib import Path
from typing import Any

import pytest

from cotrace import pytest_plugin
from cotrace.campaign.fuzz import fuzz
from cotrace.checks.findings import pytest_command
from cotrace.checks.replay import find_cases, replay
from cotrace.files import StrPath
from cotrace.keywords import with_flag_keywords
from cotrace.reports.finding import finding_lines
from cotrace.reports.lines import plain
from cotrace.reports.summary import campaign_lines
from cotrace.results import Finding
from cotrace.settings import DEFAULT_CORPUS
from cotrace.subjects.subject import Setup, UnderTest
from cotrace.subjects.table import subject_for
from cotrace.subjects.task import Task
from oracles.failures import Kind
from oracles.relations import Verdict
from semantics.languages import Language, parse_program
from semantics.limits import deep_recursion
from semantics.stages import Options
from semantics.traces import Stimulus

_DEFAULT_PROGRAMS = 500


@with_flag_keywords
def campaign(
    under_test: UnderTest | None = None,
    *,
    programs: int | None = None,
    seconds: float | None = None,
    seed: int = 0,
    out: StrPath | None = DEFAULT_CORPUS,
    verbose: bool = False,
    **settings: Any,
) -> Callable[..., None]:
    """A test for each xdist worker, which together check `programs` programs, 500 by default.

    `out` is relative to pytest's root. `settings` go to `cotrace.fuzz`. The plugin's options override.
    """
    shards = int(os.environ.get("PYTEST_XDIST_WORKER_COUNT", 1))

    @pytest.mark.parametrize("shard", range(shards), ids=lambda shard: f"shard{shard}")
    def test(request: pytest.FixtureRequest, shard: int) -> None:
        def option(name: str) -> Any:
            return request.config.getoption(f"--cotrace-{name}", None)

        limits = (option("programs"), option("seconds"))
        if limits == (None, None):
            limits = (
                (_DEFAULT_PROGRAMS, None) if programs is None and seconds is None else (programs, seconds)
            )
        folder = option("out") or (out and os.path.relpath(request.config.rootpath / out))
        result = fuzz(
            under_test,
            programs=limits[0],
            seconds=limits[1],
            seed=seed if option("seed") is None else option("seed"),
            share=(shard, shards),
            out=folder,
            **settings,
        )
        if result.interrupted:
            print(plain(campaign_lines(result)), file=sys.__stderr__)
            raise KeyboardInterrupt
        name = request.node.nodeid.rpartition("[")[0]
        for found in result._failures["found"]:
            if _has_no_flag(found["finding"]["reproduce"]):
                flags = [f"--cotrace-seed={result.seed}", f"--cotrace-programs={found['number'] + 1}"]
                found["finding"]["reproduce"] = _pytest_command(request, name, flags)
        shard_report = {"test": name, "out": out and str(out), "verbose": verbose, "campaign": asdict(result)}
        setattr(request.node, pytest_plugin.RESULT_ATTRIBUTE, shard_report)
        _fail_on(result.findings, request, under_test)
        if result.errors or (result.programs + result.unchecked and result.verdict is Verdict.INCONCLUSIVE):
            problems = result.errors or ["under half of the programs were conclusive", *result.notes]
            pytest.fail("\n".join(problems), pytrace=False)

    return staticmethod(test)  # so that it can stand in a class too


@with_flag_keywords
def corpus_replay(
    folder: StrPath = DEFAULT_CORPUS, under_test: UnderTest | None = None, **settings: Any
) -> Callable[..., None]:
    """A test for each case in `folder`. A case that needs a pass or compiler that is not given is skipped.

    A relative `folder` is looked for under pytest's root, where `campaign` saves, and in the current folder.
    `settings` go to `cotrace.replay`.
    """
    places = [Path(pytest_plugin.root or os.curdir, folder), Path(folder)]
    folders = [each for each in dict.fromkeys(map(os.path.abspath, places)) if os.path.isdir(each)]
    if not folders:
        missing = f"there is no folder {os.path.abspath(places[0])}, so corpus_replay replays nothing"
        warnings.warn(missing, MissingCorpus, stacklevel=3)
    cases = [
        pytest.param(case, refusal, id=os.path.relpath(case, each))
        for each in folders
        for case, refusal in find_cases([each]).items()
    ]

    @pytest.mark.parametrize(("case", "refusal"), cases)
    def test(request: pytest.FixtureRequest, case: str, refusal: str | None) -> None:
        if refusal:
            pytest.fail(refusal, pytrace=False)
        report = replay(os.path.relpath(case), under_test, **settings)
        for finding in report.findings:
            if _has_no_flag(finding.reproduce):
                finding.reproduce = _pytest_command(request, request.node.nodeid, [])
        _fail_on(report.findings, request, under_test)
        if report.errors:
            pytest.fail("\n".join(report.errors), pytrace=False)
        if report.verdict is Verdict.INCONCLUSIVE:
            pytest.skip("; ".join(report.notes))

    return staticmethod(test)  # so that it can stand in a class too


class MissingCorpus(UserWarning):
    pass


def _has_no_flag(reproduce: str) -> bool:
    return reproduce.startswith("pytest ")


def _pytest_command(request: pytest.FixtureRequest, test: str, flags: list[str]) -> str:
    """A test's id is relative to pytest's root, but the command is run where pytest was."""
    file = os.path.relpath(request.path, request.config.invocation_params.dir)
    return pytest_command(f"{file}::{test.partition('::')[2]}", flags)


def _fail_on(findings: list[Finding], request: pytest.FixtureRequest, under_test: UnderTest | None) -> None:
    if not findings:
        return
    report = "\n\n".join(plain(finding_lines(finding)) for finding in findings)
    if request.config.getoption("usepdb", False):
        print(report)
        _debug(findings, under_test)
    pytest.fail(report, pytrace=False)


@deep_recursion()
def _debug(findings: list[Finding], under_test: UnderTest | None) -> None:
    """Runs the pass here on each reduced case, so that pytest stops at its breakpoint or its exception."""
    subject = subject_for(under_test, Setup(debug=True))
    for finding in findings:
        # What hangs or kills a worker would do the same to pytest.
        if finding.kind == Kind.HANG or finding.message.startswith(
            ("the pass was killed", "the pass exited")
        ):
            continue
        program: Any = parse_program(finding.program, Language(finding.language).suffix)
        task = Task(
            program, (Stimulus(),), finding.fuel, finding.k or Options.k, finding.spiller, finding.hints
        )
        subject.as_recorded(finding.needs).debug(task)
