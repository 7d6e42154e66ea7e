"""While, IL/I and Linear in one small form: copies, operations, and control."""

from enum import Enum, auto
from typing import Any, assert_never

from semantics.abi import CALLER_SAVED, RESULT_REGISTER
from semantics.expressions import Atom, Binary, Expr, Unary
from semantics.il import syntax as il
from semantics.il.program import Program
from semantics.languages import Interpreted
from semantics.linear import syntax as linear
from semantics.values import COMPARISONS
from semantics.while_ import syntax as while_


class Kind(Enum):
    COPY = auto()
    """(kind, target, source, node)"""
    OPERATION = auto()
    """(kind, node, operator or extern, operands, target, locations that it destroys)"""
    BRANCH = auto()
    """(kind, node, comparison, operands, where to if it holds, where to if not)"""
    RETURN = auto()
    """(kind, node, "return", operands)"""
    JUMP = auto()
    """(kind, where to, parameters, arguments, node)"""


COPY, OPERATION, BRANCH, RETURN, JUMP = Kind

Item = tuple[Any, ...]
"""Plain tuples, because several programs are lowered in each check."""


_ATOMS = {int, str}
_STUCK = Binary("/", 1, 0)
"""What running off the end of a While program comes to."""


class Code:
    """`items` starts at 0, and `starts` gives the index for each place that an item can go to."""

    def __init__(self, program: Interpreted) -> None:
        self.items: list[Item] = []
        self.starts: dict[object, int] = {}
        self._lead_on: set[int] = set()
        if isinstance(program, Program):
            for block in program.flow.blocks:
                self._add_block(program, block)
        elif isinstance(program, while_.WhileProgram):
            self._add_statements(program.body)
            self._add_return(None, _STUCK)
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
            left, right = value.left, value.right
            if type(left) is not str or type(right) not in _ATOMS:
                left, right = self._atom(node, left), self._atom(node, right)
            self.items.append((OPERATION, node, value.op, (left, right), target, ()))
        elif type(value) is Unary:
            operand = self._atom(node, value.operand)
            self.items.append((OPERATION, node, "unary " + value.op, (operand,), target, ()))
        else:
            self.items.append((COPY, target, value, node))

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
            self._add_branch(end, end.condition, end.then, end.otherwise)
        elif type(end) is il.Apply:
            callee = program.flow.callee[end]
            items.append((JUMP, callee.body, callee.params, self._atoms(end), end))
        else:
            self._add_return(end, end.value)

    def _add_branch(self, node: object, test: Expr, then: object, otherwise: object) -> None:
        if type(test) is Binary and test.op in COMPARISONS:
            op, operands = test.op, (self._atom(node, test.left), self._atom(node, test.right))
        else:
            op, operands = "!=", (self._atom(node, test), 0)
        self.items.append((BRANCH, node, op, operands, then, otherwise))

    def _add_return(self, node: object, value: Expr) -> None:
        self.items.append((RETURN, node, "return", (self._atom(node, value),)))

    def _add_statements(self, statements: while_.Statements) -> None:
        items = self.items
        for each in statements:
            if type(each) is while_.Assign:
                self._assign(each, each.name, each.value)
            elif type(each) is while_.Call:
                args = tuple([self._atom(each, arg) for arg in each.args])
                items.append((OPERATION, each, "extern " + each.extern, args, each.name, ()))
            elif type(each) is while_.If:
                self._add_branch(each, each.condition, (each, True), (each, False))
                self._add_arm((each, True), each.then, each)
                self._add_arm((each, False), each.otherwise, each)
                self.starts[each] = len(items)
            elif type(each) is while_.While:
                items.append((JUMP, each, (), (), each))
                self.starts[each] = len(items)
                self._add_branch(each, each.condition, (each, True), (each, False))
                self._add_arm((each, True), each.body, each)
                self.starts[each, False] = len(items)
            else:
                self._add_return(each, each.value)

    def _add_arm(self, start: object, statements: while_.Statements, afterwards: object) -> None:
        self.starts[start] = len(self.items)
        self._add_statements(statements)
        self.items.append((JUMP, afterwards, (), (), afterwards))

    def _add_instruction(self, each: linear.Instruction) -> None:
        items = self.items
        if type(each) is linear.Op:
            self._assign(each, each.target, each.value)
        elif type(each) is linear.GetStack:
            items.append((COPY, each.target, each.slot, each))
        elif type(each) is linear.SetStack:
            items.append((COPY, each.slot, each.source, each))
        elif type(each) is linear.Label:
            self.starts[each.name] = len(items)
        elif type(each) is linear.Goto:
            items.append((JUMP, each.label, (), (), each))
        elif type(each) is linear.Cond:
            items.append((BRANCH, each, each.op, (each.left, each.right), each.label, each))
            self.starts[each] = len(items)
        elif type(each) is linear.Call:
            args = linear.argument_locations(each.count, linear.OUTGOING)
            items.append(
                (OPERATION, each, "extern " + each.extern, args, RESULT_REGISTER, CALLER_SAVED + args)
            )
        elif type(each) is linear.Return:
            items.append((RETURN, each, "return", (RESULT_REGISTER,)))
        else:
            assert_never(each)
