"""Dispatches to a command, and turns every expected trouble into a message and an exit status."""

import gc
import os
import signal
import sys
from importlib import import_module

from cotrace.cli.flags import parse_arguments
from cotrace.cli.output import BAD_INPUT, warn
from semantics.limits import deep_recursion
from semantics.text.errors import InputError

_SHARED_MODULES = {"reduce": "check", "phases": "about", "version": "about"}
"""Any other command has a module of its own name."""


def main(argv: list[str] | None = None) -> int:
    if argv is None:
        _own_the_process()
    try:
        arguments = parse_arguments(sys.argv[1:] if argv is None else argv)
        module = import_module(f"cotrace.cli.{_SHARED_MODULES.get(arguments.command, arguments.command)}")
        with deep_recursion():
            status: int = getattr(module, f"{arguments.command}_command")(arguments)
        sys.stdout.flush()
    except InputError as error:
        warn(str(error))
        return BAD_INPUT
    except KeyboardInterrupt:
        warn("interrupted")
        return 128 + signal.SIGINT
    except MemoryError:
        warn("cotrace: out of memory")
        return BAD_INPUT
    except OSError as error:
        # Python would try to flush the dead stream again at exit, and complain.
        os.dup2(os.open(os.devnull, os.O_WRONLY), 1)
        if isinstance(error, BrokenPipeError):
            return 128 + signal.SIGPIPE
        warn(f"cotrace: {error}")
        return BAD_INPUT
    return status


def _own_the_process() -> None:
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    # Syntax trees are many small objects without cycles; collecting less often saves a tenth of the time.
    gc.set_threshold(50_000, 20, 100)
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="backslashreplace")
