"""cotrace: differential testing and interpreters for the LVC compiler.

The public API is what this package names, with its submodules `il`, `analyses`, `validators`, `strategies`
and `testing`. Names are imported on first use, because pytest loads this package in every run.
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from cotrace.annotate import Analysis as Analysis
    from cotrace.campaign.fuzz import fuzz as fuzz
    from cotrace.campaign.generate import cases as cases
    from cotrace.campaign.generate import generate as generate
    from cotrace.checks.assertion import assert_refines as assert_refines
    from cotrace.checks.check import check as check
    from cotrace.checks.check import reduce as reduce
    from cotrace.checks.equiv import equiv as equiv
    from cotrace.checks.replay import replay as replay
    from cotrace.compilation import analyze as analyze
    from cotrace.compilation import compile as compile
    from cotrace.compilation import emit_bril as emit_bril
    from cotrace.compilation import emit_c as emit_c
    from cotrace.compilation import phases as phases
    from cotrace.compilation import stages as stages
    from cotrace.programs import load as load
    from cotrace.programs import parse as parse
    from cotrace.programs import run as run
    from cotrace.programs import show as show
    from cotrace.results import Campaign as Campaign
    from cotrace.results import Finding as Finding
    from cotrace.results import Report as Report
    from cotrace.settings import Proof as Proof
    from cotrace.subjects.bril import BrilPass as BrilPass
    from cotrace.subjects.c_compiler import CCompiler as CCompiler
    from cotrace.subjects.il_pass.description import Pass as Pass
    from cotrace.vocabulary import Event as Event
    from cotrace.vocabulary import InputError as InputError
    from cotrace.vocabulary import Options as Options
    from cotrace.vocabulary import Outcome as Outcome
    from cotrace.vocabulary import Trace as Trace
    from cotrace.vocabulary import Verdict as Verdict

_HOMES = {
    "cotrace.annotate": "Analysis",
    "cotrace.campaign.fuzz": "fuzz",
    "cotrace.campaign.generate": "cases generate",
    "cotrace.checks.assertion": "assert_refines",
    "cotrace.checks.check": "check reduce",
    "cotrace.checks.equiv": "equiv",
    "cotrace.checks.replay": "replay",
    "cotrace.compilation": "analyze compile emit_bril emit_c phases stages",
    "cotrace.programs": "load parse run show",
    "cotrace.results": "Campaign Finding Report",
    "cotrace.settings": "Proof",
    "cotrace.subjects.bril": "BrilPass",
    "cotrace.subjects.c_compiler": "CCompiler",
    "cotrace.subjects.il_pass.description": "Pass",
    "cotrace.vocabulary": "Event InputError Options Outcome Trace Verdict",
}
_HOME_OF = {name: module for module, names in _HOMES.items() for name in names.split()}
_SUBMODULES = ("analyses", "il", "strategies", "testing", "validators")


def __dir__() -> list[str]:
    return sorted([*_HOME_OF, *_SUBMODULES])


if not TYPE_CHECKING:
    __all__ = sorted(_HOME_OF)

    def __getattr__(name: str) -> object:
        if name in _SUBMODULES:
            return import_module(f"cotrace.{name}")
        if name not in _HOME_OF:
            raise AttributeError(f"module 'cotrace' has no attribute {name!r}")
        import_module("cotrace.collisions").require_none()
        return getattr(import_module(_HOME_OF[name]), name)
