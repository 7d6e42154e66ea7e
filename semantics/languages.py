"""Parse, print and run a program of any language."""

from collections.abc import Callable
from enum import StrEnum
from typing import TypeAlias

from semantics.bril.interpreter import run_bril
from semantics.bril.json_form import parse_bril_json
from semantics.bril.syntax import BrilProgram
from semantics.bril.text import format_bril, parse_bril
from semantics.il.evaluator import evaluate_il
from semantics.il.parser import parse_il
from semantics.il.printer import format_il
from semantics.il.program import Program
from semantics.il.syntax import Call, Semantics
from semantics.il.system import ILSystem
from semantics.linear.evaluator import evaluate_linear
from semantics.linear.parser import parse_linear
from semantics.linear.printer import format_linear
from semantics.linear.syntax import Call as LinearCall
from semantics.linear.syntax import LinearProgram
from semantics.linear.system import LinearSystem
from semantics.machine_code import MachineCode
from semantics.systems import run_system
from semantics.text.errors import InputError, one_line
from semantics.traces import Budget, Step, Stimulus, Trace
from semantics.while_.evaluator import evaluate_while
from semantics.while_.parser import parse_while
from semantics.while_.printer import format_while
from semantics.while_.syntax import Call as WhileCall
from semantics.while_.syntax import WhileProgram
from semantics.while_.system import WhileSystem

Source: TypeAlias = Program | WhileProgram
Interpreted: TypeAlias = Source | LinearProgram
AnyProgram: TypeAlias = Interpreted | MachineCode | BrilProgram


class Language(StrEnum):
    WHILE = "While"
    IL_I = "IL/I"
    IL_F = "IL/F"
    LINEAR = "Linear"
    POWERPC = "PowerPC"
    BRIL = "Bril"

    @property
    def suffix(self) -> str:
        return {"IL/I": ".il", "IL/F": ".il", "PowerPC": ".s"}.get(self, f".{self.lower()}")


SOURCE_LANGUAGES = (Language.IL_I, Language.IL_F, Language.WHILE)


def language_of(program: AnyProgram) -> Language:
    if isinstance(program, Program):
        return Language.IL_F if program.semantics is Semantics.FUNCTIONAL else Language.IL_I
    if isinstance(program, WhileProgram):
        return Language.WHILE
    if isinstance(program, BrilProgram):
        return Language.BRIL
    return Language.LINEAR if isinstance(program, LinearProgram) else Language.POWERPC


def parse_program(
    text: str,
    suffix: str = ".il",
    filename: str = "<text>",
    semantics: Semantics | None = None,
    *,
    to_compile: bool = False,
) -> AnyProgram:
    match suffix.lower():
        case ".il":
            return parse_il(text, filename, semantics, to_compile=to_compile)
        case ".while":
            return parse_while(text, filename, to_compile=to_compile)
        case ".linear":
            return parse_linear(text, filename)
        case ".bril":
            return parse_bril(text, filename)
        case ".json":
            return parse_bril_json(text, filename)
        case ".s":
            return MachineCode(text, filename=filename)
    raise InputError(
        f"{one_line(filename)}: cannot tell the language; "
        "the suffix must be .il, .while, .linear, .bril, .json, .s or .o"
    )


def format_program(program: AnyProgram) -> str:
    if isinstance(program, Program):
        return format_il(program)
    if isinstance(program, WhileProgram):
        return format_while(program)
    if isinstance(program, LinearProgram):
        return format_linear(program)
    if isinstance(program, BrilProgram):
        return format_bril(program)
    if isinstance(program.content, str):
        return program.content
    return f"# an ELF object of {len(program.content):,} bytes\n"


def warnings_of(program: AnyProgram) -> list[str]:
    """What is legal, but probably not what its author meant."""
    truths = {"true": 1, "false": 0}
    return [
        f"`{name}` is an input here, like any variable that is never assigned; write {truths[name.lower()]}"
        for name in (program.inputs if isinstance(program, Source) else ())
        if name.lower() in truths
    ]


def externs_of(program: Interpreted) -> dict[str, int]:
    """Each extern that the program calls, with the argument count of one of those calls."""
    if isinstance(program, LinearProgram):
        return {each.extern: each.count for each in program.code if isinstance(each, LinearCall)}
    return {
        each.extern: len(each.args) for each in program.statements() if isinstance(each, Call | WhileCall)
    }


def run_reference(
    program: Interpreted | BrilProgram,
    stimulus: Stimulus,
    budget: Budget,
    observe: Callable[[Step], None] | None = None,
) -> Trace:
    """Run by the small-step rules. Bril has one interpreter, which serves as both."""
    if isinstance(program, BrilProgram):
        return run_bril(program, stimulus, budget, observe)
    if isinstance(program, Program):
        return run_system(ILSystem(program), stimulus, budget, observe)
    if isinstance(program, WhileProgram):
        return run_system(WhileSystem(program), stimulus, budget, observe)
    return run_system(LinearSystem(program), stimulus, budget, observe)


def run_fast(program: Interpreted | BrilProgram, stimulus: Stimulus, budget: Budget) -> Trace:
    if isinstance(program, Program):
        return evaluate_il(program, stimulus, budget)
    if isinstance(program, WhileProgram):
        return evaluate_while(program, stimulus, budget)
    if isinstance(program, BrilProgram):
        return run_bril(program, stimulus, budget)
    return evaluate_linear(program, stimulus, budget)
