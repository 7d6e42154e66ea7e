"""`cotrace fuzz` and `generate`."""

import os
import sys
from argparse import Namespace
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from cotrace.api.fuzzing import fuzz, generate
from cotrace.cli.arguments import LANGUAGES
from cotrace.cli.judging import STATUS, subject_of, write_html
from cotrace.cli.output import SUCCESS, print_json, print_lines, warn
from cotrace.corpus import Recorded, case_name, format_case
from cotrace.files import make_folder, write_whole
from cotrace.reports.text import campaign_lines, progress_text
from cotrace.results import Campaign
from cotrace.settings import CAMPAIGN_FUEL, DEFAULT_CORPUS, seed_or_random
from semantics.languages import format_program, language_of

_SECONDS_BETWEEN_LINES = 5


def _languages(arguments: Namespace) -> tuple[str, ...]:
    return LANGUAGES[
        arguments.semantics if arguments.semantics and arguments.language != "while" else arguments.language
    ]


def fuzz_command(arguments: Namespace) -> int:
    subject = subject_of(arguments)
    if arguments.out:
        make_folder(arguments.out)
    with _progress() as show:
        campaign = fuzz(
            subject,
            seconds=arguments.seconds,
            programs=arguments.programs,
            seed=arguments.seed,
            workers=arguments.workers,
            gateways=arguments.tx,
            stop_at_first=arguments.exitfirst,
            out=arguments.out or DEFAULT_CORPUS,
            languages=_languages(arguments),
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
        for note in campaign.notes:
            warn(note)
        print_json(campaign.to_json())
    else:
        print_lines(campaign_lines(campaign))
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


def generate_command(arguments: Namespace) -> int:
    seed = seed_or_random(arguments.seed)
    if arguments.out:
        make_folder(arguments.out)
    listed = []
    for index, case in enumerate(generate(arguments.programs, seed=seed, languages=_languages(arguments))):
        language, path = language_of(case.program), None
        text = format_case(Recorded(case.stimuli[0]), format_program(case.program))
        if arguments.out:
            path = os.path.join(arguments.out, case_name("generated", text, language.suffix))
            write_whole(path, text)
        if arguments.json:
            stimuli = [vars(stimulus) for stimulus in case.stimuli]
            listed.append(
                {
                    "language": language,
                    "program": text,
                    "statements": case.program.size,
                    "stimuli": stimuli,
                    "path": path,
                }
            )
        else:
            print(path or "\n" * bool(index) + text.rstrip("\n"))
    if arguments.json:
        print_json({"seed": seed, "programs": listed})
    return SUCCESS
