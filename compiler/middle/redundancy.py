"""Partial redundancy elimination at joins, on flat code.

If every way on from a function's start computes an operation, and some application has its result at
hand, the result becomes a parameter. The other applications compute it, so no way gets longer. An
operation that can get stuck is only computed earlier if the function would begin with it anyway.
"""

from collections.abc import Iterator
from functools import cached_property
from itertools import islice
from typing import NamedTuple

from compiler.analyses.loops import loops_of
from compiler.middle.available import Availability, Operation, operation_of
from compiler.middle.copy_prop import reading
from compiler.middle.rename_apart import bound_names
from semantics.expressions import Binary, Expr, Unary, can_get_stuck, substitute, variables
from semantics.il.program import Program
from semantics.il.rewriting import FreshNames, rebuilt, rewrite
from semantics.il.syntax import Apply, Block, Call, End, Function, If, Let, Return

_ROUNDS = 3
"""An operation on the result of another is only seen in the round after that one has become a parameter."""
_LOOKAHEAD = 12
"""How many operations are kept in mind for each block."""


class _Wanted(NamedTuple):
    value: Expr
    movable: bool
    """May an application compute it, if it does not have it?"""


def without_partial_redundancies(program: Program, room: int) -> tuple[Program, dict[str, dict[str, Expr]]]:
    """Also gives the equations of the new parameters, of which a function gets at most `room`."""
    equations: dict[str, dict[str, Expr]] = {}
    for index in range(_ROUNDS):
        wanted = _anticipated(program, risks_move=index == 0)
        if not any(wanted[function.body] for function in program.flow.functions):
            break
        joins = _Joins(program, wanted, equations, room)
        joins.walk(program.body)
        if not joins.changes:
            break
        program = joins.rewritten()
    return program, equations


def _anticipated(program: Program, *, risks_move: bool) -> dict[Block, dict[Operation, _Wanted]]:
    """What every way from a block's start computes before it calls or goes round a loop."""
    flow = program.flow
    found: dict[Block, dict[Operation, _Wanted]] = {}

    def after(block: Block) -> Iterator[Expr]:
        end = block.end
        if type(end) is If:
            otherwise = found.get(end.otherwise, {})
            yield from [each.value for key, each in found.get(end.then, {}).items() if key in otherwise]
        elif type(end) is Apply and (inside := found.get((callee := flow.callee[end]).body)):
            passed = dict(zip(callee.params, end.args, strict=True))
            yield from [substitute(each.value, passed) for each in inside.values()]

    for block in loops_of(flow).position:
        if block is flow.entry:
            continue
        own: list[Expr] = []
        later: list[Expr] = []
        bound: set[str] = set()
        for binding in block.bindings:
            if type(binding) is Call:
                break
            if type(binding) is Let:
                if bound.isdisjoint(binding.uses):
                    own.append(binding.value)
                bound.add(binding.name)
        else:
            if type(block.end) is Return and bound.isdisjoint(block.end.uses):
                own.append(block.end.value)
            later = [value for value in after(block) if bound.isdisjoint(variables(value))]
        wanted = found[block] = {}
        for index, value in enumerate(islice(own + later, _LOOKAHEAD)):
            if type(value) is Binary or type(value) is Unary:
                movable = (risks_move and index < len(own)) or not can_get_stuck(value)
                wanted.setdefault(operation_of(value, {}), _Wanted(value, movable))
    return found


class _Joins(Availability):
    def __init__(
        self,
        program: Program,
        wanted: dict[Block, dict[Operation, _Wanted]],
        equations: dict[str, dict[str, Expr]],
        room: int,
    ) -> None:
        """`equations` has those of the earlier rounds, and gets this round's."""
        super().__init__(program)
        self._wanted, self._equations, self._room = wanted, equations, room
        self._first_round = not equations
        self._held: dict[End, dict[Operation, str | None]] = {}
        """At an application, the variable that holds each operation that its function wants."""
        self._added: dict[Function, dict[Operation, str]] = {}
        self.changes = False

    @cached_property
    def _fresh(self) -> FreshNames:
        return FreshNames(bound_names(self.program))

    def arrive(self, application: Apply) -> None:
        callee = self.program.flow.callee[application]
        passed = dict(zip(callee.params, application.args, strict=True))
        self._held[application] = {
            key: self.holders.get(operation_of(substitute(value, passed), self.numbers))
            for key, (value, _) in self._wanted[callee.body].items()
        }

    def enter(self, function: Function, time: int) -> None:
        arrivals = [block.end for block in self.program.flow.predecessors[function.body]]
        closes_a_loop = not all(map(self._held.__contains__, arrivals))
        for key, (value, movable) in self._wanted[function.body].items():
            if (operation := operation_of(value, self.numbers)) in self.holders:
                continue
            if closes_a_loop:
                # The way back holds an invariant. One that cannot get stuck is hoisted more simply.
                pays = movable and can_get_stuck(value) and set(variables(value)).isdisjoint(function.params)
                holder = self._new_parameter(function, key) if pays else None
            elif any(held := [self._held[each][key] for each in arrivals]) and (movable or all(held)):
                holder = self._old_parameter(function, value, arrivals, held) or self._new_parameter(
                    function, key
                )
            else:
                continue
            if holder:
                self.holders[operation] = holder
                self.changes = True

    def _new_parameter(self, function: Function, key: Operation) -> str | None:
        known = self._equations.setdefault(function.name, {})
        if len(known) >= self._room:
            return None
        name = self._added.setdefault(function, {})[key] = self._fresh.like("p")
        known[name] = self._wanted[function.body][key].value
        return name

    def _old_parameter(
        self, function: Function, value: Expr, arrivals: list[End], held: list[str | None]
    ) -> str | None:
        """One that already gets this value. Its equation must make sense in the phase's input too."""
        known = self._equations.get(function.name, {})
        if not self._first_round or not set(variables(value)).isdisjoint(function.params):
            return None
        for index, param in enumerate(function.params):
            if param not in known and held == [
                self.numbers.get(arg := each.uses[index], arg) for each in arrivals
            ]:
                self._equations[function.name] = {param: value} | known
                return param
        return None

    def rewritten(self) -> Program:
        """What is now redundant stays as a copy, since an equation may name it."""
        flow, originals = self.program.flow, self.originals

        def in_block(block: Block) -> Block:
            bindings = [
                Let(each.name, originals[each.name]) if type(each) is Let and each.name in originals else each
                for each in block.bindings
            ]
            end = self.results.get(block.end, block.end)
            if type(end) is Apply and (callee := flow.callee[end]) in self._added:
                passed, more = dict(zip(callee.params, end.args, strict=True)), []
                for key in self._added[callee]:
                    if (holder := self._held[end][key]) is None:
                        holder = self._fresh.like("p")
                        bindings.append(Let(holder, substitute(self._wanted[callee.body][key].value, passed)))
                    more.append(holder)
                end = Apply(end.function, (*end.args, *more))
            return reading(rebuilt(block, bindings, end), originals)

        def head(function: Function) -> tuple[str, tuple[str, ...]]:
            return function.name, (*function.params, *self._added.get(function, {}).values())

        return self.program.with_body(rewrite(self.program.body, in_block, head))
