"""Reads Linear."""

import re

from semantics.abi import CALLER_SAVED, PRESERVED
from semantics.expressions import Atom, Binary, size, variables
from semantics.limits import MAX_STATEMENTS
from semantics.linear.syntax import (
    INCOMING,
    LOCAL,
    NEGATION,
    OUTGOING,
    Call,
    Cond,
    GetStack,
    Goto,
    Instruction,
    Label,
    LinearProgram,
    Op,
    Return,
    SetStack,
)
from semantics.text.tokens import END, Tokens
from semantics.values import wrap

_REGISTERS = frozenset(CALLER_SAVED + PRESERVED)
_A_REGISTER = "a register (r3 to r12, r14 to r31)"
_SLOT = re.compile(rf"({LOCAL}|{INCOMING}|{OUTGOING})(0|[1-9][0-9]{{0,6}})")


def parse_linear(text: str, filename: str = "<text>") -> LinearProgram:
    tokens = Tokens(text, filename, frozenset(), MAX_STATEMENTS)
    inputs = tokens.in_parentheses(tokens.variable) if tokens.accept("inputs") else ()
    if len(set(inputs)) < len(inputs):
        raise tokens.error("an input is listed twice", 0)
    code: list[Instruction] = []
    labels: set[str] = set()
    jumps: dict[str, int] = {}
    while tokens.current != END or not code:
        tokens.count_statement()
        code.append(instruction := _instruction(tokens))
        if isinstance(instruction, Goto | Cond):
            jumps.setdefault(instruction.label, tokens.position - 1)
        elif type(instruction) is Label:
            if instruction.name in labels:
                raise tokens.error(f"the label {instruction.name} is defined twice", tokens.position - 1)
            labels.add(instruction.name)
    for label, position in jumps.items():
        if label not in labels:
            raise tokens.error(f"unknown label {label}", position)
    return LinearProgram(tuple(code), inputs)


def _instruction(tokens: Tokens) -> Instruction:
    if tokens.accept("op"):
        target = _register(tokens)
        tokens.expect("=")
        position, value = tokens.position, tokens.expression()
        if size(value) > (3 if type(value) is Binary else 2) or not _REGISTERS.issuperset(variables(value)):
            raise tokens.error("an `op` takes one operator, over registers and constants", position)
        return Op(target, value)
    if tokens.accept("getstack"):
        target = _register(tokens)
        tokens.expect("=")
        return GetStack(target, _slot(tokens))
    if tokens.accept("setstack"):
        slot = _slot(tokens)
        tokens.expect("=")
        return SetStack(slot, _register(tokens))
    if tokens.accept("label"):
        return Label(tokens.name("a label"))
    if tokens.accept("goto"):
        return Goto(tokens.name("a label"))
    if tokens.accept("cond"):
        left = _atom(tokens)
        if tokens.current not in NEGATION:
            raise tokens.unexpected("a comparison")
        op, right = tokens.advance(), _atom(tokens)
        tokens.expect("goto")
        return Cond(op, left, right, tokens.name("a label"))
    if tokens.accept("call"):
        extern, count = tokens.extern_name(), tokens.number()
        if not 0 <= count <= MAX_STATEMENTS:
            raise tokens.error(f"a call takes at most {MAX_STATEMENTS:,} arguments", tokens.position - 1)
        return Call(extern, count)
    if tokens.accept("return"):
        return Return()
    raise tokens.unexpected("an instruction")


def _register(tokens: Tokens) -> str:
    if tokens.current not in _REGISTERS:
        raise tokens.unexpected(_A_REGISTER)
    return tokens.advance()


def _slot(tokens: Tokens) -> str:
    if not _SLOT.fullmatch(tokens.current):
        raise tokens.unexpected("a slot (local0, incoming0, outgoing0, ...)")
    return tokens.advance()


def _atom(tokens: Tokens) -> Atom:
    if tokens.accept("-"):
        return wrap(-tokens.number())
    return tokens.number() if tokens.current[:1].isdigit() else _register(tokens)
