"""The listings of `cotrace analyze` and `cotrace phases`."""

from collections.abc import Iterator
from typing import Any

from compiler.pipeline import PHASES
from cotrace.annotate import Analysis
from cotrace.reports.lines import Line
from semantics.languages import Language

_WIDEST_CODE = 60


def analysis_lines(analysis: Analysis, k: int | None) -> Iterator[Line]:
    width = min(max(len(line.text) for line in analysis.lines), _WIDEST_CODE)
    yield Line(
        f"{'':4} {'':{width}}  pressure, live before (in parentheses: not truly live), constants", "bold"
    )
    for line in analysis.lines:
        facts = []
        if line.live is not None:
            truly = set(line.truly_live or ())
            names = ", ".join(name if name in truly else f"({name})" for name in line.live)
            facts.append(f"{len(line.live):2}{'!' if k and len(line.live) > k else ' '}{{{names}}}")
        facts += [f"{name} = {value}" for name, value in (line.constants or {}).items()]
        if line.reachable is False:
            facts.append("unreachable")
        text = f"{line.number:4} {line.text:{width}}  {'  '.join(facts)}".rstrip()
        yield Line(text, "dim" if line.reachable is False else "", unbroken=True)
    over = f", more than k = {k} at the lines with `!`" if k and analysis.pressure > k else ""
    yield Line(f"register pressure: {analysis.pressure}{over}", "bold")
    if analysis.coherent:
        yield Line("coherent: IL/F and IL/I agree on this program", "bold green")
    else:
        yield Line(f"not coherent: {analysis.incoherence}", "bold yellow")


def phase_rows() -> list[dict[str, Any]]:
    reads = [Language.WHILE, *[phase.writes for phase in PHASES]]
    return [
        {
            "name": phase.name,
            "reads": language,
            "writes": phase.writes,
            "relation": phase.relation,
            "validators": [*phase.judgments] or ["assembler", "abi"],
        }
        for phase, language in zip(PHASES, reads, strict=False)
    ]


def phase_lines() -> Iterator[Line]:
    yield Line(f"{'phase':18}{'languages':20}{'relation':13}validators", "bold")
    for row in phase_rows():
        languages = f"{row['reads']} -> {row['writes']}"
        yield Line(
            f"{row['name']:18}{languages:20}{row['relation']:13}{', '.join(row['validators'])}", unbroken=True
        )
    yield Line("An IL/F source goes through resolve and then joins at rename-apart.", "dim")
