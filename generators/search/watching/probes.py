"""Rewrites a module's syntax tree so that its functions say which way they go and what they compare.

Lines keep their numbers, and no trace function is set, so tracebacks, debuggers and coverage.py see no
difference. Unlike lines, probes also tell how far a pattern or a chain of `and`s got.
"""

import ast
from itertools import pairwise
from typing import TypeVar

from generators.search.watching.patterns import PART, beginnings_of, shapes_in
from semantics.expressions import Expr

HIT, LEFT, RIGHT, MATCHED = "__cotrace_hit__", "__cotrace_left__", "__cotrace_right__", "__cotrace_matched__"
"""The globals that the probes call with their number. `LEFT` and `RIGHT` return the value that they get."""

OUTCOMES = 3
"""A comparison has a number each for less, equal and greater."""

Node = TypeVar("Node", bound=ast.AST)


class StatementProber(ast.NodeTransformer):
    """Puts a probe before each statement of each function."""

    def __init__(self, first: int) -> None:
        self.next_number = first
        self.statements: dict[int, tuple[int, int]] = {}
        """For each probe before a statement: its line, and the first line of its function."""
        self.cases: dict[int, list[tuple[int, Expr]]] = {}
        self.owners: dict[int, int] = {}
        """For each `match`, the first line of its function."""
        self.following: dict[int, int] = {}
        self._function = 0
        self._positions: dict[int, tuple[int, int]] = {}

    def _hit(self, near: ast.stmt | ast.expr | ast.pattern) -> ast.expr:
        self._positions[self.next_number] = (near.lineno, near.col_offset)
        return self._call(HIT, near)

    def _call(self, name: str, near: ast.AST, *args: ast.expr, numbers: int = 1) -> ast.expr:
        call = ast.Call(ast.Name(name, ast.Load()), [ast.Constant(self.next_number), *args], [])
        self.next_number += numbers
        return ast.copy_location(call, near)

    def _block(self, statements: list[ast.stmt]) -> list[ast.stmt]:
        probed: list[ast.stmt] = []
        for statement in statements:
            is_text = isinstance(statement, ast.Expr) and isinstance(statement.value, ast.Constant)
            if self._function and not is_text and not isinstance(statement, ast.Global | ast.Nonlocal):
                self.statements[self.next_number] = (statement.lineno, self._function)
                probed.append(ast.copy_location(ast.Expr(self._hit(statement)), statement))
            probed.append(statement)
        return probed

    def generic_visit(self, node: Node) -> Node:
        super().generic_visit(node)
        for field in ("body", "orelse", "finalbody"):
            if isinstance(block := getattr(node, field, None), list):
                setattr(node, field, self._block(block))
        return node

    def visit_FunctionDef(self, node: ast.FunctionDef) -> ast.AST:
        outer = self._function, self._positions
        self._function, self._positions = first_line(node), {}
        node.body = self._block([self.visit(statement) for statement in node.body])
        self.following.update(pairwise(sorted(self._positions, key=self._positions.__getitem__)))
        self._function, self._positions = outer
        return node


def first_line(function: ast.FunctionDef) -> int:
    return min([function.lineno, *[decorator.lineno for decorator in function.decorator_list]])


class BranchProber(StatementProber):
    """Also probes the branches inside a statement, and shows what is compared and matched."""

    def _probed(self, expr: ast.expr) -> ast.expr:
        return ast.copy_location(ast.BoolOp(ast.Or(), [self._hit(expr), expr]), expr)

    def visit_AnnAssign(self, node: ast.AnnAssign) -> ast.AST:
        node.value = node.value and self.visit(node.value)  # an annotation is no code
        return node

    def visit_Lambda(self, node: ast.Lambda) -> ast.AST:
        node.body = self._probed(self.visit(node.body))
        return node

    def visit_If(self, node: ast.If) -> ast.AST:
        self.generic_visit(node)
        if not node.orelse:
            node.orelse = [ast.copy_location(ast.Expr(self._hit(node.test)), node.test)]
            self._positions[self.next_number - 1] = (node.end_lineno or 0, node.end_col_offset or 0)
        return node

    def visit_IfExp(self, node: ast.IfExp) -> ast.AST:
        self.generic_visit(node)
        node.body, node.orelse = self._probed(node.body), self._probed(node.orelse)
        return node

    def visit_BoolOp(self, node: ast.BoolOp) -> ast.AST:
        self.generic_visit(node)
        node.values[1:] = map(self._probed, node.values[1:])
        return node

    def visit_comprehension(self, node: ast.comprehension) -> ast.AST:
        self.generic_visit(node)
        passed = [
            self._probed(ast.copy_location(ast.Constant(True), node.target)) for _ in range(len(node.ifs) + 1)
        ]
        node.ifs = [passed[0], *[each for pair in zip(node.ifs, passed[1:], strict=True) for each in pair]]
        return node

    def visit_Compare(self, node: ast.Compare) -> ast.AST:
        self.generic_visit(node)
        match node:
            case ast.Compare(ast.Call(ast.Name("type"), [value], []) as call, [_], [kind]):
                call.args, node.comparators = self._sides(value, kind)
                return node
            case ast.Compare(ops=[ast.Is() | ast.IsNot(), *_]):
                return node
        node.left = self._call(LEFT, node.left, node.left, numbers=0)
        node.comparators = [self._call(RIGHT, each, each, numbers=OUTCOMES) for each in node.comparators]
        return node

    def visit_Call(self, node: ast.Call) -> ast.AST:
        self.generic_visit(node)
        match node:
            case ast.Call(ast.Name("isinstance"), [value, kind], []):
                left, right = self._sides(value, kind)
                node.args = left + right
        return node

    def _sides(self, left: ast.expr, right: ast.expr) -> tuple[list[ast.expr], list[ast.expr]]:
        return [self._call(LEFT, left, left, numbers=0)], [self._call(RIGHT, right, right, numbers=OUTCOMES)]

    def visit_Match(self, node: ast.Match) -> ast.AST:
        """Before each case come cases for the beginnings of its pattern, whose guards count and then fail."""
        node.subject, shapes = self.visit(node.subject), []
        cases = []
        for case in node.cases:
            for beginning, wanted in beginnings_of(case.pattern):
                if wanted:
                    goals = [(self.next_number + 1, each) for each in wanted]
                    guard = self._matched(case.pattern, goals)
                else:
                    guard = self._hit(case.pattern)
                nothing = ast.copy_location(ast.Pass(), case.pattern)
                cases.append(ast.match_case(beginning, guard, [nothing]))
            shapes += [(self.next_number - 1, shape) for shape in shapes_in(case.pattern)]
            case.guard = case.guard and self.visit(case.guard)
            case.body = self._block([self.visit(statement) for statement in case.body])
            cases.append(case)
        node.cases = cases
        if shapes:
            anything = ast.copy_location(ast.MatchAs(None, PART), node.subject)
            guard = self._matched(node.subject, shapes)
            cases.insert(0, ast.match_case(anything, guard, [ast.copy_location(ast.Pass(), node.subject)]))
        return node

    def _matched(self, near: ast.AST, goals: list[tuple[int, Expr]]) -> ast.expr:
        self.cases[self.next_number], self.owners[self.next_number] = goals, self._function
        return self._call(MATCHED, near, ast.Name(PART, ast.Load()))
