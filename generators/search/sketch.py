"""An IL term that can be edited in place and without care: `finish` makes it well-formed again."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from enum import IntEnum, auto
from typing import NamedTuple

from generators.trees.while_shapes import as_while
from semantics.expressions import Expr, substitute_all, variables_of_all
from semantics.il.program import Program
from semantics.il.syntax import Apply, Binding, Block, Call, End, Fun, Function, If, Let, Return, Semantics
from semantics.languages import Language, Source


class Kind(IntEnum):
    LET = auto()
    CALL = auto()
    FUNCTION = auto()
    IF = auto()
    JUMP = auto()
    RETURN = auto()


LET, CALL, FUNCTION, IF, JUMP, RETURN = Kind


class Line:
    """A statement or one function. A list of lines is a block, and its last line is the block's end."""

    __slots__ = ("arms", "exprs", "joined", "kind", "name", "params", "target")

    def __init__(
        self,
        kind: Kind,
        exprs: tuple[Expr, ...] = (),
        arms: Sequence[list[Line]] = (),
        name: str = "",
        target: str = "",
        params: tuple[str, ...] = (),
        joined: bool = False,
    ) -> None:
        self.kind, self.exprs, self.arms, self.params = kind, exprs, arms, params
        self.name = name
        """The variable or the function that it binds."""
        self.target = target
        """The extern or the function that it applies."""
        self.joined = joined
        """A function is in the same group as the one before it."""


def returning(value: Expr) -> Line:
    return Line(RETURN, (value,))


def jump(target: str, args: Sequence[Expr]) -> Line:
    return Line(JUMP, tuple(args), target=target)


def branch(condition: Expr, then: list[Line], otherwise: list[Line]) -> Line:
    return Line(IF, (condition,), (then, otherwise))


def function(name: str, params: Sequence[str], body: list[Line]) -> Line:
    return Line(FUNCTION, (), (body,), name, params=tuple(params))


def lines_of(block: Block) -> list[Line]:
    lines = []
    for binding in block.bindings:
        if type(binding) is Let:
            lines.append(Line(LET, (binding.value,), (), binding.name))
        elif type(binding) is Call:
            lines.append(Line(CALL, binding.args, (), binding.name, binding.extern))
        else:
            for index, each in enumerate(binding.functions):
                lines.append(
                    Line(FUNCTION, (), (lines_of(each.body),), each.name, "", each.params, index > 0)
                )
    end = block.end
    if type(end) is If:
        lines.append(branch(end.condition, lines_of(end.then), lines_of(end.otherwise)))
    else:
        lines.append(jump(end.function, end.args) if type(end) is Apply else returning(end.value))
    return lines


def copied(lines: Sequence[Line]) -> list[Line]:
    return [
        Line(e.kind, e.exprs, [copied(arm) for arm in e.arms], e.name, e.target, e.params, e.joined)
        for e in lines
    ]


def every_line(lines: Sequence[Line]) -> Iterator[Line]:
    pending = list(reversed(lines))
    while pending:
        yield (line := pending.pop())
        for arm in reversed(line.arms):
            pending += reversed(arm)


def read_instead(lines: Sequence[Line], meanings: dict[str, Expr]) -> None:
    for line in every_line(lines):
        line.exprs = substitute_all(line.exprs, meanings)


class Place(NamedTuple):
    """Where a line stands, and what is bound there."""

    block: list[Line]
    position: int
    line: Line
    variables: tuple[str, ...]
    functions: tuple[Line, ...]

    @property
    def rest(self) -> list[Line]:
        return self.block[self.position :]

    @property
    def target(self) -> Line | None:
        """The function that a jump means."""
        return next((each for each in reversed(self.functions) if each.name == self.line.target), None)

    def replace_rest(self, *lines: Line) -> None:
        self.block[self.position :] = lines

    def insert(self, *lines: Line) -> None:
        self.block[self.position : self.position] = lines


def _group_at(block: list[Line], position: int) -> list[Line]:
    group = {block[position].name: block[position]}
    while (line := block[position + len(group)]).kind is FUNCTION and line.joined and line.name not in group:
        group[line.name] = line
    return list(group.values())


def places_in(lines: list[Line]) -> list[Place]:
    places: list[Place] = []

    def visit(block: list[Line], variables: tuple[str, ...], functions: tuple[Line, ...]) -> None:
        for position, line in enumerate(block):
            places.append(Place(block, position, line, variables, functions))
            if line.kind is FUNCTION:
                if line not in functions:
                    functions += tuple(_group_at(block, position))
                visit(line.arms[0], variables + line.params, functions)
            elif line.kind is IF:
                visit(line.arms[0], variables, functions)
                visit(line.arms[1], variables, functions)
            elif line.name:
                variables += (line.name,)

    visit(lines, (), ())
    return places


def inputs_of(places: Sequence[Place]) -> tuple[str, ...]:
    return tuple(
        {
            name: None
            for place in places
            for name in variables_of_all(place.line.exprs)
            if name not in place.variables
        }
    )


def finish(lines: list[Line]) -> Block:
    """A jump to nowhere returns, arguments are cut or padded to fit, and an unbound variable is an input."""
    externs: dict[str, int] = {}

    def visit(block: list[Line], arities: dict[str, int]) -> Block:
        bindings: list[Binding] = []
        position = 0
        while position < len(block) - 1:
            line = block[position]
            if line.kind is FUNCTION:
                group = _group_at(block, position)
                arities = arities | {each.name: len(each.params) for each in reversed(group)}
                bindings.append(
                    Fun(tuple([Function(e.name, e.params, visit(e.arms[0], arities)) for e in group]))
                )
                position += len(group) - 1
            elif line.kind is LET:
                bindings.append(Let(line.name, line.exprs[0]))
            else:
                extern, count = line.target, len(line.exprs)
                while externs.setdefault(extern, count) != count:  # C gives each one signature
                    extern += str(count)
                bindings.append(Call(line.name, extern, line.exprs))
            position += 1
        return Block(tuple(bindings), finish_end(block[-1], arities))

    def finish_end(line: Line, arities: dict[str, int]) -> End:
        exprs = line.exprs
        if line.kind is IF:
            return If(exprs[0], visit(line.arms[0], arities), visit(line.arms[1], arities))
        if line.kind is JUMP and (count := arities.get(line.target)) is not None:
            return Apply(line.target, (exprs + (0,) * count)[:count])
        return Return(exprs[0] if exprs else 0)

    return visit(lines, {})


def as_source(lines: list[Line], language: Language) -> Source:
    if language is not Language.WHILE:
        return Program(
            finish(lines), Semantics.FUNCTIONAL if language is Language.IL_F else Semantics.IMPERATIVE
        )
    # Where While has no such shape the meaning is lost, which for a mutant does no harm.
    lines = copied(lines)
    for place in reversed(places_in(lines)):
        if place.line.kind is JUMP and (target := place.target):
            pairs = zip(target.params, place.line.exprs, strict=False)
            place.insert(*[Line(LET, (arg,), name=param) for param, arg in pairs if arg != param])
    return as_while(finish(lines))
