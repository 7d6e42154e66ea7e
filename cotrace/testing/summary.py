"""Puts the shards of each campaign together where pytest was started, and saves their findings there."""

import os
import re
from typing import Any

import pytest

from cotrace.campaign.tally import merge
from cotrace.examining.saving import save
from cotrace.files import make_folder, write_whole
from cotrace.reports.text import campaign_lines
from cotrace.results import Campaign, Finding
from semantics.text.errors import InputError


def summarize(terminal: pytest.TerminalReporter, shards: list[dict[str, Any]]) -> None:
    chosen = terminal.config.getoption("--cotrace-out")
    for test, out in {shard["test"]: shard["out"] for shard in shards}.items():
        parts = [_campaign(shard["campaign"]) for shard in shards if shard["test"] == test]
        folder = chosen or (out and os.path.relpath(terminal.config.rootpath / out))
        whole = merge(parts)
        try:
            # A worker on another machine saved them on a disk that is not this one.
            for finding in [each for part in parts for each in part.findings] if folder else ():
                theirs = finding.path
                save(finding, folder)
                finding.reproduce = finding.reproduce.replace(theirs or "\0", finding.path or "")
            if chosen:
                from cotrace.reports.html import render_html

                make_folder(chosen)
                write_whole(os.path.join(chosen, re.sub(r"\W+", "-", test) + ".html"), render_html(whole))
        except InputError as error:
            whole.notes.append(str(error))
        terminal.section(f"cotrace: {test}")
        for line in campaign_lines(whole):
            terminal.line(line.text)


def _campaign(data: dict[str, Any]) -> Campaign:
    campaign = Campaign(**data)
    campaign.findings = [Finding(**finding) for finding in data["findings"]]
    return campaign
