"""The body of a C function under construction: its lines, and the names that it needs declared.

Every name gets a prefix, which keeps it clear of keywords, predefined macros and built-in functions.
Variables are `int`. Sums, differences and products are computed as `unsigned`, where they wrap.
"""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from semantics.expressions import Binary, Expr, Unary
from semantics.text.layout import indent
from semantics.values import MIN_VALUE

MAX_BLOCK_DEPTH = 12
"""Clang refuses more than 256 open brackets. Deeper statements use `goto`, and expressions temporaries."""
_MAX_EXPRESSION_DEPTH = 16

STUCK = "__builtin_trap();"


def variable_name(variable: str, version: int = 0) -> str:
    return f"{'d' if variable[0] == '$' else 'v'}{version or ''}_{variable.removeprefix('$')}"


def extern_name(extern: str, count: int) -> str:
    """C wants one declaration for each number of arguments."""
    return f"extern{count}_{extern}"


class _Term(NamedTuple):
    text: str
    unsigned: bool = False
    depth: int = 0

    @property
    def operand(self) -> str:
        return f"({self.text})" if self.depth else self.text

    @property
    def as_signed(self) -> str:
        return f"(int){self.operand}" if self.unsigned else self.operand

    @property
    def as_unsigned(self) -> str:
        return self.operand if self.unsigned else f"(unsigned){self.operand}"


class Body:
    def __init__(self, rename: Callable[[str], str] = variable_name) -> None:
        self.lines: list[str] = []
        self.depth = 1
        self.variables: dict[str, None] = {}
        self.externs: dict[tuple[str, int], None] = {}
        self._rename = rename
        self._serial = 0

    def line(self, text: str) -> None:
        self.lines.append(indent(self.depth) + text)

    def open(self, head: str) -> None:
        self.line(f"{head} {{")
        self.depth += 1

    def close(self) -> None:
        self.depth -= 1
        self.line("}")

    def fresh(self, prefix: str) -> str:
        self._serial += 1
        return f"{prefix}{self._serial}"

    def label(self, name: str) -> None:
        self.lines.append(f"{indent(self.depth - 1)}{name}:;")

    def assign(self, target: str, value: str) -> None:
        self.variables[target] = None
        self.line(f"{target} = {value};")

    def temporary(self, value: str) -> str:
        name = self.fresh("t")
        self.assign(name, value)
        return name

    def call(self, extern: str, args: Sequence[Expr]) -> str:
        self.externs[extern, len(args)] = None
        return f"{extern_name(extern, len(args))}({', '.join([self.value(arg) for arg in args])})"

    def value(self, expr: Expr) -> str:
        """C text that converts to the value of `expr`. May first add lines that compute parts of it."""
        return self._term(expr).text

    def _term(self, expr: Expr) -> _Term:
        if isinstance(expr, str):
            name = self._rename(expr)
            self.variables[name] = None
            return _Term(name)
        if isinstance(expr, int):
            return _Term("-2147483647 - 1" if expr == MIN_VALUE else str(expr), depth=int(expr < 0))
        term = self._unary(expr) if isinstance(expr, Unary) else self._binary(expr)
        return _Term(self.temporary(term.text)) if term.depth > _MAX_EXPRESSION_DEPTH else term

    def _unary(self, expr: Unary) -> _Term:
        inner = self._term(expr.operand)
        if expr.op == "-":
            return _Term(f"-{inner.as_unsigned}", True, inner.depth + 1)
        return _Term(f"{inner.operand} {'==' if expr.op == '!' else '!='} 0", False, inner.depth + 1)

    def _binary(self, expr: Binary) -> _Term:
        left, right = self._term(expr.left), self._term(expr.right)
        depth = max(left.depth, right.depth) + 1
        if expr.op in ("+", "-", "*"):
            first = left.operand if right.unsigned else left.as_unsigned
            return _Term(f"{first} {expr.op} {right.operand}", True, depth)
        return _Term(
            f"{left.as_signed} {'==' if expr.op == '=' else expr.op} {right.as_signed}", False, depth
        )
