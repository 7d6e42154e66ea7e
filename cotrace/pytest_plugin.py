"""The pytest plugin. Unless a test from `cotrace.testing` runs, it only adds options."""

from collections.abc import Generator

import pytest

RESULT_ATTRIBUTE = "cotrace_shard"


def pytest_addoption(parser: pytest.Parser) -> None:
    group = parser.getgroup("cotrace", "cotrace campaigns")
    group.addoption("--cotrace-seconds", type=float, metavar="S", help="run each campaign for so long")
    group.addoption(
        "--cotrace-programs", type=int, metavar="N", help="check so many programs in each campaign"
    )
    group.addoption("--cotrace-seed", type=int, metavar="N", help="the seed of each campaign")
    group.addoption("--cotrace-out", metavar="DIR", help="save findings here, and write HTML reports")


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport(
    item: pytest.Item, call: pytest.CallInfo[None]
) -> Generator[None, pytest.TestReport, pytest.TestReport]:
    """A shard's result rides on its test report, which is what xdist sends home."""
    report = yield
    if call.when == "call" and hasattr(item, RESULT_ATTRIBUTE):
        setattr(report, RESULT_ATTRIBUTE, getattr(item, RESULT_ATTRIBUTE))
    return report


def pytest_terminal_summary(terminalreporter: pytest.TerminalReporter) -> None:
    reports = [
        report for outcome in ("passed", "failed") for report in terminalreporter.stats.get(outcome, ())
    ]
    if shards := [
        getattr(report, RESULT_ATTRIBUTE) for report in reports if hasattr(report, RESULT_ATTRIBUTE)
    ]:
        from cotrace.testing.summary import summarize

        summarize(terminalreporter, shards)
