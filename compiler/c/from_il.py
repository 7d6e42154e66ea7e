"""IL as C: an application assigns the parameters and jumps.

That is IL/I's reading. It is also IL/F's once every binder has a variable of its own, because a term
that is renamed apart is coherent.

A function that is applied from one place is written there, and one that joins several paths follows
the block that defines it. A recursive one is a `while` loop. A jump falls through, breaks or continues
where that leads to the right place, and is a `goto` otherwise, so any placement is correct.
"""

from typing import NamedTuple

from compiler.c.body import MAX_BLOCK_DEPTH, STUCK, Body
from compiler.c.shape import Shape
from compiler.c.variables import Variables
from semantics.expressions import Expr, negated, variables
from semantics.il.program import Program
from semantics.il.syntax import Apply, Block, Call, Fun, Function, If, Let, Return, Statement


def translate_il(program: Program, body: Body) -> None:
    _Translation(program, body).run()


class _Exits(NamedTuple):
    """The blocks that can be reached from here without a `goto`."""

    falling: Block | None = None
    continuing: Block | None = None
    breaking: Block | None = None


class _Translation:
    def __init__(self, program: Program, body: Body) -> None:
        self._flow, self._body = program.flow, body
        self._variables, self._shape = Variables(program, body), Shape(program.flow)
        self._starts: dict[Block, tuple[int, int]] = {}
        """The line and the depth of each block that is begun."""
        self._labels: dict[Block, str] = {}
        self._postponed = [program.body]
        """Blocks to be written at the outermost level."""

    def run(self) -> None:
        body = self._body
        while self._postponed:
            self._write(self._postponed.pop(), _Exits())
        lines, body.lines, written = body.lines, [], 0
        for block, (start, body.depth) in self._starts.items():
            if block in self._labels:
                body.lines += lines[written:start]
                body.label(self._labels[block])
                written = start
        body.lines += lines[written:]

    def _write(self, block: Block | None, exits: _Exits) -> bool:
        """Writes a block and all that is placed in it. Tells whether the code can fall out at its end."""
        falls = False
        while block:
            self._starts[block] = (len(self._body.lines), self._body.depth)
            if self._shape.is_loop(block) and self._body.depth < MAX_BLOCK_DEPTH:
                block, falls = self._loop(block, exits)
            else:
                block, falls = self._contents(block, exits)
        return falls

    # These give the block that is to be written next, if any, or else whether the code can fall out.

    def _loop(self, block: Block, exits: _Exits) -> tuple[Block | None, bool]:
        body, shape, end = self._body, self._shape, block.end
        if type(end) is If and not shape.joins_defined_in(block):
            for condition, inside, after in (
                (end.condition, end.then, end.otherwise),
                (negated(end.condition), end.otherwise, end.then),
            ):
                if not shape.leads_back(after, block):
                    self._open_loop(block, condition)
                    self._write(inside, _Exits(block, block, self._bare_target(after)))
                    body.close()
                    return after, False
        body.open_loop(1)
        within = _Exits(block, block, exits.falling)
        self._write(self._contents(block, within)[0], within)
        body.close()
        return None, exits.falling is not None

    def _open_loop(self, block: Block, condition: Expr) -> None:
        if all(type(binding) is Fun for binding in block.bindings):
            self._enter(block.end)
            self._body.open_loop(condition)
        else:
            self._body.open_loop(1)
            self._bindings(block)
            self._body.line(f"if ({self._body.value(negated(condition))}) break;")

    def _bare_target(self, block: Block) -> Block | None:
        """Where a block leads that does nothing but jump."""
        if block.bindings or type(block.end) is not Apply or block.end.args:
            return None
        callee = self._flow.callee.get(block.end)
        return callee.body if callee else None

    def _contents(self, block: Block, exits: _Exits) -> tuple[Block | None, bool]:
        self._bindings(block)
        joins = self._shape.joins_defined_in(block)
        if not joins:
            return self._end(block, exits)
        first = exits._replace(falling=joins[0])
        self._write(self._end(block, first)[0], first)
        for at in range(1, len(joins)):
            self._write(joins[at - 1], exits._replace(falling=joins[at]))
        return joins[-1], False

    def _bindings(self, block: Block) -> None:
        body = self._body
        for binding in block.bindings:
            self._enter(binding)
            if type(binding) is Let:
                body.assign(self._variables.bound[binding], body.value(binding.value))
            elif type(binding) is Call:
                body.assign(self._variables.bound[binding], body.call(binding.extern, binding.args))
        self._enter(block.end)

    def _enter(self, statement: Statement) -> None:
        self._body.rename = self._variables.read[statement].__getitem__

    def _end(self, block: Block, exits: _Exits) -> tuple[Block | None, bool]:
        body = self._body
        match block.end:
            case Return(result):
                body.line(f"return {body.value(result)};")
                return None, False
            case Apply() as application:
                return self._apply(application, exits)
            case If(condition, then, otherwise):
                test = f"if ({body.value(condition)})"
                if body.depth >= MAX_BLOCK_DEPTH:
                    body.line(f"{test} goto {self._label(then)};")
                    self._postponed.append(then)
                    return otherwise, False
                body.open(test)
                falls = self._write(then, exits)
                body.close()
                if not falls:
                    return otherwise, False
                if self._bare_target(otherwise) is not exits.falling:
                    body.otherwise()
                    self._write(otherwise, exits)
                    body.close()
                return None, True

    def _apply(self, application: Apply, exits: _Exits) -> tuple[Block | None, bool]:
        callee = self._flow.callee.get(application)
        if callee is None:
            self._body.line(STUCK)
            return None, False
        self._pass_arguments(callee, application)
        target = callee.body
        if target is exits.falling:
            return None, True
        if target is exits.continuing:
            self._body.line("continue;")
        elif target in self._starts or self._shape.is_join(target):
            self._body.line("break;" if target is exits.breaking else f"goto {self._label(target)};")
        else:
            return target, False
        return None, False

    def _label(self, block: Block) -> str:
        if block not in self._labels:
            function = self._flow.function_of.get(block)
            self._labels[block] = self._body.fresh(f"to_{function.name}_" if function else "then")
        return self._labels[block]

    def _pass_arguments(self, callee: Function, application: Apply) -> None:
        body = self._body
        moves: dict[str, Expr] = {}
        for param, arg in zip(callee.params, application.args, strict=True):
            moves.setdefault(self._variables.params[callee][param], arg)
        # The assignment is simultaneous: a parameter that a later argument reads is assigned last.
        last_read = {
            body.rename(name): at for at, arg in enumerate(moves.values()) for name in variables(arg)
        }
        delayed = []
        for at, (target, arg) in enumerate(moves.items()):
            value = body.value(arg)
            if value == target:
                continue
            if last_read.get(target, at) > at:
                delayed.append((target, body.temporary(value)))
            else:
                body.assign(target, value)
        for target, value in delayed:
            body.assign(target, value)
