"""Takes `match` patterns apart: into the expressions that they look for, and into their single tests."""

import ast
from collections.abc import Iterator
from copy import deepcopy
from itertools import islice, product
from typing import Any

from generators.search.feedback import ANY_EXPRESSION, ANY_NUMBER, ANY_OPERATOR, ANY_VARIABLE
from semantics.expressions import Binary, Expr, Unary
from semantics.values import BINARY, UNARY, wrap

PART = "__cotrace_part__"
_MOST_ALTERNATIVES = 12


def shapes_in(pattern: ast.pattern) -> list[Expr]:
    """The expressions with holes that it matches."""
    return [shape for shape in _shapes(pattern) if _operand(shape) != ANY_EXPRESSION]


def _shapes(pattern: ast.pattern | None) -> list[Expr]:
    """In an operator's place, the operators."""
    match pattern:
        case ast.MatchAs(pattern=inner) if inner:
            return _shapes(inner)
        case ast.MatchOr(alternatives):
            return [shape for alternative in alternatives for shape in _shapes(alternative)]
        case ast.MatchValue(ast.Constant(int(number))):
            return [wrap(number)]
        case ast.MatchValue(ast.UnaryOp(ast.USub(), ast.Constant(int(number)))):
            return [wrap(-number)]
        case ast.MatchValue(ast.Constant(str(op))) if op in BINARY or op in UNARY:
            return [op]
        case ast.MatchValue(ast.Attribute()) | ast.MatchClass(ast.Name("int")):
            return [ANY_NUMBER]
        case ast.MatchClass(ast.Name("str")):
            return [ANY_VARIABLE]
        case ast.MatchClass(ast.Name(name) | ast.Attribute(attr=name)) if name in ("Binary", "Unary"):
            fields = Binary.__match_args__ if name == "Binary" else Unary.__match_args__
            given = dict(zip(fields, pattern.patterns, strict=False))
            given.update(zip(pattern.kwd_attrs, pattern.kwd_patterns, strict=True))
            choices = islice(product(*[_shapes(given.get(field)) for field in fields]), _MOST_ALTERNATIVES)
            return [_operation(op, *map(_operand, operands)) for op, *operands in choices]
    return [ANY_EXPRESSION]


def _operand(shape: Expr) -> Expr:
    return ANY_EXPRESSION if type(shape) is str and shape not in (ANY_NUMBER, ANY_VARIABLE) else shape


def _operation(op: Expr, *operands: Expr) -> Expr:
    if len(operands) == 1:
        return Unary(op if type(op) is str and op in UNARY else ANY_OPERATOR, *operands)
    return Binary(op if type(op) is str and op in BINARY else ANY_OPERATOR, *operands)


def _anything(pattern: ast.pattern) -> ast.pattern:
    return ast.copy_location(
        ast.MatchStar() if isinstance(pattern, ast.MatchStar) else ast.MatchAs(), pattern
    )


def _without_names(pattern: ast.pattern) -> ast.pattern:
    pattern = deepcopy(pattern)
    for node in ast.walk(pattern):
        if isinstance(node, ast.MatchMapping):
            node.rest = None
        for _, value in ast.iter_fields(node):
            if isinstance(value, list):
                value[:] = map(_unnamed, value)
    unnamed: ast.pattern = _unnamed(pattern)
    return unnamed


def _unnamed(node: Any) -> Any:
    if isinstance(node, ast.MatchAs | ast.MatchStar):
        inner = getattr(node, "pattern", None)
        return _unnamed(inner) if inner else _anything(node)
    return node


def beginnings_of(pattern: ast.pattern) -> Iterator[tuple[ast.pattern, list[Expr]]]:
    """Patterns that each have one more of the pattern's tests, and bind nothing.

    Before an expression inside a statement is tested comes one that binds it to `PART`, with its shapes.
    """
    match pattern:
        case ast.MatchAs(pattern=ast.pattern() as inner):
            yield from beginnings_of(inner)
        case ast.MatchOr(alternatives):
            for alternative in alternatives:
                yield from beginnings_of(alternative)
        case ast.MatchClass() | ast.MatchSequence():
            parts = [*pattern.patterns, *getattr(pattern, "kwd_patterns", ())]
            yield _with_parts(pattern, [_anything(part) for part in parts]), []
            for index, part in enumerate(parts):
                inners = list(beginnings_of(part))
                if not shapes_in(pattern) and (shapes := shapes_in(part)):
                    inners.insert(0, (ast.copy_location(ast.MatchAs(None, PART), part), shapes))
                for beginning, shapes in inners:
                    done, open_ = map(_without_names, parts[:index]), map(_anything, parts[index + 1 :])
                    yield _with_parts(pattern, [*done, beginning, *open_]), shapes
        case ast.MatchValue() | ast.MatchSingleton() | ast.MatchMapping():
            yield _without_names(pattern), []


def _with_parts(pattern: ast.MatchClass | ast.MatchSequence, parts: list[ast.pattern]) -> ast.pattern:
    count = len(pattern.patterns)
    if isinstance(pattern, ast.MatchSequence):
        return ast.copy_location(ast.MatchSequence(parts), pattern)
    return ast.copy_location(
        ast.MatchClass(pattern.cls, parts[:count], pattern.kwd_attrs, parts[count:]), pattern
    )
