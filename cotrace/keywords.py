"""Lets the API take each flag under its own name too, as in `generate(language="imperative")`."""

from collections.abc import Callable, Collection
from dataclasses import replace
from functools import cache, wraps
from typing import Any, ParamSpec, TypeVar

from cotrace.settings import Proof, languages_for, proof_of
from cotrace.subjects.table import KEYWORDS, from_flags
from semantics.stages import Options
from semantics.text.errors import InputError

Parameters = ParamSpec("Parameters")
Value = TypeVar("Value")

_RENAMED = {
    "exitfirst": "stop_at_first",
    "tx": "gateways",
    "n": "workers",
    "input": "inputs",
    "extern": "externs",
}
_FIELDS_OF_OPTIONS = ("k", "spiller", "entry")
_FIELDS_OF_PROOF = {"bound": "bound", "prove_seconds": "seconds"}


def with_flag_keywords(function: Callable[Parameters, Value]) -> Callable[Parameters, Value]:
    @cache
    def parameters() -> list[str]:
        from inspect import signature

        return list(signature(function).parameters)

    @wraps(function)
    def call(*args: Parameters.args, **keywords: Parameters.kwargs) -> Value:
        if not keywords or keywords.keys() <= set(parameters()):
            return function(*args, **keywords)
        given = dict(zip(parameters(), args, strict=False)) | keywords
        return function(**translated(given, parameters()))  # type: ignore[call-arg]

    return call


def translated(given: dict[str, Any], parameters: Collection[str]) -> dict[str, Any]:
    """What is neither a parameter nor a flag stays as it is, for Python to refuse."""
    given = {"pass" if name == "pass_" else name: value for name, value in given.items()}

    def take(names: Collection[str], into: str) -> dict[str, Any]:
        wanted = [name for name in names if name in given and name not in parameters and into in parameters]
        return {name: value for name in wanted if (value := given.pop(name)) is not None}

    def put(name: str, value: object, flags: Collection[str]) -> None:
        if given.get(name) is not None:
            raise InputError(f"give {name} or {next(iter(flags))}, not both")
        given[name] = value

    for flag, name in _RENAMED.items():
        if flags := take([flag], name):
            put(name, [flags[flag]] if flag == "tx" and isinstance(flags[flag], str) else flags[flag], flags)
    if flags := take(KEYWORDS, "under_test"):
        put("under_test", from_flags(flags), flags)
    if flags := take(("language", "semantics"), "languages"):
        put("languages", languages_for(flags.get("language", "all"), flags.get("semantics")), flags)
    if flags := take(_FIELDS_OF_OPTIONS, "options"):
        given["options"] = replace(given.get("options") or Options(), **flags)
    if flags := take(_FIELDS_OF_PROOF, "prove"):
        limits = {_FIELDS_OF_PROOF[flag]: value for flag, value in flags.items()}
        proof = replace(proof_of(given.get("prove", False)) or Proof(), **limits)
        given["prove"] = bool(given.get("prove")) and proof
    return given
