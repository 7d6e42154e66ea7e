"""A pass that is a shell command, which filters IL."""

from typing import Any

from cotrace.subjects.filters import filter_through, require_runnable
from cotrace.subjects.il_pass.description import Pass
from cotrace.subjects.il_pass.placement import CUSTOM
from cotrace.subjects.il_pass.subject import OUTPUT, ILPass, read_output
from cotrace.subjects.subject import Setup
from cotrace.workers import progress
from generators.search.episode import IN_BUNDLES
from oracles.failures import PhaseFailed
from semantics.il.printer import format_il
from semantics.il.program import Program
from semantics.text.decoding import decode
from semantics.text.errors import InputError

_REMEMBERED = 256


class CommandPass(ILPass):
    pace = IN_BUNDLES

    def __init__(self, under_test: Pass, setup: Setup) -> None:
        super().__init__(under_test, setup)
        self._outputs: dict[str, bytes] = {}
        """Many candidates of a reduction or a search reach the pass as the same text."""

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
        text = format_il(program)
        if text not in self._outputs:
            if len(self._outputs) >= _REMEMBERED:
                del self._outputs[next(iter(self._outputs))]
            progress.begin(CUSTOM)  # the command has a time limit of its own
            self._outputs[text] = filter_through(self.under_test.command or "", text, seconds)
        try:
            return read_output(decode(self._outputs[text], OUTPUT))
        except InputError as error:
            raise PhaseFailed(f"the pass's output is not IL: {error}", place="not IL") from None


SUBJECT = CommandPass
