"""IL's syntax tree, and help with rewriting it, for people who write a pass."""

from semantics.expressions import Binary, Expr, Unary, bottom_up, evaluate, substitute, variables
from semantics.il.program import Program
from semantics.il.rewriting import FreshNames, map_blocks, map_expressions, rewrite
from semantics.il.syntax import (
    Apply,
    Block,
    Call,
    Fun,
    Function,
    If,
    Let,
    Return,
    Semantics,
    Statement,
    is_slot,
)
from semantics.values import Stuck, wrap

__all__ = [
    "Apply",
    "Binary",
    "Block",
    "Call",
    "Expr",
    "FreshNames",
    "Fun",
    "Function",
    "If",
    "Let",
    "Program",
    "Return",
    "Semantics",
    "Statement",
    "Stuck",
    "Unary",
    "bottom_up",
    "evaluate",
    "is_slot",
    "map_blocks",
    "map_expressions",
    "rewrite",
    "substitute",
    "variables",
    "wrap",
]
