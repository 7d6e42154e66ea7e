"""Makes the test functions."""

import os
import sys
from collections.abc import Callable
from dataclasses import asdict
from pathlib import Path
from typing import Any

import pytest

from cotrace.api.fuzzing import fuzz
from cotrace.api.judging import replay
from cotrace.examining.replaying import find_cases
from cotrace.files import StrPath
from cotrace.pytest_plugin import RESULT_ATTRIBUTE
from cotrace.reports.text import campaign_lines, finding_lines, plain
from cotrace.results import Finding
from cotrace.settings import DEFAULT_CORPUS
from cotrace.subjects.c_compiler import CCompiler
from cotrace.subjects.user_pass import Pass
from oracles.relations import Verdict

_DEFAULT_PROGRAMS = 500


def campaign(
    under_test: Pass | CCompiler | None = None,
    *,
    programs: int | None = None,
    seconds: float | None = None,
    seed: int = 0,
    out: StrPath | None = DEFAULT_CORPUS,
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
        setattr(
            request.node,
            RESULT_ATTRIBUTE,
            {"test": name, "out": out and str(out), "campaign": asdict(result)},
        )
        _fail_on(result.findings)
        if result.programs and result.verdict is Verdict.INCONCLUSIVE:
            pytest.fail("no program was conclusive", pytrace=False)

    return staticmethod(test)  # so that it can stand in a class too


def corpus_replay(folder: StrPath, under_test: Pass | CCompiler | None = None) -> Callable[..., None]:
    """A test for each case in `folder`. A case that needs a pass or compiler that is not given is skipped."""
    cases = find_cases([folder]) if os.path.isdir(folder) else []

    @pytest.mark.parametrize("case", cases, ids=lambda case: str(Path(case).relative_to(folder)))
    def test(case: str) -> None:
        report = replay(case, under_test)
        _fail_on(report.findings)
        if report.errors:
            pytest.fail("\n".join(report.errors), pytrace=False)
        if report.verdict is Verdict.INCONCLUSIVE:
            pytest.skip("; ".join(report.notes))

    return staticmethod(test)  # so that it can stand in a class too


def _fail_on(findings: list[Finding]) -> None:
    if findings:
        pytest.fail("\n\n".join(plain(finding_lines(finding)) for finding in findings), pytrace=False)
