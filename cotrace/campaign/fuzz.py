"""`fuzz`: a campaign, from its arguments to its controller."""

import os
from collections.abc import Callable, Iterable, Sequence

from cotrace.campaign.controller import Controller
from cotrace.campaign.gateways import expand_gateways
from cotrace.campaign.plan import Plan
from cotrace.files import StrPath
from cotrace.keywords import with_flag_keywords
from cotrace.results import Campaign
from cotrace.settings import (
    CAMPAIGN_FUEL,
    CAMPAIGN_SECONDS,
    REDUCE_SECONDS,
    SEARCHES,
    TIMEOUT,
    checked_amount,
    checked_fuel,
    checked_languages,
    checked_operators,
    quoted,
    seed_or_random,
)
from cotrace.subjects.subject import Setup, UnderTest
from cotrace.subjects.table import subject_for
from semantics.languages import SOURCE_LANGUAGES
from semantics.stages import EvictionOracle, Options, Spiller
from semantics.text.errors import InputError


@with_flag_keywords
def fuzz(
    under_test: UnderTest | None = None,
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
    operators: str | None = None,
    all_phases: bool = False,
    search: str | None = None,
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

    With `search="plain"` all are fresh; otherwise the search learns from the pass, if there is one.
    `k` and `spiller` vary unless given. Findings are saved in `out`. `workers` defaults to the number of
    cores, or to none beside `gateways`, which are pytest-xdist's `--tx` specifications. With
    `share=(i, n)`, only shard i of n runs, for those who spread a campaign themselves.
    """
    if search is not None and search not in SEARCHES:
        raise InputError(f"the search must be {' or '.join(SEARCHES)}, not {quoted(str(search))}")
    options = Options(Options.k if k is None else k, spiller or Options.spiller, oracle)
    subject = subject_for(under_test, Setup(options, witnesses, timeout, all_phases))
    refusals = {language: subject.refusal(language) for language in checked_languages(languages)}
    if all(refusals.values()):
        raise InputError(refusals.popitem()[1])
    plan = Plan(
        subject,
        seed_or_random(seed),
        checked_amount(programs, "the number of programs"),
        CAMPAIGN_SECONDS if seconds is None and programs is None else checked_amount(seconds, "the time"),
        tuple(language for language, refusal in refusals.items() if not refusal),
        subject.operators if operators is None else checked_operators(operators),
        checked_fuel(fuel),
        reduce_seconds,
        vary_k=k is None,
        vary_spiller=spiller is None,
        guided=search != "plain",
    )
    remote = expand_gateways(gateways)
    local = max(workers or 0, 0) if remote else _cores() if workers is None else max(workers, 1)
    places = {share[0]: None} if share else dict(enumerate([*remote, *[None] * local]))
    controller = Controller(
        plan, places, share[1] if share else len(places), out, stop_at_first=stop_at_first
    )
    return controller.run(on_progress)


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
