"""Puts the shards of each campaign together where pytest was started, and saves each finding there, once."""

import os
import re
from dataclasses import dataclass
from typing import Any

import pytest

from cotrace.campaign.findings import Findings
from cotrace.campaign.tally import merge
from cotrace.files import make_folder, write_whole
from cotrace.reports.lines import plain
from cotrace.reports.summary import campaign_lines
from cotrace.results import Campaign, Finding
from cotrace.shell import as_path, command_line
from semantics.text.errors import InputError


@dataclass
class Summary:
    test: str
    campaign: Campaign
    verbose: bool

    def write(self, terminal: pytest.TerminalReporter) -> None:
        tables = self.verbose or terminal.config.get_verbosity() > 0
        terminal.section(f"cotrace: {self.test}")
        terminal.line(
            plain(
                campaign_lines(self.campaign, tables=tables), terminal.config.get_terminal_writer().fullwidth
            )
        )


def summaries(config: pytest.Config, shards: list[dict[str, Any]]) -> list[Summary]:
    first = {shard["test"]: shard for shard in reversed(shards)}
    return [
        Summary(
            test,
            _whole(config, first[test], [each for each in shards if each["test"] == test]),
            first[test]["verbose"],
        )
        for test in sorted(first)
    ]


def _whole(config: pytest.Config, first: dict[str, Any], shards: list[dict[str, Any]]) -> Campaign:
    parts = [Campaign(**shard["campaign"]) for shard in shards]
    whole, findings = merge(parts), Findings.merged([part._failures for part in parts])
    chosen = config.getoption("--cotrace-out")
    if folder := chosen or (first["out"] and os.path.relpath(config.rootpath / first["out"])):
        whole.notes += findings.save(folder, _with_new_path)
    whole.findings = findings.shown()
    if chosen:
        from cotrace.reports.html import render_html

        try:
            make_folder(chosen)
            write_whole(
                os.path.join(chosen, re.sub(r"\W+", "-", first["test"]) + ".html"), render_html(whole)
            )
        except InputError as error:
            whole.notes.append(str(error))
    return whole


def _with_new_path(finding: Finding) -> str:
    """The command that a worker on another machine gave, for the case as it is saved here."""
    command = command_line(["cotrace", "replay", as_path(finding.path or "")])
    return re.sub(r"^cotrace replay .*?(?= --|$)", lambda _: command, finding.reproduce)
