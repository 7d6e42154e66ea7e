"""What each variable of the source is called in Bril, and which of them are booleans."""

from collections.abc import Iterable
from dataclasses import dataclass, field

from compiler.bril.styles import pick
from semantics.bril.syntax import BOOL, INT
from semantics.expressions import Binary, Expr, Unary
from semantics.values import COMPARISONS

_RESERVED = ("const", "true", "false", "nullptr", "struct")
"""Bril's text format would not read these as names everywhere."""
_ROUNDS = 3
"""So many variables long may a chain of booleans be."""
LOGICAL = {"*": "and", "&": "and", "|": "or"}
REPLIES = 3


@dataclass
class Survey:
    """What a translation must know of the whole program before it starts."""

    definitions: list[tuple[str, Expr]] = field(default_factory=list)
    calls: list[tuple[str, bool]] = field(default_factory=list)
    """The variable that each call assigns, and whether the call may be in a loop."""
    as_truth: set[str] = field(default_factory=set)
    as_number: set[str] = field(default_factory=set)

    def read(self, exprs: Iterable[Expr], *, as_truth: bool = False) -> None:
        pending = [(expr, as_truth) for expr in exprs]
        while pending:
            expr, as_truth = pending.pop()
            if type(expr) is Binary:
                pending += ((expr.left, False), (expr.right, False))
            elif type(expr) is Unary:
                pending.append((expr.operand, expr.op in "!?"))
            elif type(expr) is str:
                (self.as_truth if as_truth else self.as_number).add(expr)


class Variables:
    def __init__(self, survey: Survey, inputs: Iterable[str], names: set[str]) -> None:
        self._survey = survey
        self._taken = names | set(_RESERVED)
        self._spellings: dict[str, str] = {}
        self._booleans: set[str] = set()
        self._find_booleans(set(inputs))
        self._boolean_names = {self.name(variable) for variable in sorted(self._booleans)}
        used = [(name, looped) for name, looped in survey.calls if self.is_read(name)]
        looping = any(looped for _, looped in used)
        indexes = range(REPLIES) if looping else sorted({self.reply_for(name) for name, _ in used})
        self.replies = {index: self.invented(f"reply{index + 1}") for index in indexes}
        """The arguments of `main` that stand in for what externs return."""

    def _find_booleans(self, inputs: set[str]) -> None:
        survey = self._survey
        numbers = {name for name, _ in survey.calls} | (inputs & survey.as_number)
        for _ in range(_ROUNDS):
            truths, others = set(survey.as_truth), set(numbers)
            for name, value in survey.definitions:
                if self.kind_of(value) == BOOL:
                    truths.add(name)
                elif value not in (0, 1, name):
                    others.add(name)
            self._booleans = truths - others

    def kind_of(self, expr: Expr) -> str:
        """`BOOL` for what is always 0 or 1, and reads as logic."""
        if type(expr) is Binary:
            logic = expr.op in LOGICAL and self.kind_of(expr.right) == BOOL == self.kind_of(expr.left)
            return BOOL if logic or expr.op in COMPARISONS else INT
        if type(expr) is Unary:
            return BOOL if expr.op in "!?" else INT
        return BOOL if expr in self._booleans else INT

    def is_read(self, variable: str) -> bool:
        return variable in self._survey.as_number or variable in self._survey.as_truth

    def reply_for(self, variable: str) -> int:
        return pick(REPLIES, "reply", variable)

    def name(self, variable: str) -> str:
        if variable in _RESERVED or variable.startswith("$"):
            return self.invented(variable.replace("$", "%"))
        return variable

    def invented(self, wish: str) -> str:
        """The same name for the same wish, and none that the source uses."""
        if wish not in self._spellings:
            name = wish
            while name in self._taken:
                name += "_"
            self._taken.add(name)
            self._spellings[wish] = name
        return self._spellings[wish]

    def typed(self, variables: Iterable[str]) -> list[tuple[str, str]]:
        return [(self.name(variable), self.kind_of(variable)) for variable in variables]

    def kind_by_name(self, name: str) -> str:
        """Of a variable of the source, by its name in Bril."""
        return BOOL if name in self._boolean_names else INT
