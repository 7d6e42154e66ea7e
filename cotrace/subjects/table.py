"""The kinds of subject, with their flags. A new one is a module with a class `SUBJECT`, and a row here."""

from collections.abc import Iterator, Mapping
from importlib import import_module
from typing import TYPE_CHECKING, Any, NamedTuple

from cotrace.settings import checked_options, quoted
from semantics.text.errors import InputError

if TYPE_CHECKING:  # every command reads this table, so it loads a subject only when one is wanted
    from cotrace.subjects.subject import Setup, Subject, UnderTest

WITNESSES = "witnesses"


class Row(NamedTuple):
    module: str
    keyword: str
    metavar: str
    help: str
    need: str
    """The first word of its cases' `needs` line."""
    noun: str
    extras: tuple[str, ...] = ()


_PLACE = ("after", "replace")
ROWS = (
    Row("function", "pass", "FILE.py:FUNCTION", "your pass, as a Python function; or MODULE:FUNCTION", "pass", "a pass", _PLACE),
    Row("command", "pass_command", "CMD", "your pass, as a command that filters IL", "pass", "a pass", _PLACE),
    Row("c_compiler", "cc", "CMD", "a C compiler", "cc", "a C compiler", ("link_with", "run_with")),
    Row("bril", "bril", "CMD", "your pass, as a command that filters Bril's JSON", "bril", "a Bril pass"),
)  # fmt: skip
EXTRAS = {
    "after": ("PHASE", "your pass follows this phase (default: sccp)"),
    "replace": ("PHASE", "your pass takes this phase's place"),
    "link_with": ("CMD", "what compiles the driver and links it with --cc's objects (default: cc)"),
    "run_with": ("CMD", "what runs the linked program, such as qemu-riscv64 (default: nothing)"),
}
KEYWORDS = (*[row.keyword for row in ROWS], *EXTRAS)


def flag_of(keyword: str) -> str:
    return "--" + keyword.replace("_", "-")


def kinds() -> Iterator[tuple[str, type["Subject"]]]:
    for module in ("built_in", *[row.module for row in ROWS]):
        yield module, kind_in(module)


def kind_in(module: str) -> type["Subject"]:
    kind: type[Subject] = import_module(f"{__package__}.{module}").SUBJECT
    return kind


def from_flags(flags: Mapping[str, Any]) -> "UnderTest | None":
    """What these flags, by their keywords, put under test."""
    given = {keyword: flags[keyword] for keyword in KEYWORDS if flags.get(keyword) is not None}
    chosen = [row for row in ROWS if row.keyword in given]
    if len(chosen) > 1:
        raise InputError(f"give only one of {', '.join(flag_of(row.keyword) for row in ROWS)}")
    extras = {keyword: value for keyword, value in given.items() if keyword in EXTRAS}
    for extra in extras:
        if not chosen or extra not in chosen[0].extras:
            owners = " or ".join(flag_of(row.keyword) for row in ROWS if extra in row.extras)
            raise InputError(f"{flag_of(extra)} goes with {owners}: give that too")
    return kind_in(chosen[0].module).from_flags(given[chosen[0].keyword], **extras) if chosen else None


def subject_for(under_test: "UnderTest | None", setup: "Setup") -> "Subject":
    """Raises `InputError` unless it is ready to be tested."""
    checked_options(setup.options)
    if not setup.timeout > 0:
        raise InputError("the timeout must be positive")
    for _, kind in kinds():
        if kind.claims(under_test):
            subject = kind(under_test, setup)
            subject.require_usable()
            return subject
    names = dict.fromkeys(f"cotrace.{kind.described_by.__name__}" for _, kind in kinds() if not kind.is_ours)
    raise InputError(f"what is under test must be a {' or a '.join(names)}")


def unmet_need(subject: "Subject", needs: str) -> str | None:
    """What the command line lacks for a case with this `needs` line."""
    need, _, place = needs.partition(" ")
    if need == WITNESSES:
        return None if subject.setup.witnesses else "it needs GNU as and QEMU: give --witnesses"
    rows = [row for row in ROWS if row.need == need]
    if need and not rows:
        raise InputError(
            f"a case can need nothing called {quoted(need)}; a newer cotrace may have written it"
        )
    if not need or any(isinstance(subject, kind_in(row.module)) for row in rows):
        return None
    flags = " or ".join(flag_of(row.keyword) for row in rows)
    return f"it needs {rows[0].noun}{f' ({place})' if place else ''}: give {flags}"
