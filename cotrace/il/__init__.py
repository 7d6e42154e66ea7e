"""IL's syntax tree, and help with rewriting it, for people who write a pass."""

from cotrace.collisions import require_none

require_none()

from cotrace.il.chaining import chain
from cotrace.il.queries import Loop, applications, binders, definitions, loops, statements_under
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
    expressions_of,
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
    "Loop",
    "Program",
    "Return",
    "Semantics",
    "Statement",
    "Stuck",
    "Unary",
    "applications",
    "binders",
    "bottom_up",
    "chain",
    "definitions",
    "evaluate",
    "expressions_of",
    "is_slot",
    "loops",
    "map_blocks",
    "map_expressions",
    "rewrite",
    "statements_under",
    "substitute",
    "variables",
    "wrap",
]
