"""`cotrace fuzz`."""

import sys
from argparse import Namespace
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from cotrace.campaign.fuzz import fuzz
from cotrace.cli.output import print_json, print_lines, warn
from cotrace.cli.verdicts import STATUS, write_html
from cotrace.files import make_folder
from cotrace.reports.summary import campaign_lines, progress_text, warnings_of
from cotrace.results import Campaign
from cotrace.settings import CAMPAIGN_FUEL, DEFAULT_CORPUS, languages_for
from cotrace.subjects.table import from_flags

_SECONDS_BETWEEN_LINES = 5


def fuzz_command(arguments: Namespace) -> int:
    under_test = from_flags(vars(arguments))
    if arguments.out:
        make_folder(arguments.out)
    with _progress() as show:
        campaign = fuzz(
            under_test,
            seconds=arguments.seconds,
            programs=arguments.programs,
            seed=arguments.seed,
            workers=arguments.workers,
            gateways=arguments.tx,
            stop_at_first=arguments.exitfirst,
            out=arguments.out or DEFAULT_CORPUS,
            languages=languages_for(arguments.language, arguments.semantics),
            operators=arguments.operators,
            all_phases=arguments.all_phases,
            search=arguments.search,
            k=arguments.k,
            spiller=arguments.spiller,
            fuel=CAMPAIGN_FUEL if arguments.fuel is None else arguments.fuel,
            witnesses=arguments.witnesses,
            timeout=arguments.timeout,
            reduce_seconds=arguments.reduce_seconds,
            on_progress=show,
        )
    if arguments.out:
        write_html(campaign, arguments.out)
    if arguments.json:
        for note in (*campaign.notes, *campaign.errors, *warnings_of(campaign)):
            warn(note)
        print_json(campaign.to_json())
    else:
        print_lines(campaign_lines(campaign, tables=arguments.verbose))
    return STATUS[campaign.verdict]


@contextmanager
def _progress() -> Iterator[Callable[[Campaign], None]]:
    """On a terminal, one line that changes. Elsewhere, a new line now and then, and for each finding."""
    if sys.stderr.isatty():
        from rich.console import Console
        from rich.live import Live
        from rich.text import Text

        # No thread of Rich's may be running when a worker forks.
        with Live(
            console=Console(stderr=True),
            auto_refresh=False,
            transient=True,
            redirect_stdout=False,
            redirect_stderr=False,
        ) as live:
            yield lambda campaign: live.update(Text(progress_text(campaign)), refresh=True)
        return
    shown = (0.0, 0)

    def show(campaign: Campaign) -> None:
        nonlocal shown
        if (now := (campaign.seconds // _SECONDS_BETWEEN_LINES, len(campaign.findings))) != shown:
            shown = now
            warn(progress_text(campaign))

    yield show
