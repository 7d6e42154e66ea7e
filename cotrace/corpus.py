"""The corpus format: one program file that runs as it is, with what a replay needs in its header.

A header names no command and no file. What it needs from outside, the command line must supply.
"""

import hashlib
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import TypeVar

from cotrace.settings import checked_options, parse_inputs, parse_values, quoted
from semantics.stages import Options
from semantics.text.errors import InputError, error_at, printable, shorten
from semantics.text.header import read_header
from semantics.traces import Stimulus

Value = TypeVar("Value")

FORMAT = 1
_VERSION_KEY = "cotrace-case"
_NEEDS = re.compile(r"pass (after|replace) [a-z0-9-]+|[a-z]+")
_SETTINGS = {"k": int, "fuel": int, "spiller": str}


@dataclass(frozen=True)
class Recorded:
    """A case's header."""

    stimulus: Stimulus
    k: int | None = None
    spiller: str | None = None
    fuel: int | None = None
    hints: Mapping[str, str] = field(default_factory=dict)
    needs: str = ""
    found: str = ""


def format_case(recorded: Recorded, program: str) -> str:
    settings = {name: value for name in _SETTINGS if (value := getattr(recorded, name)) is not None}
    fields = {
        _VERSION_KEY: str(FORMAT),
        "inputs": _pairs(recorded.stimulus.inputs),
        "replies": ", ".join(map(str, recorded.stimulus.replies)),
        "options": _pairs(settings),
        "hints": _pairs(recorded.hints),
        "needs": recorded.needs,
        "found": shorten(recorded.found, 300),
    }
    # On one line and printable, a pass's message can only be a comment.
    lines = [f"// {key}: {' '.join(printable(value).split())}\n" for key, value in fields.items() if value]
    return "".join(lines) + program


def _pairs(values: Mapping[str, object]) -> str:
    return ", ".join(f"{name} = {value}" for name, value in values.items())


def case_name(label: str, text: str, suffix: str) -> str:
    """Named by its content, so that two workers write the same file or different ones."""
    return f"{label}-{hashlib.sha256(text.encode()).hexdigest()[:12]}{suffix}"


def read_recorded(text: str, filename: str) -> Recorded | None:
    """`None` for a plain program. Keys that this version does not know are passed over."""
    header = read_header(text)
    if _VERSION_KEY not in header:
        if "replies" in header and ("found" in header or "options" in header):
            raise error_at(filename, text, 0, f"the case has lost its `// {_VERSION_KEY}:` line")
        return None

    def read(key: str, parse: Callable[[str], Value], default: Value) -> Value:
        if key not in header or not header[key].value:
            return default
        try:
            return parse(header[key].value)
        except InputError as error:
            raise error_at(filename, text, header[key].offset, str(error)) from None

    version = header[_VERSION_KEY]
    if version.value != str(FORMAT):
        problem = f"the case is in format {quoted(version.value)}, and this cotrace reads format {FORMAT}"
        newer = version.value.isascii() and version.value.isdigit() and version.value.strip("0")
        raise error_at(
            filename, text, version.offset, problem + ("; a newer cotrace wrote it" if newer else "")
        )
    settings: dict[str, str] = read("options", _parse_settings, {})
    return Recorded(
        Stimulus(read("inputs", parse_inputs, {}), read("replies", parse_values, (0,))),
        int(settings["k"]) if "k" in settings else None,
        settings.get("spiller"),
        int(settings["fuel"]) if "fuel" in settings else None,
        read("hints", _parse_pairs, {}),
        read("needs", _parse_needs, ""),
        read("found", str, ""),
    )


def _parse_pairs(text: str) -> dict[str, str]:
    pairs = {}
    for entry in text.split(","):
        name, equals, value = entry.partition("=")
        if not equals:
            raise InputError(f"expected NAME = VALUE, found {quoted(entry.strip())}")
        pairs[name.strip()] = value.strip()
    return pairs


def _parse_settings(text: str) -> dict[str, str]:
    settings = _parse_pairs(text)
    for name, value in settings.items():
        if name not in _SETTINGS:
            raise InputError(f"there is no option {quoted(name)}")
        if _SETTINGS[name] is int and not re.fullmatch(r"[0-9]{1,15}", value):
            raise InputError(f"{name} must be a number, not {quoted(value)}")
    checked_options(Options(int(settings.get("k", Options.k)), settings.get("spiller") or Options.spiller))
    return settings


def _parse_needs(text: str) -> str:
    if not _NEEDS.fullmatch(text):
        raise InputError("a case can need `pass after PHASE`, `pass replace PHASE`, or one word such as `cc`")
    return text
