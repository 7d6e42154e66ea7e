"""A campaign's findings, one for each bug, and their files."""

import os
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

from cotrace.campaign.symptoms import Symptom
from cotrace.checks.saving import save, withdraw
from cotrace.files import StrPath
from cotrace.results import Finding
from semantics.text.errors import InputError


@dataclass
class Found:
    number: int
    symptom: Symptom
    """Of the program as it was generated."""
    reduced: Symptom | None
    finding: Finding
    replays: bool = True
    """False if it fails only after other programs."""

    def as_data(self) -> dict[str, Any]:
        reduced = self.reduced and tuple(self.reduced)
        return vars(self) | {
            "symptom": tuple(self.symptom),
            "reduced": reduced,
            "finding": vars(self.finding),
        }

    @classmethod
    def from_data(cls, data: dict[str, Any]) -> "Found":
        symptom, reduced = Symptom(*data["symptom"]), data["reduced"] and Symptom(*data["reduced"])
        return cls(data["number"], symptom, reduced, Finding(**data["finding"]), data["replays"])


class Findings:
    """What it shows depends on the failures' numbers alone, and not on which worker was faster."""

    def __init__(self, *, only_the_first: bool) -> None:
        self.only_the_first = only_the_first
        self.found: dict[int, Found] = {}
        self.counts: Counter[Symptom] = Counter()
        self.files: dict[str, list[str]] = {}
        """For each saved case, the files that were made for it."""

    def as_data(self) -> dict[str, Any]:
        return {
            "only_the_first": self.only_the_first,
            "found": [found.as_data() for found in self.found.values()],
            "counts": [[tuple(symptom), count] for symptom, count in self.counts.items()],
            "files": self.files,
        }

    @classmethod
    def merged(cls, parts: list[dict[str, Any]]) -> "Findings":
        """From `as_data` of shards that ran apart, as tests do."""
        findings = cls(only_the_first=parts[0]["only_the_first"])
        for part in parts:
            for found in part["found"]:
                findings.add(Found.from_data(found))
            for symptom, count in part["counts"]:
                findings.counts[Symptom(*symptom)] += count
            for path, files in part["files"].items():
                findings.files.setdefault(path, []).extend(files)
        return findings

    def add(self, found: Found) -> None:
        if unreduced := self.found.get(found.number):
            found.finding.found_after_seconds = unreduced.finding.found_after_seconds
        self.found[found.number] = found

    def bugs(self) -> list[list[Found]]:
        """In the order of their first programs, each with its smallest case in front."""
        bugs: list[list[Found]] = []
        ordered = [self.found[number] for number in sorted(self.found)]
        for index, found in enumerate(ordered[:1] if self.only_the_first else ordered):
            if any(earlier.symptom.covers(found.symptom) for earlier in ordered[:index]):
                continue
            mine = found.reduced or found.symptom._replace(marks=())
            alike = (bug for bug in bugs if any(mine.resembles(each.reduced or each.symptom) for each in bug))
            if same := next(alike, None):
                same.append(found)
            else:
                bugs.append([found])
        return [sorted(bug, key=lambda each: (not each.replays, each.finding.statements)) for bug in bugs]

    def shown(self) -> list[Finding]:
        bugs = self.bugs()
        findings = [replace(bug[0].finding, count=0) for bug in bugs]
        for bug, finding in zip(bugs, findings, strict=True):
            finding.found_after_seconds = min(each.finding.found_after_seconds or 0 for each in bug)
        for symptom, count in self.counts.items():
            scores = [_explains(bug, symptom) for bug in bugs]
            if any(scores):
                findings[scores.index(max(scores))].count += count
        return findings

    def save(self, folder: StrPath, reproduction: Callable[[Finding], str]) -> list[str]:
        """Saves what is shown now, and withdraws what no longer is. Returns problems."""
        wanted = [bug[0] for bug in self.bugs() if bug[0].replays or bug[0].finding.attachments]
        for found in wanted:
            # A worker on another machine saved it on a disk that is not this one.
            if found.finding.path not in self.files or not os.path.exists(found.finding.path or ""):
                try:
                    created = save(found.finding, folder)
                except InputError as error:
                    return [f"a finding is not saved: {error}"]
                self.files.setdefault(found.finding.path or "", []).extend(created)
                if found.replays:
                    found.finding.reproduce = reproduction(found.finding)
        for path in self.files.keys() - {found.finding.path for found in wanted}:
            withdraw(self.files.pop(path))
        return []


def _explains(bug: list[Found], symptom: Symptom) -> int:
    """How well. A failure is counted with the first bug that explains it best."""
    first = bug[0].reduced or bug[0].symptom
    was_reduced = any(each.symptom == symptom for each in bug)
    return (first[:3] == symptom[:3]) + first.resembles(symptom) + 2 * was_reduced
