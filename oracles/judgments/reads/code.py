"""IL/I and Linear in one small form: copies, operations, and control."""

from enum import Enum, auto
from typing import Any

from semantics.abi import CALLER_SAVED, RESULT_REGISTER
from semantics.expressions import Atom, Binary, Expr, Unary
from semantics.il import syntax as il
from semantics.il.program import Program
from semantics.linear import syntax as linear
from semantics.values import COMPARISONS


class Kind(Enum):
    COPY = auto()
    """(kind, target, source)"""
    OPERATION = auto()
    """(kind, node, operator or extern, operands, target, locations that it destroys)"""
    BRANCH = auto()
    """(kind, node, comparison, operands, where to if it holds, where to if not)"""
    RETURN = auto()
    """(kind, node, "return", operands)"""
    JUMP = auto()
    """(kind, where to, parameters, arguments)"""


COPY, OPERATION, BRANCH, RETURN, JUMP = Kind

Item = tuple[Any, ...]
"""Plain tuples, because several programs are lowered in each check."""


class Code:
    """`items` starts at 0, and `starts` gives the index for each place that an item can go to."""

    def __init__(self, program: Program | linear.LinearProgram) -> None:
        self.items: list[Item] = []
        self.starts: dict[object, int] = {}
        self._lead_on: set[int] = set()
        if isinstance(program, Program):
            for block in program.flow.blocks:
                self._add_block(program, block)
        else:
            for instruction in program.code:
                self._add_instruction(instruction)

    def spins(self, index: int) -> bool:
        """Is there nothing but copies and jumps from this item on?"""
        seen = set()
        while index not in self._lead_on and (item := self.items[index])[0] in (COPY, JUMP):
            if index in seen:
                return True
            seen.add(index)
            index = self.starts[item[1]] if item[0] is JUMP else index + 1
        self._lead_on |= seen
        return False

    def _assign(self, node: object, target: str, value: Expr) -> None:
        if type(value) is Binary:
            operands = (self._atom(node, value.left), self._atom(node, value.right))
            self.items.append((OPERATION, node, value.op, operands, target, ()))
        elif type(value) is Unary:
            operand = self._atom(node, value.operand)
            self.items.append((OPERATION, node, "unary " + value.op, (operand,), target, ()))
        else:
            self.items.append((COPY, target, value))

    def _atom(self, node: object, value: Expr) -> Atom:
        if type(value) is str or type(value) is int:
            return value
        # Operands are added first, so the position alone would not make the name unique.
        temporary = f"#{len(self.items)}.{id(value)}"
        self._assign(node, temporary, value)
        return temporary

    def _atoms(self, statement: il.Call | il.Apply) -> tuple[Expr, ...]:
        if statement.args == statement.uses:
            return statement.args
        return tuple([self._atom(statement, arg) for arg in statement.args])

    def _add_block(self, program: Program, block: il.Block) -> None:
        items = self.items
        self.starts[block] = len(items)
        for each in block.bindings:
            if type(each) is il.Let:
                self._assign(each, each.name, each.value)
            elif type(each) is il.Call:
                items.append((OPERATION, each, "extern " + each.extern, self._atoms(each), each.name, ()))
        end = block.end
        if type(end) is il.If:
            test = end.condition
            if not (type(test) is Binary and test.op in COMPARISONS):
                test = Binary("!=", test, 0)
            operands = (self._atom(end, test.left), self._atom(end, test.right))
            items.append((BRANCH, end, test.op, operands, end.then, end.otherwise))
        elif type(end) is il.Apply:
            callee = program.flow.callee[end]
            items.append((JUMP, callee.body, callee.params, self._atoms(end)))
        else:
            items.append((RETURN, end, "return", (self._atom(end, end.value),)))

    def _add_instruction(self, each: linear.Instruction) -> None:
        items = self.items
        if type(each) is linear.Op:
            self._assign(each, each.target, each.value)
        elif type(each) is linear.GetStack:
            items.append((COPY, each.target, each.slot))
        elif type(each) is linear.SetStack:
            items.append((COPY, each.slot, each.source))
        elif type(each) is linear.Label:
            self.starts[each.name] = len(items)
        elif type(each) is linear.Goto:
            items.append((JUMP, each.label, (), ()))
        elif type(each) is linear.Cond:
            items.append((BRANCH, each, each.op, (each.left, each.right), each.label, each))
            self.starts[each] = len(items)
        elif type(each) is linear.Call:
            args = linear.argument_locations(each.count, linear.OUTGOING)
            items.append(
                (OPERATION, each, "extern " + each.extern, args, RESULT_REGISTER, CALLER_SAVED + args)
            )
        else:
            items.append((RETURN, each, "return", (RESULT_REGISTER,)))
