"""`cotrace compile`."""

import os
import sys
from argparse import Namespace

from cotrace.cli.output import SUCCESS, print_json
from cotrace.cli.run import warn_of_habits
from cotrace.compilation import emit_bril, emit_c, stages
from cotrace.files import make_folder, read_program, require_distinct, write_whole
from cotrace.programs import checked_semantics
from semantics.languages import Language, format_program, language_of
from semantics.stages import Options


def compile_command(arguments: Namespace) -> int:
    program, _ = read_program(arguments.file, checked_semantics(arguments.semantics), to_compile=True)
    warn_of_habits(arguments.file, program)
    output = None if arguments.output == "-" else arguments.output
    if output:
        require_distinct(output, arguments.file)
    options = Options(
        arguments.k or Options.k, arguments.spiller or Options.spiller, entry=arguments.entry or Options.entry
    )
    results, phase = {}, None
    if arguments.emit == "asm" or arguments.stop_after or arguments.dump:
        results = stages(program, options, stop_after=arguments.stop_after)
    if arguments.emit == "asm" or arguments.stop_after:
        phase = list(results)[-1]
        program = results[phase].program
    if arguments.emit == "asm":
        language, text = str(language_of(program)), format_program(program)
    elif arguments.emit == "bril":
        language, text = str(Language.BRIL), emit_bril(program)
    else:
        language, text = "C", emit_c(program, entry=options.entry)
    if arguments.dump:
        make_folder(arguments.dump)
        for number, (name, stage) in enumerate(results.items(), 1):
            file = f"{number:02}-{name}{language_of(stage.program).suffix}"
            require_distinct(path := os.path.join(arguments.dump, file), arguments.file)
            write_whole(path, format_program(stage.program))
    if output:
        write_whole(output, text)
    if arguments.json:
        print_json({"phase": phase, "language": language, "program": text})
    elif not output:
        sys.stdout.write(text)
    return SUCCESS
