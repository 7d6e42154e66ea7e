"""Saves findings as corpus cases."""

import os
from contextlib import suppress

from cotrace.corpus import Recorded, case_name, format_case
from cotrace.files import StrPath, make_folder, write_whole
from cotrace.results import Finding
from semantics.languages import Language
from semantics.text.errors import shorten
from semantics.traces import Stimulus

_TRACEBACK = "\nTraceback"


def case_text(finding: Finding) -> str:
    stimulus = Stimulus(finding.inputs, tuple(finding.replies))
    found = f"{finding.cause}: {finding.message.partition(_TRACEBACK)[0]}"
    if finding.language == Language.BRIL:  # Bril's own tools run it, with the inputs in its `# ARGS:` line
        return f"{finding.stages[0][2]}# found: {shorten(' '.join(found.split()), 300)}\n"
    recorded = Recorded(
        stimulus, finding.k, finding.spiller, finding.fuel, finding.hints, finding.needs, found
    )
    return format_case(recorded, finding.program)


def save(finding: Finding, folder: StrPath) -> list[str]:
    """Sets `finding.path`, and returns the files that were not there before."""
    text = case_text(finding)
    name = case_name(f"{finding.phase}-{finding.kind}", text, Language(finding.language).suffix)
    if os.path.basename(name) != name:
        raise ValueError(f"{finding.cause!r} cannot be part of a file's name")
    path = os.path.join(folder, name)
    files = {os.path.splitext(path)[0] + suffix: content for suffix, content in finding.attachments.items()}
    make_folder(folder)
    created = [each for each in (*files, path) if not os.path.exists(each)]
    for each, content in (files | {path: text}).items():
        write_whole(each, content)
    finding.path = path
    return created


def withdraw(paths: list[str]) -> None:
    for path in paths:
        with suppress(OSError):
            os.unlink(path)
