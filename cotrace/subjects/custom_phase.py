"""Makes a phase of a user's pass. The pass works on text in another process, so it can spoil nothing here."""

import gc
import sys
import time
from functools import lru_cache

from cotrace.isolation import Isolated, Lost
from cotrace.subjects.command import filter_through
from cotrace.subjects.user_pass import Pass
from oracles.checking import describe_exception
from semantics.il.parser import LOCATIONS_KEY, parse_il
from semantics.il.printer import format_il, format_term
from semantics.il.program import Program
from semantics.il.syntax import Block, Semantics
from semantics.limits import deep_recursion
from semantics.stages import PhaseFailed, Stage
from semantics.text.decoding import decode, normalize
from semantics.text.errors import InputError
from semantics.text.header import read_header

_OUTPUT = "<output>"
_SECONDS_PER_CHARACTER = 1e-4


class PassRunner:
    def __init__(self, user_pass: Pass, timeout: float) -> None:
        self._pass, self._timeout = user_pass, timeout
        self._function = Isolated(self._call_function)
        self._slowest: float | None = None
        self._remembered = lru_cache(maxsize=256)(self._transform)
        self.reducing = False
        """While a program is reduced, many candidates reach the pass as the same text."""
        self.impatient = False
        """While a hang is reduced, wait only a multiple of what the pass usually takes."""

    def close(self) -> None:
        self._function.close()

    def allowance(self, characters: int) -> float:
        seconds = self._timeout
        if self.impatient:
            seconds = min(seconds, 1.0 if self._slowest is None else max(0.25, 5 * self._slowest))
        return seconds + characters * _SECONDS_PER_CHARACTER

    def run(self, stage: Stage, semantics: Semantics) -> Stage:
        """The output is read in `semantics`, whatever its comments say: a pass need not keep them."""
        before = stage.il
        try:
            text = (self._remembered if self.reducing else self._transform)(format_il(before))
            after = parse_il(text, _OUTPUT, semantics)
        except InputError as error:
            if not str(error).startswith(_OUTPUT):
                raise
            raise PhaseFailed(f"the pass's output is not IL: {error}") from None
        moved = after.locations if LOCATIONS_KEY in read_header(text) else {}
        locations = {name: moved.get(name, here) for name, here in before.locations.items()}
        return Stage(Program(after.body, semantics, locations, before.hints))

    def _transform(self, text: str) -> str:
        started, timeout = time.monotonic(), self.allowance(len(text))
        if self._pass.command is not None:
            output = decode(filter_through(self._pass.command, text, timeout), _OUTPUT)
        else:
            try:
                worked, output = self._function.call(text, timeout)
            except Lost as lost:
                raise PhaseFailed(f"the pass {lost}", hung=lost.hung) from None
            if not worked:
                raise PhaseFailed(output)
        self._slowest = max(self._slowest or 0, time.monotonic() - started)
        return output

    def _call_function(self, text: str) -> tuple[bool, str]:
        assert self._pass.function
        gc.enable()
        with deep_recursion():
            program = parse_il(text)
            # Room for the program's nesting, while a runaway recursion still ends in an exception.
            sys.setrecursionlimit(2_000 + len(text))
            try:
                result = self._pass.function(program)
            except (Exception, SystemExit, KeyboardInterrupt) as error:
                return False, f"the pass raised {describe_exception(error)}"
            try:
                return True, _as_text(result, program)
            except Exception as error:
                return False, f"the pass's result is not a program: {type(error).__name__}: {error}"


def _as_text(result: object, given: Program) -> str:
    if isinstance(result, str):
        return normalize(result)
    if isinstance(result, Block):
        return format_term(result)
    if not isinstance(result, Program):
        raise TypeError(f"expected a Program, a Block or text, not {type(result).__name__}")
    return format_il(result) if result.inputs == given.inputs else format_term(result.body)
