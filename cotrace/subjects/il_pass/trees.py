"""Trees on their way to a Python pass and back. Each way is a copy, so the pass can spoil nothing of ours."""

import operator
import re
from collections.abc import Sequence
from functools import lru_cache
from typing import Any, NoReturn

from semantics.expressions import Binary, Expr, Unary
from semantics.il.parser import parse_il
from semantics.il.syntax import (
    KEYWORDS,
    Apply,
    Binding,
    Block,
    Call,
    End,
    Fun,
    Function,
    If,
    Let,
    Return,
    expressions_of,
)
from semantics.text.errors import InputError, shorten
from semantics.text.tokens import NAME, VARIABLE
from semantics.values import BINARY, MAX_VALUE, MIN_VALUE, UNARY, wrap

_INSTEAD = {
    "!=": 'write Unary("!", Binary("=", a, b))',
    "==": "write `=`",
    "//": "write `/`",
    "not": "write `!`",
}


class Malformed(Exception):
    """The message names the node, and says what is wrong with it."""


def copy_term(block: Any) -> Block:
    """A new tree in which no node stands twice. Raises `Malformed` unless it could be printed and read."""
    if type(block) is not Block:
        _reject("a Block", block)
    bindings = tuple([_binding(each) for each in _sequence(block.bindings, "the bindings of a Block")])
    return Block(bindings, _end(block.end))


def _binding(node: Any) -> Binding:
    if type(node) is Let:
        return Let(_variable(node.name, node), _expression(node.value, node))
    if type(node) is Call:
        if not _is(node.extern, NAME, False):
            _reject("the name of an extern", node.extern, node)
        return Call(_variable(node.name, node), node.extern, _arguments(node))
    if type(node) is not Fun:
        _reject("a Let, a Call or a Fun among the bindings of a Block", node)
    functions: dict[str, Function] = {}
    for function in _sequence(node.functions, "the functions of a Fun"):
        if type(function) is not Function:
            _reject("a Function in a Fun", function)
        if _function_name(function.name, function) in functions:
            raise Malformed(f"{function.name} is defined twice in one Fun")
        params = [_variable(each, function) for each in _sequence(function.params, "parameters", function)]
        functions[function.name] = Function(function.name, tuple(params), copy_term(function.body))
    if not functions:
        raise Malformed("a Fun has no function")
    return Fun(tuple(functions.values()))


def _end(node: Any) -> End:
    if type(node) is If:
        return If(_expression(node.condition, node), copy_term(node.then), copy_term(node.otherwise))
    if type(node) is Apply:
        return Apply(_function_name(node.function, node), _arguments(node))
    if type(node) is not Return:
        _reject("an If, an Apply or a Return as the end of a Block", node)
    return Return(_expression(node.value, node))


def _arguments(node: Call | Apply) -> tuple[Expr, ...]:
    return tuple([_expression(each, node) for each in _sequence(node.args, "arguments", node)])


def _expression(expr: Any, owner: object) -> Expr:
    kind = type(expr)
    if kind is Binary:
        if type(expr.op) is not str or expr.op not in BINARY:
            _reject_operator(expr, list(BINARY), owner)
        return Binary(expr.op, _expression(expr.left, owner), _expression(expr.right, owner))
    if (kind is str and _is(expr, VARIABLE)) or (kind is int and MIN_VALUE <= expr <= MAX_VALUE):
        return expr  # type: ignore[no-any-return]
    if kind is Unary:
        if type(expr.op) is not str or expr.op not in UNARY:
            _reject_operator(expr, list(UNARY), owner)
        return Unary(expr.op, _expression(expr.operand, owner))
    return _unusual(expr, owner)


def _unusual(expr: Any, owner: object) -> Expr:
    """What means an expression once it is printed: an unsigned word, another type of integer, or text."""
    if isinstance(expr, bool):
        _reject("an expression", expr, owner, f"write int({expr})")
    if hasattr(expr, "__index__"):
        if abs(number := operator.index(expr)) > 0xFFFF_FFFF:
            _reject("a 32-bit constant", expr, owner, "apply cotrace.il.wrap")
        return wrap(number)
    if isinstance(expr, str):
        try:
            term = parse_il(expr).body
        except InputError:
            _reject("a variable", expr, owner)
        if not term.bindings and type(term.end) is Return:
            return term.end.value
    return _reject("an expression", expr, owner, "does a rule fall off its end?" if expr is None else "")


def _variable(name: Any, owner: object) -> str:
    return str(name) if _is(name, VARIABLE) else _reject("a variable", name, owner)


def _function_name(name: Any, owner: object) -> str:
    return str(name) if _is(name, NAME) else _reject("the name of a function", name, owner)


def _is(name: Any, pattern: str, unless_keyword: bool = True) -> bool:
    return isinstance(name, str) and _matches(name, pattern) and not (unless_keyword and name in KEYWORDS)


@lru_cache(maxsize=4096)
def _matches(name: str, pattern: str) -> bool:
    return bool(re.fullmatch(pattern, name))


def _sequence(items: Any, what: str, owner: object = None) -> Sequence[Any]:
    if type(items) is tuple:
        return items
    if isinstance(items, str) or not hasattr(items, "__iter__"):
        _reject(f"a tuple as {what}", items, owner)
    return tuple(items)


def _reject_operator(expr: Unary | Binary, operators: list[str], owner: object) -> NoReturn:
    advice = _INSTEAD.get(str(expr.op)) or f"there are {' '.join(operators)}"
    raise Malformed(f"{_sketch(expr)} has an unknown operator, in {_sketch(owner)}; {advice}")


def _reject(wanted: str, found: object, owner: object = None, advice: str = "") -> NoReturn:
    where = f", in {_sketch(owner)}" if owner is not None else ""
    raise Malformed(f"expected {wanted}, found {_sketch(found)}{where}{'; ' * bool(advice)}{advice}")


def _sketch(node: Any, depth: int = 4) -> str:
    """As the constructor was called. Our printers cannot be trusted with it."""
    if type(node) in (tuple, list):
        return f"({', '.join([_sketch(each, depth - 1) for each in node[:6]]) if depth else '...'})"
    if type(node) not in (Binary, Unary, Let, Call, Fun, Function, If, Apply, Return, Block):
        return shorten(repr(node))
    if type(node) is Block or not depth:
        return f"{type(node).__name__}(...)"
    parts = [_sketch(getattr(node, field), depth - 1) for field in node.__match_args__]
    return f"{type(node).__name__}({', '.join(parts)})"


def same_term(one: Block, other: Block) -> bool:
    pending = [(one, other)]
    while pending:
        one, other = pending.pop()
        if one is other:
            continue
        if len(one.bindings) != len(other.bindings):
            return False
        for a, b in zip(one.statements, other.statements, strict=True):
            if _head(a) != _head(b) or expressions_of(a) != expressions_of(b):
                return False
            if type(a) is If and type(b) is If:
                pending += ((a.then, b.then), (a.otherwise, b.otherwise))
            elif type(a) is Fun and type(b) is Fun:
                pending += [(f.body, g.body) for f, g in zip(a.functions, b.functions, strict=True)]
    return True


def _head(statement: Binding | End) -> object:
    if type(statement) is Let:
        return statement.name
    if type(statement) is Call:
        return statement.name, statement.extern
    if type(statement) is Fun:
        return [(function.name, function.params) for function in statement.functions]
    return (statement.function,) if type(statement) is Apply else type(statement)
