"""A pass that is a Python function. It runs inside the worker, on a tree of its own."""

import gc
import os
import pdb
import sys
from typing import Any, Self

from cotrace.subjects.il_pass.description import Pass
from cotrace.subjects.il_pass.loading import load_function, reference_to
from cotrace.subjects.il_pass.placement import CUSTOM
from cotrace.subjects.il_pass.subject import ILPass, read_output
from cotrace.subjects.il_pass.tracebacks import describe_users_exception
from cotrace.subjects.il_pass.trees import Malformed, copy_term
from cotrace.subjects.task import Task
from cotrace.workers import progress
from generators.search.episode import IN_PROCESS
from generators.search.watching.watch import Watch
from oracles.failures import PhaseFailed
from semantics.il.program import Program
from semantics.il.syntax import Block
from semantics.text.decoding import normalize
from semantics.text.errors import InputError

_SPARE_FRAMES, _FRAMES_PER_NODE = 3_000, 12


class FunctionPass(ILPass):
    pace = IN_PROCESS

    @classmethod
    def from_flags(cls, value: str, **extras: str) -> Pass:
        return Pass.from_file(value, **extras)

    @classmethod
    def claims(cls, under_test: object) -> bool:
        return isinstance(under_test, Pass) and under_test.function is not None

    def flags(self) -> list[str] | None:
        mine = self.under_test
        return mine.flags() if mine.origin or (mine.function and reference_to(mine.function)) else None

    def packed(self) -> dict[str, object]:
        """It travels as its file's text, because no disk is shared."""
        if not self.under_test.origin:
            raise InputError("to go to another machine, a pass must be loaded by Pass.from_file")
        return super().packed()

    @classmethod
    def unpack(cls, fields: dict[str, Any]) -> Pass:
        return Pass(load_function(*fields["origin"]), **fields)

    def __enter__(self) -> Self:
        if not self.setup.debug:  # a worker has no terminal, so a debugger would quit at once
            sys.breakpointhook = pdb.set_trace = _pass_over_breakpoint
        return self

    def watch(self, *, branches: bool) -> Watch:
        reference, text = self.under_test.origin or ("", None)
        texts = {os.path.abspath(reference.rpartition(":")[0]): text} if text else {}
        return Watch(self.under_test.function, texts, branches=branches)

    def debug(self, task: Task) -> None:
        assert self.under_test.function
        self.under_test.function(_copy(self.input_of(task)[0].il))

    def apply(self, program: Program, seconds: float) -> Program:
        given, limit, collecting = _copy(program), sys.getrecursionlimit(), gc.isenabled()
        assert self.under_test.function
        progress.begin(CUSTOM, seconds)
        try:
            # Room for the program's nesting, while a runaway recursion still ends in an exception.
            sys.setrecursionlimit(_SPARE_FRAMES + _FRAMES_PER_NODE * _weight(program))
            gc.enable()
            output = self.under_test.function(given)
        except MemoryError:
            raise
        except (Exception, SystemExit, KeyboardInterrupt) as error:
            raise self._crash(error) from None
        finally:
            sys.setrecursionlimit(limit)
            if not collecting:
                gc.disable()
        try:
            return _as_program(output, program)
        except (Malformed, RecursionError) as problem:
            why = "a node contains itself" if isinstance(problem, RecursionError) else problem
            raise PhaseFailed(f"the pass's result is not a program: {why}", place="malformed") from None

    def _crash(self, error: BaseException) -> BaseException:
        if self.setup.debug and isinstance(error, KeyboardInterrupt | pdb.bdb.BdbQuit):  # type: ignore[attr-defined]
            return KeyboardInterrupt()
        if self.setup.debug and sys.stdin.isatty():
            pdb.post_mortem(error.__traceback__)
        message, place = describe_users_exception(error)
        return PhaseFailed(f"the pass raised {message}", place=place)


def _copy(program: Program) -> Program:
    return Program(copy_term(program.body), program.semantics, dict(program.locations))


def _weight(program: Program) -> int:
    return sum([1 + len(statement.uses) for statement in program.statements()])


def _as_program(output: object, given: Program) -> Program:
    if isinstance(output, str):
        return read_output(normalize(output))
    if isinstance(output, Block):
        return Program(copy_term(output), locations={})
    if not isinstance(output, Program):
        raise Malformed(f"expected a Program, a Block or text, not {type(output).__name__}")
    body = copy_term(output.body)
    # A program made without locations infers them from its term. Those say nothing about the source's inputs.
    moved = output.locations != given.locations and output.inputs == given.inputs
    stated = moved and (
        any(name != here for name, here in output.locations.items())
        or output.locations.keys() != output.unassigned
    )
    return Program(body, locations=dict(output.locations) if stated else {})


def _pass_over_breakpoint(*_: object, **__: object) -> None:
    print(
        "a breakpoint is passed over; `cotrace replay --debug` or `pytest --pdb` stops there", file=sys.stderr
    )
    sys.breakpointhook = pdb.set_trace = lambda *_, **__: None


SUBJECT = FunctionPass
