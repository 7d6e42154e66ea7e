"""The program that an outline spells. A variable that is not bound is an input.

A return or a jump closes the block that is open. If that would end the program before the outline, it binds
its value instead. A line that does not fit is passed over, and blocks that are left open end by themselves.
"""

from collections import deque
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from generators.strategies.outline import COUNTER, TARGETS, Decisions, Kind, Line, draw_outline
from semantics.expressions import Binary, Expr
from semantics.il import syntax as il
from semantics.il.program import Program
from semantics.languages import Language, Source
from semantics.values import Operators
from semantics.while_ import syntax as while_

MAX_STATEMENTS = 30
_FUNCTIONS = ("f", "g", "h")
_EXTERNS = ("put", "get")


def plain_program(
    decisions: Decisions, language: Language, operators: Operators, max_statements: int = MAX_STATEMENTS
) -> Source:
    lines = draw_outline(decisions, operators, max_statements)
    if language is Language.WHILE:
        return while_.WhileProgram(_While(lines, max_statements).statements(0, outermost=True))
    semantics = il.Semantics.FUNCTIONAL if language is Language.IL_F else il.Semantics.IMPERATIVE
    return Program(_IL(lines, max_statements).block((), 0, last=True), semantics)


def _counter(loops: int) -> str:
    return (COUNTER, "j", "k")[loops] if loops < 3 else f"{COUNTER}{loops}"


class _Speller:
    def __init__(self, lines: Iterable[Line], max_statements: int) -> None:
        self._lines = deque(lines)
        self._room = max_statements - 1
        """For statements beyond those that it takes to end each open block."""
        self._latest = "x"

    def _fits(self, statements: int) -> bool:
        if fits := statements <= self._room:
            self._room -= statements
        return fits

    def _value(self, line: Line) -> Expr:
        return line.exprs[0] if line.exprs else self._latest

    def _target(self, line: Line) -> str:
        self._latest = TARGETS[line.name]
        return self._latest


class _Callee(NamedTuple):
    name: str
    params: tuple[str, ...]
    counter: tuple[Expr, ...]
    """The argument before those, if the function counts its rounds."""


class _IL(_Speller):
    def block(self, callees: Sequence[_Callee], loops: int, *, last: bool = False) -> il.Block:
        bindings: list[il.Binding] = []
        end: il.End | None = None
        while not end and self._lines:
            line = self._lines.popleft()
            value, kind = self._value(line), line.kind
            if kind in (Kind.RETURN, Kind.JUMP) and not (last and self._lines):
                end = self._jump(line, callees) if kind is Kind.JUMP and callees else il.Return(value)
            elif kind is Kind.IF:
                if self._fits(2):
                    end = il.If(value, self.block(callees, loops), self.block(callees, loops, last=last))
            elif kind in (Kind.JOIN, Kind.CYCLE, Kind.LOOP):
                if self._fits(1 + line.functions * (3 if kind is Kind.LOOP else 1)):
                    group, callees = self._group(line, callees, loops)
                    bindings.append(group)
            elif self._fits(1):
                name, extern = self._target(line), _EXTERNS[line.name % 2]
                bindings.append(
                    il.Call(name, extern, line.exprs) if kind is Kind.CALL else il.Let(name, value)
                )
        if not end:
            end = self._jump(Line(Kind.JUMP, 0, ()), callees) if callees else il.Return(self._latest)
        return il.Block(tuple(bindings), end)

    def _jump(self, line: Line, callees: Sequence[_Callee]) -> il.Apply:
        """To a near function, as a rule. A parameter that gets no argument is passed on."""
        name, params, counter = callees[max(0, line.name - 2) % len(callees)]
        return il.Apply(name, (*counter, *line.exprs[: len(params)], *params[len(line.exprs) :]))

    def _group(self, line: Line, callees: Sequence[_Callee], loops: int) -> tuple[il.Fun, list[_Callee]]:
        heads = {
            _FUNCTIONS[first % len(_FUNCTIONS)]: (TARGETS * 3)[first : first + line.parameters]
            for first in range(line.name, line.name + line.functions)
        }
        outer = [callee for callee in callees if callee.name not in heads]

        def members(*counter: Expr) -> list[_Callee]:
            return [_Callee(name, params, counter) for name, params in heads.items()]

        functions = []
        for after, (name, params) in enumerate(heads.items(), 1):
            self._latest = params[0] if params else self._latest
            if line.kind is Kind.LOOP:
                counter = _counter(loops)
                ring = members(Binary("-", counter, 1))
                again = self.block([*ring[after:], *ring[:after], *outer], loops + 1)
                test = il.If(Binary(">", counter, 0), again, self.block(outer, loops + 1))
                functions.append(il.Function(name, (counter, *params), il.Block((), test)))
            else:
                back = members()[:after] if line.kind is Kind.CYCLE else []
                functions.append(
                    il.Function(name, params, self.block([*members()[after:], *outer, *back], loops))
                )
        entries = members(line.rounds) if line.kind is Kind.LOOP else members()
        return il.Fun(tuple(functions)), [*entries, *outer]


class _While(_Speller):
    def statements(self, loops: int, *, outermost: bool = False) -> while_.Statements:
        written: list[while_.Statement] = []
        while self._lines:
            line = self._lines.popleft()
            value, kind = self._value(line), line.kind
            if kind in (Kind.RETURN, Kind.JUMP) and not (outermost and self._lines):
                returns = outermost or (kind is Kind.RETURN and self._fits(1))
                return (*written, while_.Return(value)) if returns else tuple(written)
            if not self._fits(3 if kind is Kind.LOOP else 1):
                continue
            match kind:
                case Kind.CALL:
                    written.append(while_.Call(self._target(line), _EXTERNS[line.name % 2], line.exprs))
                case Kind.IF:
                    written.append(while_.If(value, self.statements(loops), self.statements(loops)))
                case Kind.JOIN:
                    written.append(while_.If(value, self.statements(loops)))
                case Kind.CYCLE:
                    written.append(while_.While(value, self.statements(loops)))
                case Kind.LOOP:
                    counter = _counter(loops)
                    body = (*self.statements(loops + 1), while_.Assign(counter, Binary("-", counter, 1)))
                    written += (
                        while_.Assign(counter, line.rounds),
                        while_.While(Binary(">", counter, 0), body),
                    )
                case _:
                    written.append(while_.Assign(self._target(line), value))
        return (*written, while_.Return(self._latest)) if outermost else tuple(written)
