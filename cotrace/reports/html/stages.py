"""A finding's stages as columns, each with its text and its drawing."""

from typing import NamedTuple

from cotrace.reports.finding import change_of, without_semantics
from cotrace.reports.html.excerpts import DiffRow, diff
from cotrace.reports.html.graphs import graph_of
from cotrace.reports.html.layout import Drawing, lay_out
from cotrace.results import Finding
from semantics.languages import Language
from semantics.text.errors import InputError

_PARSABLE_CHARACTERS = 50_000
_MOST_BLOCKS = 120


class Column(NamedTuple):
    name: str
    language: str
    text: str | None
    """`None` for a phase at fault that gave no program."""
    at_fault: bool
    unchanged: bool


class Change(NamedTuple):
    earlier: str
    rows: list[DiffRow]


def columns(finding: Finding) -> list[Column]:
    """The phase at fault is the last."""
    found = []
    before = None
    for name, language, text in finding.stages:
        code = without_semantics(text)
        found.append(Column(name, language, text, name == finding.phase, code == before))
        before = code
    if found and not found[-1].at_fault:
        found.append(Column(finding.phase, "", None, at_fault=True, unchanged=False))
    return found


def change(finding: Finding) -> Change | None:
    """What the phase at fault did."""
    texts = change_of(finding)
    return Change(texts[0], diff(*texts[1:])) if texts else None


def drawing(name: str, language: str, text: str) -> Drawing | str:
    """The stage's control-flow graph, or why there is none."""
    if len(text) > _PARSABLE_CHARACTERS:
        return f"the text is too long ({len(text):,} characters)"
    if language not in tuple(Language):
        return f"{language} is not drawn"
    try:
        graph = graph_of(text, Language(language), name)
    except InputError as error:
        return f"the text does not parse ({str(error).splitlines()[0]})"
    if len(graph) > _MOST_BLOCKS:
        return f"it has too many blocks ({len(graph):,})"
    return lay_out(graph) if graph else "the text has no instructions"
