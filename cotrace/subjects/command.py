"""A pass that is a shell command, which filters IL."""

from typing import Any

from cotrace.subjects.filters import Filter, require_runnable
from cotrace.subjects.il_pass.description import Pass
from cotrace.subjects.il_pass.placement import CUSTOM
from cotrace.subjects.il_pass.subject import OUTPUT, ILPass, read_output
from cotrace.subjects.subject import Setup
from generators.search.episode import IN_BUNDLES
from oracles.failures import PhaseFailed
from semantics.il.printer import format_il
from semantics.il.program import Program
from semantics.text.decoding import decode
from semantics.text.errors import InputError


class CommandPass(ILPass):
    pace = IN_BUNDLES

    def __init__(self, under_test: Pass, setup: Setup) -> None:
        super().__init__(under_test, setup)
        self._filter = Filter(under_test.command or "", CUSTOM)

    @classmethod
    def from_flags(cls, value: str, **extras: str) -> Pass:
        return Pass(command=value, after=extras.get("after"), replace=extras.get("replace"))

    @classmethod
    def claims(cls, under_test: object) -> bool:
        return isinstance(under_test, Pass) and under_test.command is not None

    @classmethod
    def unpack(cls, fields: dict[str, Any]) -> Pass:
        return Pass(**fields)

    def require_usable(self) -> None:
        require_runnable(self.under_test.command or "")
        super().require_usable()

    def apply(self, program: Program, seconds: float) -> Program:
        output = self._filter.output(format_il(program), seconds)
        try:
            return read_output(decode(output, OUTPUT))
        except InputError as error:
            raise PhaseFailed(f"the pass's output is not IL: {error}", place="not IL") from None


SUBJECT = CommandPass
