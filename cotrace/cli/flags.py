"""The commands and their flags."""

import argparse
import math
import re
from collections.abc import Callable
from typing import Any, NoReturn

from cotrace import settings
from cotrace.settings import SEARCHES
from cotrace.shell import as_path
from cotrace.subjects import table
from semantics.abi import MAX_REGISTER_BOUND, MIN_REGISTER_BOUND
from semantics.il.syntax import Semantics
from semantics.stages import SPILLERS, Options, Relation
from semantics.text.errors import InputError
from semantics.text.tokens import NAME
from semantics.values import Operators


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise InputError(f"{self.prog}: {message}\nSee `{self.prog} --help`.")


def _typed(parse: Callable[[str], Any]) -> Callable[[str], Any]:
    def convert(text: str) -> Any:
        try:
            return parse(text)
        except InputError as error:
            raise argparse.ArgumentTypeError(str(error)) from None

    return convert


def _whole(least: int, most: int = 10**18) -> Callable[[str], int]:
    def convert(text: str) -> int:
        if (
            not re.fullmatch(r"-?[0-9][0-9_]{0,24}(?<!_)", text)
            or not least <= int(text.replace("_", "")) <= most
        ):
            bounds = f"from {least} to {most}" if most < 10**18 else f"of at least {least}"
            raise argparse.ArgumentTypeError(f"expected a whole number {bounds}, not {settings.quoted(text)}")
        return int(text.replace("_", ""))

    return convert


def _seconds(text: str, *, zero: bool = False) -> float:
    try:
        value = float(text)
    except ValueError:
        value = math.nan
    if not (0 < value < 10**8 or (zero and value == 0)):
        raise argparse.ArgumentTypeError(
            f"expected a positive number of seconds, not {settings.quoted(text)}"
        )
    return value


def _extern(text: str) -> tuple[str, int]:
    name, equals, count = text.partition("=")
    if not equals or not name:
        raise argparse.ArgumentTypeError(f"expected NAME=COUNT, not {settings.quoted(text)}")
    return name, _whole(0, 10_000)(count)


def _entry(text: str) -> str:
    if not re.fullmatch(NAME, text):
        raise argparse.ArgumentTypeError(f"{settings.quoted(text)} cannot be the name of a function")
    return text


def _workers(text: str) -> int | None:
    return None if text in ("auto", "logical") else _whole(0, 1024)(text)


def _flag(*names: str, **details: Any) -> tuple[tuple[str, ...], dict[str, Any]]:
    return names, details


_OUTPUT = [
    _flag("--json", action="store_true", help="print one JSON object"),
    _flag(
        "-v", "--verbose", action="store_true", help="in a campaign, add the tables of features and phases"
    ),
]
_SEMANTICS = [
    _flag(
        "--semantics",
        choices=list(map(str, Semantics)),
        help="how to read IL (default: its header, else imperative)",
    )
]
_STIMULUS = [
    _flag(
        "--input",
        action="append",
        default=[],
        type=_typed(settings.parse_any_inputs),
        metavar="NAME=VALUE",
        help="an input; repeatable",
    ),
    _flag(
        "--replies",
        type=_typed(settings.parse_values),
        metavar="V,V,...",
        help="what external calls return, in turn",
    ),
]
_FUEL = [_flag("--fuel", type=_whole(0), metavar="N", help="the step budget of a run")]
_ENTRY = [
    _flag("--entry", type=_entry, metavar="NAME", help=f"the function's name (default: {Options.entry})")
]
_MACHINE = [
    *_ENTRY,
    _flag(
        "--extern",
        action="append",
        default=[],
        type=_extern,
        metavar="NAME=COUNT",
        help="an extern's argument count, for machine code",
    ),
]
_K = [
    _flag("-k", type=_whole(MIN_REGISTER_BOUND, MAX_REGISTER_BOUND), metavar="N", help="the register bound")
]
_BACK_END = [*_K, _flag("--spiller", choices=SPILLERS, help="the default is belady")]
_UNDER_TEST = [
    *[_flag(table.flag_of(row.keyword), metavar=row.metavar, help=row.help) for row in table.ROWS],
    *[_flag(table.flag_of(name), metavar=what, help=text) for name, (what, text) in table.EXTRAS.items()],
    _flag("--all-phases", action="store_true", help="a campaign for a pass also checks the phases around it"),
    _flag("--witnesses", action="store_true", help="hold Keystone against GNU as, and Unicorn against QEMU"),
    _flag(
        "--timeout",
        type=_seconds,
        default=settings.TIMEOUT,
        metavar="S",
        help="when a pass counts as hung (default: %(default)g)",
    ),
]
_PROVE = [
    _flag("--prove", action="store_true", help="ask the solver about all inputs and replies"),
    _flag(
        "--bound",
        type=_whole(0),
        default=settings.PROOF_BOUND,
        metavar="N",
        help="rounds of each loop to unroll (default: %(default)s)",
    ),
    _flag(
        "--prove-seconds",
        type=_seconds,
        default=settings.PROOF_SECONDS,
        metavar="S",
        help="time for each proof (default: %(default)g)",
    ),
]
_REDUCING = [
    _flag(
        "--reduce-seconds",
        type=lambda text: _seconds(text, zero=True),
        default=settings.REDUCE_SECONDS,
        metavar="S",
        help="time to reduce each finding (default: %(default)g)",
    )
]
_OUT = [_flag("--out", metavar="DIR", help="save findings here, as cases and as report.html")]
_SEED = [_flag("--seed", type=_whole(-(10**18), 10**24), metavar="N", help="the default is a random one")]
_CHECKING = [*_SEMANTICS, *_FUEL, *_BACK_END, *_UNDER_TEST]
_DEBUG = [_flag("--debug", action="store_true", help="run the pass in this process, with no time limit")]
_OPERATORS = [
    _flag("--operators", choices=list(map(str, Operators)), help="`all` adds %% & | ^ ~ << >> >>> to LVC's")
]
_FILE = [_flag("file", metavar="FILE", help="`-` reads IL from standard input")]

