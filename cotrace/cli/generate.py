"""`cotrace generate`."""

import os
from argparse import Namespace

from cotrace.campaign.generate import generate
from cotrace.cli.output import SUCCESS, print_json
from cotrace.corpus import Recorded, case_name, format_case
from cotrace.files import make_folder, write_whole
from cotrace.settings import languages_for, seed_or_random
from semantics.languages import format_program, language_of
from semantics.values import Operators


def generate_command(arguments: Namespace) -> int:
    seed = seed_or_random(arguments.seed)
    if arguments.out:
        make_folder(arguments.out)
    listed = []
    languages, operators = (
        languages_for(arguments.language, arguments.semantics),
        arguments.operators or Operators.LVC,
    )
    for index, case in enumerate(
        generate(arguments.programs, seed=seed, languages=languages, operators=operators)
    ):
        language, path = language_of(case.program), None
        hints = dict(getattr(case.program, "hints", ()))
        text = format_case(Recorded(case.stimuli[0], hints=hints), format_program(case.program))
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
