"""Reading, printing and running programs."""

from collections.abc import Callable, Iterable, Mapping
from copy import copy
from dataclasses import replace
from typing import TypeVar, cast

from cotrace.files import StrPath, read_program
from cotrace.keywords import with_flag_keywords
from cotrace.settings import RUN_FUEL, checked_fuel, checked_stimulus, quoted
from oracles.running import Runner
from semantics.bril.syntax import BrilProgram
from semantics.il.program import Program
from semantics.il.rewriting import map_blocks
from semantics.il.syntax import Block, Semantics
from semantics.languages import AnyProgram, Source, format_program, parse_program
from semantics.limits import MAX_SOURCE_STATEMENTS, deep_recursion
from semantics.machine_code import MachineCode
from semantics.text.decoding import normalize
from semantics.text.errors import InputError
from semantics.traces import Budget, Step, Trace

Some = TypeVar("Some", bound=AnyProgram)


def checked_semantics(semantics: str | None) -> Semantics | None:
    if semantics is not None and semantics not in tuple(Semantics):
        raise InputError(f"the semantics must be imperative or functional, not {quoted(semantics)}")
    return Semantics(semantics) if semantics else None


def checked_source(program: AnyProgram) -> Source:
    if not isinstance(program, Source):
        raise InputError("only IL and While programs compile; get one from cotrace.parse or cotrace.load")
    if program.size > MAX_SOURCE_STATEMENTS:
        raise InputError(f"the program has more than the limit of {MAX_SOURCE_STATEMENTS:,} statements")
    require_well_formed(tree := as_tree(program))
    return tree


def require_well_formed(program: AnyProgram, whose: str = "") -> None:
    for reason in program.flow.ill_formed.values() if isinstance(program, Program) else ():
        raise InputError(whose + reason)


def as_tree(program: Some) -> Some | Program:
    """A program built by hand may use one node in two places, but each must be a program point of its own."""
    if not isinstance(program, AnyProgram):
        raise InputError("this is not a program; get one from cotrace.parse or cotrace.load")
    if not isinstance(program, Program) or len(set(program.statements())) == program.size:
        return program

    def copied(block: Block) -> Block:
        return Block(tuple(map(copy, block.bindings)), copy(block.end))

    return program.with_body(map_blocks(program.body, copied))


def stated_inputs(program: AnyProgram) -> Mapping[str, int]:
    """Those of a Bril program's `# ARGS:` line."""
    return program.arguments if isinstance(program, BrilProgram) else {}


def checkable(program: AnyProgram) -> Source:
    """What a task may hold. Each subject but Bril's refuses a Bril program."""
    return cast(Source, program) if isinstance(program, BrilProgram) else checked_source(program)


def with_abi(program: AnyProgram, entry: str | None, externs: Mapping[str, int] | None) -> AnyProgram:
    if isinstance(program, MachineCode):
        return replace(program, entry=entry or program.entry, externs=dict(externs or {}))
    return program


@deep_recursion()
def parse(text: str, language: str = "il", *, semantics: str | None = None) -> AnyProgram:
    """`language` is a file suffix without its dot: `il`, `while`, `linear`, `bril`, `json` or `s`."""
    return parse_program(normalize(text), f".{language}", semantics=checked_semantics(semantics))


@with_flag_keywords
@deep_recursion()
def load(
    path: StrPath,
    *,
    semantics: str | None = None,
    entry: str | None = None,
    externs: Mapping[str, int] | None = None,
) -> AnyProgram:
    """`entry` and `externs` (argument counts) are for machine code."""
    return with_abi(read_program(path, checked_semantics(semantics))[0], entry, externs)


@deep_recursion()
def show(program: AnyProgram) -> str:
    """Text that reads back as the same program."""
    return format_program(program)


@with_flag_keywords
@deep_recursion()
def run(
    program: AnyProgram,
    inputs: Mapping[str, int] | None = None,
    replies: Iterable[int] | None = None,
    *,
    fuel: int = RUN_FUEL,
    on_step: Callable[[Step], None] | None = None,
) -> Trace:
    """With `on_step`, the small-step rules do the work and report each step."""
    stimulus = checked_stimulus({**stated_inputs(program), **(inputs or {})}, replies, program)
    return Runner(as_tree(program)).run(stimulus, Budget(checked_fuel(fuel)), observe=on_step)
