"""Generating programs, and running campaigns."""

import os
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import chain, count, islice

from hypothesis.strategies import SearchStrategy

import ppc_emu.machine  # noqa: F401  (loaded once here, rather than in each worker)
from cotrace.campaign.controller import Controller
from cotrace.campaign.plan import Plan
from cotrace.campaign.workers import expand_gateways
from cotrace.examining.trial import Setup
from cotrace.files import StrPath
from cotrace.results import Campaign
from cotrace.settings import (
    CAMPAIGN_FUEL,
    CAMPAIGN_SECONDS,
    REDUCE_SECONDS,
    TIMEOUT,
    checked_amount,
    checked_fuel,
    quoted,
    seed_or_random,
)
from cotrace.subjects.c_compiler import CCompiler
from cotrace.subjects.user_pass import Pass
from generators.building.cases import Case, build_case
from generators.drawing import strategies
from generators.drawing.strategies import draw_choices
from semantics.languages import SOURCE_LANGUAGES, Language
from semantics.stages import EvictionOracle, Options, Spiller
from semantics.text.errors import InputError


def generate(
    programs: int = 1, *, seed: int = 0, languages: Iterable[str] = SOURCE_LANGUAGES
) -> Iterator[Case]:
    """The programs, with inputs and replies, that a campaign with this seed and these languages checks."""
    chosen = _checked_languages(languages)
    choices = chain.from_iterable(draw_choices(seed, batch) for batch in count())
    return (
        build_case(each, chosen)
        for each in islice(choices, checked_amount(programs, "the number of programs"))
    )


def cases(languages: Iterable[str] = SOURCE_LANGUAGES) -> SearchStrategy[Case]:
    """A Hypothesis strategy for the same programs, for your own properties."""
    return strategies.cases(_checked_languages(languages))


def fuzz(
    under_test: Pass | CCompiler | None = None,
    *,
    seconds: float | None = None,
    programs: int | None = None,
    seed: int | None = None,
    workers: int | None = None,
    gateways: Sequence[str] = (),
    share: tuple[int, int] | None = None,
    stop_at_first: bool = False,
    out: StrPath | None = None,
    languages: Iterable[str] = SOURCE_LANGUAGES,
    k: int | None = None,
    spiller: str | Spiller | None = None,
    oracle: EvictionOracle | None = None,
    fuel: int = CAMPAIGN_FUEL,
    witnesses: bool = False,
    timeout: float = TIMEOUT,
    reduce_seconds: float = REDUCE_SECONDS,
    on_progress: Callable[[Campaign], None] | None = None,
) -> Campaign:
    """Checks generated programs until `seconds` or `programs` is reached; with neither, for 30 seconds.

    `k` and `spiller` vary unless given. Findings are saved in `out`. `workers` defaults to the number of
    cores, or to none beside `gateways`, which are pytest-xdist's `--tx` specifications. With
    `share=(i, n)`, only shard i of n runs, for those who spread a campaign themselves.
    """
    setup = Setup(
        under_test,
        Options(Options.k if k is None else k, spiller or Options.spiller, oracle),
        witnesses,
        timeout,
    )
    setup.require_usable()
    plan = Plan(
        setup,
        seed_or_random(seed),
        checked_amount(programs, "the number of programs"),
        CAMPAIGN_SECONDS if seconds is None and programs is None else checked_amount(seconds, "the time"),
        _checked_languages(languages),
        checked_fuel(fuel),
        reduce_seconds,
        vary_k=k is None,
        vary_spiller=spiller is None,
    )
    plan.usable_languages()
    remote = expand_gateways(gateways)
    local = max(workers or 0, 0) if remote else _cores() if workers is None else max(workers, 1)
    places = {share[0]: None} if share else dict(enumerate([*remote, *[None] * local]))
    draw_choices(plan.seed, 0)  # Hypothesis sets itself up once, before the workers fork
    return Controller(plan, share[1] if share else len(places), out, stop_at_first=stop_at_first).run(
        places, on_progress
    )


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _checked_languages(languages: Iterable[str]) -> tuple[Language, ...]:
    names = [languages] if isinstance(languages, str) else list(languages)
    if not names or not set(names) <= set(SOURCE_LANGUAGES):
        raise InputError(f"the languages must be among {', '.join(SOURCE_LANGUAGES)}, not {quoted(names)}")
    return tuple(language for language in SOURCE_LANGUAGES if language in names)
