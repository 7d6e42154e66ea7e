"""cotrace: differential testing and interpreters for the LVC compiler.

The public API is what this package names, with `cotrace.il`, `cotrace.analyses`, `cotrace.validators`
and `cotrace.testing`. Names are imported on first use, because pytest loads this package in every run.
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from cotrace.annotate import Analysis as Analysis
    from cotrace.api.compiling import analyze as analyze
    from cotrace.api.compiling import compile as compile
    from cotrace.api.compiling import emit_c as emit_c
    from cotrace.api.compiling import phases as phases
    from cotrace.api.compiling import stages as stages
    from cotrace.api.fuzzing import cases as cases
    from cotrace.api.fuzzing import fuzz as fuzz
    from cotrace.api.fuzzing import generate as generate
    from cotrace.api.judging import check as check
    from cotrace.api.judging import equiv as equiv
    from cotrace.api.judging import reduce as reduce
    from cotrace.api.judging import replay as replay
    from cotrace.api.programs import load as load
    from cotrace.api.programs import parse as parse
    from cotrace.api.programs import run as run
    from cotrace.api.programs import show as show
    from cotrace.examining.trial import Proof as Proof
    from cotrace.results import Campaign as Campaign
    from cotrace.results import Finding as Finding
    from cotrace.results import Report as Report
    from cotrace.subjects.c_compiler import CCompiler as CCompiler
    from cotrace.subjects.user_pass import Pass as Pass
    from oracles.relations import Verdict as Verdict
    from semantics.stages import Options as Options
    from semantics.text.errors import InputError as InputError
    from semantics.traces import Event as Event
    from semantics.traces import Outcome as Outcome
    from semantics.traces import Trace as Trace

_HOMES = {
    "cotrace.annotate": "Analysis",
    "cotrace.api.compiling": "analyze compile emit_c phases stages",
    "cotrace.api.fuzzing": "cases fuzz generate",
    "cotrace.api.judging": "check equiv reduce replay",
    "cotrace.api.programs": "load parse run show",
    "cotrace.examining.trial": "Proof",
    "cotrace.results": "Campaign Finding Report",
    "cotrace.subjects.c_compiler": "CCompiler",
    "cotrace.subjects.user_pass": "Pass",
    "oracles.relations": "Verdict",
    "semantics.stages": "Options",
    "semantics.text.errors": "InputError",
    "semantics.traces": "Event Outcome Trace",
}
_HOME_OF = {name: module for module, names in _HOMES.items() for name in names.split()}
_SUBMODULES = ("analyses", "il", "testing", "validators")


def __dir__() -> list[str]:
    return sorted([*_HOME_OF, *_SUBMODULES])


if not TYPE_CHECKING:
    __all__ = sorted(_HOME_OF)

    def __getattr__(name: str) -> object:
        if name in _SUBMODULES:
            return import_module(f"cotrace.{name}")
        if name not in _HOME_OF:
            raise AttributeError(f"module 'cotrace' has no attribute {name!r}")
        return getattr(import_module(_HOME_OF[name]), name)
