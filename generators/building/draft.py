"""The program under construction, and the place in it where the next statement goes."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field

from generators.building.features import Feature
from generators.building.names import Names
from generators.building.rehearsal import Rehearsal, Run
from generators.building.swarm import Swarm
from generators.drawing.choices import Choices
from semantics.abi import MAX_REGISTER_BOUND
from semantics.expressions import Binary, Expr, evaluate
from semantics.il.syntax import Binding, Block, End, Let
from semantics.languages import Language
from semantics.values import Operators, Stuck


class Draft:
    def __init__(self, choices: Choices, language: Language, operators: Operators) -> None:
        self.choices = choices
        self.in_while = language is Language.WHILE
        """While is drafted as IL/I without parameters, in the shapes that `as_while` reads back."""
        self.functional = language is Language.IL_F
        self.swarm = Swarm(choices)
        self.rehearsal = Rehearsal(choices, functional=self.functional)
        self.features: set[Feature] = set()
        self.note = self.features.add
        self.beyond_lvc = operators is Operators.ALL and self.includes(Feature.BEYOND_LVC, 1)
        awkward = self.includes(Feature.AWKWARD_NAMES, 1)
        self.names = Names(choices, awkward=awkward, in_while=self.in_while)
        self.inputs: list[str] = []
        """The first is never overwritten, and as a rule holds the largest and the smallest value."""
        self.size = 0

    def wants(self, feature: Feature, probability: float) -> bool:
        return feature in self.swarm.allowed and self.choices.chance(probability)

    def includes(self, feature: Feature, probability: float) -> bool:
        """Like `wants`, for a caller that is sure to build the feature."""
        if feature in self.swarm.allowed and self.choices.chance(probability):
            self.note(feature)
            return True
        return False

    def includes_once(self, feature: Feature) -> bool:
        return feature not in self.features and self.includes(feature, 1)

    def new_input(self, values: Sequence[int] = (), first: Sequence[Run] = ()) -> str:
        """An input with arbitrary values, or with these in turn, beginning with the runs in `first`."""
        name = self.names.variable()
        self.inputs.append(name)
        for index, run in enumerate(dict.fromkeys((*first, *self.rehearsal.runs))):
            value = values[index % len(values)] if values else self.rehearsal.supply(run)
            run.inputs[name] = run.environment[name] = value
        return name


@dataclass(slots=True)
class Scope:
    """What is known at a place, whichever way it is reached."""

    operands: list[str] = field(default_factory=list)
    """The variables worth computing with, the most topical last."""
    supplied: list[str] = field(default_factory=list)
    """Those that came from outside, and so tend to hold edge values."""
    computed: list[Expr] = field(default_factory=list)
    locked: frozenset[str] = frozenset()
    """Defined, and not to be overwritten: loop counters, and values that later code will observe."""
    backlog: int = 0
    """How many values later code will observe."""
    loops: int = 0

    def copy(self) -> Scope:
        return Scope(
            self.operands[:], self.supplied[:], self.computed[-6:], self.locked, self.backlog, self.loops
        )


def _is_wide(operand: Expr) -> bool:
    return type(operand) is int and not -0x8000 <= operand < 0x8000


class Place:
    """A hole that is being filled."""

    __slots__ = ("bindings", "block", "choices", "draft", "runs", "scope", "unobserved")

    def __init__(self, draft: Draft, hole: Block, scope: Scope, unobserved: Sequence[str] = ()) -> None:
        self.draft = draft
        self.choices = draft.choices
        self.block = hole
        self.scope = scope.copy()
        self.unobserved = list(unobserved)
        """Values that have yet to flow into a call or the result. This is what keeps a program live."""
        self.runs: list[Run] = draft.rehearsal.waiting.pop(hole)
        self.bindings: list[Binding] = []

    def values(self, expr: Expr) -> list[int] | None:
        """What `expr` is in each run that comes by; `None` if one of them would get stuck."""
        try:
            return [evaluate(expr, run.environment) for run in self.runs]
        except Stuck:
            return None

    def is_free(self, variable: str) -> bool:
        return variable not in self.scope.locked and variable not in self.unobserved

    def observe_later(self, variable: str) -> None:
        if variable not in self.unobserved:
            self.unobserved.append(variable)
            if len(self.unobserved) + self.scope.backlog > MAX_REGISTER_BOUND:
                self.draft.note(Feature.PRESSURE)

    def add(self, binding: Binding) -> None:
        self.bindings.append(binding)
        self.draft.size += 1
        if type(binding) is Let and type(value := binding.value) is Binary and _is_wide(value.right):
            self.draft.note(Feature.WIDE_CONSTANT)
        self.runs = self.draft.rehearsal.execute(self.runs, binding)

    def close(self, end: End) -> None:
        self.block.bindings, self.block.end = tuple(self.bindings), end
        self.draft.size += 1
        for run in self.runs:
            self.draft.rehearsal.advance(run, end)
