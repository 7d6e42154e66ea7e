"""Tries edits of a Bril program, and keeps the smallest that still fails."""

from collections.abc import Callable, Mapping, Sequence
from itertools import chain
from typing import TypeAlias

from generators.bril.tidying import hazards, is_proper, swept
from generators.reduction.numbers import complexity
from generators.reduction.probing import Allowance
from semantics.bril.interpreter import run_bril
from semantics.bril.syntax import BrilProgram, Function, Instruction, Line
from semantics.traces import Budget, Outcome, Stimulus

Site: TypeAlias = tuple[str, int]
"""A function's name, and the index of one of its lines."""
_STEPS = 20_000
_REPORT = -0x5EED_0000_0000_0000
"""A `print` that starts with a number just below this one is a `report`."""


def measure(program: BrilProgram) -> tuple[int, ...]:
    functions, instructions = program.functions, list(program.statements())
    return (
        sum([len(function.code) + len(function.params) + 1 for function in functions]),
        sum([len(each.args) + len(each.funcs) for each in instructions]),
        sum(map(complexity, numbers_in(program))),
    )


def numbers_in(program: BrilProgram) -> list[int]:
    constants = [each.value for each in program.statements() if each.value is not None]
    return [*program.arguments.values(), *constants]


def _ends(program: BrilProgram) -> bool:
    return run_bril(program, Stimulus(program.arguments), Budget(_STEPS)).outcome is Outcome.RESULT


def _is_safe(program: BrilProgram) -> bool:
    """An empty function would trip many a pass, and so take the place of the failure that was found."""
    return is_proper(program) and all(each.code and not hazards(each) for each in program.functions)


class Search:
    def __init__(
        self, start: BrilProgram, still_fails: Callable[[BrilProgram], bool], allowance: Allowance
    ) -> None:
        self.best = start.with_arguments(start.arguments)
        self._still_fails, self._allowance = still_fails, allowance
        self._asked: set[str] = set()
        self._must_end, self._must_be_safe = _ends(self.best), _is_safe(self.best)

    def ask(self, candidate: BrilProgram) -> bool:
        self._allowance.check()
        if (text := repr(candidate)) in self._asked:
            return False
        self._asked.add(text)
        if not (_is_safe if self._must_be_safe else is_proper)(candidate):
            return False
        if self._must_end and not _ends(candidate):
            return False
        self._allowance.asked += 1
        if fails := self._still_fails(candidate):
            self.best = candidate
        return fails

    def attempt(self, functions: Sequence[Function], arguments: Mapping[str, int] | None = None) -> bool:
        """Go on from these functions if they are smaller, with or without their dead code, and still fail."""
        self._allowance.check()
        best, edited = self.best, BrilProgram(tuple(functions))
        for candidate in (swept(edited), edited):
            candidate = candidate.with_arguments(best.arguments if arguments is None else arguments)
            if measure(candidate) < measure(best) and self.ask(candidate):
                return True
        return False

    def edited(self, edits: Mapping[Site, Sequence[Line]]) -> list[Function]:
        """The functions with each of these lines replaced by its own."""
        return [
            each._replace(
                code=tuple(chain(*[edits.get((each.name, at), [line]) for at, line in enumerate(each.code)]))
            )
            for each in self.best.functions
        ]

    def sites(self) -> dict[Site, Instruction]:
        return {
            (function.name, at): line
            for function in self.best.functions
            for at, line in enumerate(function.code)
            if type(line) is Instruction
        }

    def first_values(self, watched: Mapping[Site, Sequence[Line]]) -> dict[int, tuple[int, ...]]:
        """By their number, what the `report`s among these edits print first."""
        probed = BrilProgram(tuple(self.edited(watched)))
        events = run_bril(probed, Stimulus(self.best.arguments), Budget(3 * _STEPS)).events
        return {_REPORT - each.args[0]: each.args[1:] for each in reversed(events) if each.args}


def report(number: int, names: Sequence[str]) -> list[Line]:
    return [Instruction("const", "", "int", value=_REPORT - number), Instruction("print", args=("", *names))]