_COMMANDS = {
    "run": ("run a program and print its trace", [
        *_FILE, _flag("--steps", action="store_true", help="show each step with its rule"),
        *_SEMANTICS, *_STIMULUS, *_FUEL, *_MACHINE]),
    "compile": ("print PowerPC assembly", [
        *_FILE,
        _flag("-o", "--output", metavar="FILE", help="write it here"),
        _flag("--stop-after", metavar="PHASE", help="print this phase's output instead"),
        _flag("--dump", metavar="DIR", help="write every stage here"),
        _flag("--emit", choices=("asm", "c", "bril"), default="asm", help="`c` writes the program as one C function, and `bril` as Bril's JSON"),
        *_SEMANTICS, *_BACK_END, *_ENTRY]),
    "check": ("compile, and check every phase", [
        _flag("files", nargs="+", metavar="FILE"), *_STIMULUS, *_CHECKING, *_ENTRY, *_PROVE, *_REDUCING, *_DEBUG, *_OUT]),
    "analyze": ("show live sets, reachability, constants, coherence and register pressure", [*_FILE, *_SEMANTICS, *_K]),
    "equiv": ("does TARGET implement SOURCE?", [
        _flag("source", metavar="SOURCE"), _flag("target", metavar="TARGET"),
        _flag("--relation", choices=list(map(str, Relation)), default=Relation.REFINEMENT, help="the default is refinement"),
        *_SEMANTICS,
        _flag("--target-semantics", choices=list(map(str, Semantics)), help="how to read TARGET, if differently"),
        *_STIMULUS, *_FUEL, *_MACHINE, *_PROVE]),
    "fuzz": ("check generated programs", [
        _flag("--seconds", type=_seconds, metavar="S", help="stop after so long (default: 30, unless --programs is given)"),
        _flag("--programs", type=_whole(1), metavar="N", help="stop after so many"),
        _flag("--search", choices=SEARCHES, help="`guided`, the default for a pass, mutates the programs that it changes; `plain` checks only fresh ones"),
        *_SEED,
        _flag("-n", "--workers", type=_workers, metavar="WORKERS", help="the default is one for each core"),
        _flag("--tx", action="append", default=[], metavar="SPEC", help="a worker elsewhere, as in pytest-xdist; repeatable"),
        _flag("-x", "--exitfirst", action="store_true", help="stop at the first finding"),
        _flag("--out", metavar="DIR", help="save findings here, not in corpus/, and write report.html"),
        _flag("--language", choices=settings.LANGUAGES, default="all", help="the default is all"),
        *_OPERATORS, *_CHECKING, *_REDUCING]),
    "reduce": ("minimize a failing program", [
        *_FILE,
        _flag("-o", "--output", metavar="FILE", help="write the reduced case here"),
        _flag("--seconds", dest="reduce_seconds", type=_seconds, default=2 * settings.REDUCE_SECONDS, metavar="S", help="the time budget (default: %(default)g)"),
        *_STIMULUS, *_CHECKING, *_ENTRY, *_PROVE, *_DEBUG, *_OUT]),
    "replay": ("replay corpus cases", [
        _flag("paths", nargs="*", default=[settings.DEFAULT_CORPUS], metavar="PATH", help="cases or folders (default: corpus/)"),
        *_CHECKING, *_DEBUG, *_OUT]),
    "generate": ("print generated programs, as cases that run as they are", [
        _flag("--programs", type=_whole(1), default=1, metavar="N", help="the default is 1"),
        *_SEED,
        _flag("--language", choices=settings.LANGUAGES, default="il", help="the default is il, in both semantics"),
        _flag("--out", metavar="DIR", help="write a file for each"),
        *_OPERATORS, *_SEMANTICS]),
    "phases": ("list the phases with their languages, relations and validators", []),
}  # fmt: skip


def parse_arguments(argv: list[str]) -> argparse.Namespace:
    parser = _Parser(
        prog="cotrace", description="Differential testing and interpreters for the LVC compiler."
    )
    parser.add_argument("--version", action="store_true", help="print the version")
    commands = parser.add_subparsers(dest="command", metavar="COMMAND")
    parsers = {}
    for name, (summary, flags) in _COMMANDS.items():
        parsers[name] = command = commands.add_parser(
            name, help=summary, description=summary, allow_abbrev=False
        )
        command.set_defaults(command=name)
        for names, details in [*flags, *_OUTPUT] if argv[:1] == [name] else ():
            command.add_argument(*names, **details)
    if "--" in argv:  # argparse forgets it when flags and files may be mixed
        at = argv.index("--")
        argv = [*argv[:at], *map(as_path, argv[at + 1 :])]
    # argparse would take the value in `--replies -1,2` for a flag.
    while "--replies" in argv[:-1]:
        at = argv.index("--replies")
        argv = [*argv[:at], f"--replies={argv[at + 1]}", *argv[at + 2 :]]
    if argv and argv[0] in parsers:
        return parsers[argv[0]].parse_intermixed_args(argv[1:])
    arguments = parser.parse_args(argv)
    if not arguments.version:
        parser.error(f"expected a command: {', '.join(_COMMANDS)}")
    arguments.command = "version"
    return arguments
