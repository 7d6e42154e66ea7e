"""The pytest plugin. Unless a test from `cotrace.testing` runs, it only adds options."""

from collections.abc import Generator
from pathlib import Path
from typing import TYPE_CHECKING

import pytest

if TYPE_CHECKING:
    from cotrace.testing.summary import Summary

RESULT_ATTRIBUTE = "cotrace_shard"
_SUMMARIES = pytest.StashKey[list["Summary"]]()

root: Path | None = None
"""pytest's root, for `corpus_replay`, which looks for its cases before there is a test to ask."""


def pytest_addoption(parser: pytest.Parser) -> None:
    group = parser.getgroup("cotrace", "cotrace campaigns")
    group.addoption("--cotrace-seconds", type=float, metavar="S", help="run each campaign for so long")
    group.addoption(
        "--cotrace-programs", type=int, metavar="N", help="check so many programs in each campaign"
    )
    group.addoption("--cotrace-seed", type=int, metavar="N", help="the seed of each campaign")
    group.addoption("--cotrace-out", metavar="DIR", help="save findings here, and write HTML reports")


def pytest_configure(config: pytest.Config) -> None:
    global root
    root = config.rootpath


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport(
    item: pytest.Item, call: pytest.CallInfo[None]
) -> Generator[None, pytest.TestReport, pytest.TestReport]:
    """A shard's result rides on its test report, which is what xdist sends home."""
    report = yield
    if call.when == "call" and hasattr(item, RESULT_ATTRIBUTE):
        setattr(report, RESULT_ATTRIBUTE, getattr(item, RESULT_ATTRIBUTE))
    return report


def pytest_sessionfinish(session: pytest.Session) -> None:
    config = session.config
    terminal = config.pluginmanager.get_plugin("terminalreporter")
    stats = {} if terminal is None or hasattr(config, "workerinput") else terminal.stats
    reports = [
        report
        for outcome in ("passed", "failed")
        for report in stats.get(outcome, ())
        if hasattr(report, RESULT_ATTRIBUTE)
    ]
    if reports:
        from cotrace.testing.summary import summaries

        config.stash[_SUMMARIES] = summaries(
            config, [getattr(report, RESULT_ATTRIBUTE) for report in reports]
        )
    # Other reporters have had each shard's findings by now. The terminal gets them once, in the summary.
    for report in reports:
        if findings := getattr(report, RESULT_ATTRIBUTE)["campaign"]["findings"]:
            causes = ", ".join(dict.fromkeys(f"{each['kind']} in {each['phase']}" for each in findings))
            report.longrepr = f"{causes}; see cotrace's summary"


def pytest_terminal_summary(terminalreporter: pytest.TerminalReporter) -> None:
    for summary in terminalreporter.config.stash.get(_SUMMARIES, []):
        summary.write(terminalreporter)
