"""The body of a C function under construction: its lines, and the variables that it needs declared."""

import re
from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

from compiler.c.arithmetic import Arithmetic, signed_from
from semantics.expressions import Binary, Expr, Unary
from semantics.text.layout import indent
from semantics.values import EXACT, MIN_VALUE

MAX_BLOCK_DEPTH = 12
"""C89 promises 15 levels of statements and 32 of brackets. Deeper ones use `goto` and temporaries."""
_MAX_EXPRESSION_DEPTH = 15

STUCK = "return 0; /* stuck */"

_HARMLESS = re.compile(r"[A-Za-z][0-9]?")
"""No compiler has a keyword or a macro of such a name."""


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
    def __init__(
        self, externs: Mapping[tuple[str, int], str], arithmetic: Arithmetic, keeps_divergence: bool
    ) -> None:
        """`externs` has the C name for each extern and number of arguments."""
        self.lines: list[str] = []
        self.depth = 1
        self.variables: dict[str, None] = {}
        self.rename: Callable[[str], str] = self.variable
        """What a variable is called in the statement that is being written."""
        self._externs, self._arithmetic, self._keeps_divergence = externs, arithmetic, keeps_divergence
        self._names: dict[tuple[str, int], str] = {}
        self._taken = set(externs.values())
        self._serial = 0

    def variable(self, name: str, version: int = 0) -> str:
        if (name, version) not in self._names:
            stem = name if _HARMLESS.fullmatch(name) else f"v_{name.removeprefix('$')}"
            self._names[name, version] = self.claim(f"{stem}_{version}" if version else stem)
        return self._names[name, version]

    def claim(self, name: str) -> str:
        while name in self._taken:
            name = self.fresh(f"{name}_")
        self._taken.add(name)
        return name

    def fresh(self, prefix: str) -> str:
        self._serial += 1
        return f"{prefix}{self._serial}"

    def line(self, text: str) -> None:
        self.lines.append(indent(self.depth) + text)

    def open(self, head: str) -> None:
        self.line(f"{head} {{")
        self.depth += 1

    def otherwise(self) -> None:
        """Turns the block that was just closed into the first arm of two."""
        self.lines[-1] += " else {"
        self.depth += 1

    def close(self) -> None:
        self.depth -= 1
        self.line("}")

    def open_loop(self, condition: Expr) -> None:
        self.open("while (1)")
        head = len(self.lines)
        test = self.value(condition)
        # A compiler may assume that a silent loop ends, unless its condition is a constant (C11 6.8.5).
        if len(self.lines) == head and (type(condition) is int or not self._keeps_divergence):
            self.lines[-1] = f"{indent(self.depth - 1)}while ({test}) {{"
        else:
            self.line(f"if (!({test})) break;")

    def label(self, name: str) -> None:
        self.lines.append(f"{indent(self.depth - 1)}{name}:;")

    def assign(self, target: str, value: str) -> None:
        self.variables[target] = None
        self.line(f"{target} = {value};")

    def temporary(self, value: str) -> str:
        name = self.claim(self.fresh("tmp"))
        self.assign(name, value)
        return name

    def call(self, extern: str, args: Sequence[Expr]) -> str:
        return f"{self._externs[extern, len(args)]}({', '.join([self.value(arg) for arg in args])})"

    def value(self, expr: Expr) -> str:
        """C text that converts to the value of `expr`. May first add lines that compute parts of it."""
        return self._term(expr).text

    def _term(self, expr: Expr) -> _Term:
        if isinstance(expr, str):
            name = self.rename(expr)
            self.variables[name] = None
            return _Term(name)
        if isinstance(expr, int):
            return _Term("-2147483647 - 1" if expr == MIN_VALUE else str(expr), depth=int(expr < 0))
        term = self._unary(expr) if isinstance(expr, Unary) else self._binary(expr)
        return _Term(self.temporary(term.text)) if term.depth > _MAX_EXPRESSION_DEPTH else term

    def _unary(self, expr: Unary) -> _Term:
        if expr.op == "!" and type(expr.operand) is Binary and expr.operand.op == "=":
            return self._binary(Binary("!=", expr.operand.left, expr.operand.right))
        inner = self._term(expr.operand)
        depth = inner.depth + 1
        match expr.op:
            case "-" if self._arithmetic < signed_from(expr):
                return _Term(f"-{inner.as_unsigned}", True, depth)
            case "-":
                return _Term(f"-{inner.as_signed}", False, depth)
            case "?":
                return _Term(f"{inner.operand} != 0", False, depth)
        return _Term(f"{expr.op}{inner.operand}", inner.unsigned and expr.op == "~", depth)

    def _binary(self, expr: Binary) -> _Term:
        op, left, right = expr.op, self._term(expr.left), self._term(expr.right)
        depth = max(left.depth, right.depth) + 1
        if op in ("&", "|", "^"):
            return _Term(f"{left.operand} {op} {right.operand}", left.unsigned or right.unsigned, depth)
        if op == ">>>" or (op in EXACT and self._arithmetic < signed_from(expr)):
            # A shift has the type of its left side, whatever the right is.
            first = left.operand if right.unsigned and op not in ("<<", ">>>") else left.as_unsigned
            return _Term(f"{first} {op[:2]} {right.operand}", True, depth)
        return _Term(f"{left.as_signed} {'==' if op == '=' else op} {right.as_signed}", False, depth)
