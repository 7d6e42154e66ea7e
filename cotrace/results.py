"""What checks and campaigns give back. All of it is plain data, which travels between machines as it is."""

from dataclasses import dataclass, field
from typing import Any

from oracles.relations import Verdict
from semantics.text.errors import one_line


@dataclass
class Finding:
    phase: str
    kind: str
    """`wrong-trace`, `invalid`, `fault`, `crash` or `hang`."""
    message: str
    language: str
    program: str
    """The source, reduced as far as time allowed."""
    statements: int
    inputs: dict[str, int]
    replies: list[int]
    fuel: int
    k: int | None = None
    spiller: str | None = None
    hints: dict[str, str] = field(default_factory=dict)
    needs: str = ""
    """What a replay must be given: `pass after sccp`, `pass replace dve`, `cc` or `witnesses`."""
    stages: list[list[str]] = field(default_factory=list)
    """Name, language and text of the source and of each phase's output, up to the phase at fault."""
    expected: list[str] = field(default_factory=list)
    """The trace of the phase's input, a line for each call and one for the end; empty if no run differs."""
    actual: list[str] = field(default_factory=list)
    first_difference: int | None = None
    attachments: dict[str, str] = field(default_factory=dict)
    """Files that go beside the case, by suffix: the C file and its driver."""
    count: int = 1
    """How many programs failed in this phase in this way."""
    path: str | None = None
    found_after_seconds: float | None = None
    reproduce: str = ""
    """A shell command that shows it again."""

    @property
    def cause(self) -> str:
        return f"{self.phase} {self.kind}"

    def to_json(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name != "stages"}


@dataclass
class Report:
    """The answer of `check`, `reduce`, `replay` and `equiv`."""

    verdict: Verdict
    findings: list[Finding] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    """What was checked, and what was left open and why."""
    errors: list[str] = field(default_factory=list)
    """Files that could not be read. The others were checked all the same."""
    conclusive_runs: int = 0
    inconclusive_runs: int = 0
    stuck_runs: int = field(default=0, kw_only=True)
    """Those on which the source gets stuck. They are not among the conclusive ones."""
    proved: list[str] = field(default_factory=list)
    """Under `check --prove`, the phases that are right for all inputs."""
    unproved: list[str] = field(default_factory=list)

    def to_json(self) -> dict[str, Any]:
        return vars(self) | {"findings": [finding.to_json() for finding in self.findings]}


def combined(reports: dict[str, Report]) -> Report:
    """One report for several files, with each note under its file's name."""
    verdicts = {report.verdict for report in reports.values()}
    worst = Verdict.FAIL if Verdict.FAIL in verdicts else Verdict.PASS if verdicts == {Verdict.PASS} else None
    unproved = dict.fromkeys(name for report in reports.values() for name in report.unproved)
    proved = dict.fromkeys(name for report in reports.values() for name in report.proved)
    return Report(
        worst or Verdict.INCONCLUSIVE,
        [finding for report in reports.values() for finding in report.findings],
        [f"{one_line(name)}: {note}" for name, report in reports.items() for note in report.notes],
        [error for report in reports.values() for error in report.errors],
        sum(report.conclusive_runs for report in reports.values()),
        sum(report.inconclusive_runs for report in reports.values()),
        [name for name in proved if name not in unproved],
        list(unproved),
        stuck_runs=sum(report.stuck_runs for report in reports.values()),
    )


@dataclass
class Campaign:
    """A campaign's statistics and findings."""

    seed: int
    programs: int = 0
    """Distinct ones. A guided search screens several mutants for each that it checks."""
    seconds: float = 0.0
    statements: int = 0
    conclusive_programs: int = 0
    languages: dict[str, int] = field(default_factory=dict)
    sizes: dict[str, int] = field(default_factory=dict)
    """Programs by their number of statements, in ranges such as `20-29`."""
    features: dict[str, int] = field(default_factory=dict)
    """In how many programs each feature occurred."""
    phases_run: dict[str, int] = field(default_factory=dict)
    phases_changed: dict[str, int] = field(default_factory=dict)
    findings: list[Finding] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    interrupted: bool = False
    unchecked: int = 0
    """How many programs were left to workers that got lost; for a campaign by time, an estimate."""
    errors: list[str] = field(default_factory=list)
    """Bugs in cotrace itself. With one, the campaign cannot pass."""
    changed_programs: int | None = None
    """How many the pass changed. `None` without a pass."""
    unreached: dict[str, list[int]] = field(default_factory=dict)
    """For each file of a Python pass, the lines in its functions that never ran."""
    _failures: dict[str, Any] = field(default_factory=dict, repr=False, compare=False)
    """What it takes to merge the findings of shards that ran apart."""

    @property
    def mean_statements(self) -> float:
        return self.statements / self.programs if self.programs else 0.0

    @property
    def conclusive(self) -> float:
        """The share of programs with a verdict on every run after every phase."""
        return self.conclusive_programs / self.programs if self.programs else 0.0

    @property
    def changed(self) -> float | None:
        """The share of programs that the pass changed."""
        return None if self.changed_programs is None else self.changed_programs / max(self.programs, 1)

    @property
    def verdict(self) -> Verdict:
        if self.findings:
            return Verdict.FAIL
        enough = 2 * self.conclusive_programs >= max(self.programs + self.unchecked, 1)
        return Verdict.PASS if enough and not self.errors else Verdict.INCONCLUSIVE

    def to_json(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name[0] != "_"} | {
            "seconds": round(self.seconds, 3),
            "mean_statements": round(self.mean_statements, 2),
            "conclusive": self.conclusive,
            "changed": self.changed,
            "findings": [finding.to_json() for finding in self.findings],
        }
