"""Reads While."""

from semantics.limits import MAX_SOURCE_STATEMENTS, MAX_STATEMENTS
from semantics.text.habits import IN_WHILE
from semantics.text.tokens import END, Tokens
from semantics.while_.syntax import (
    KEYWORDS,
    Assign,
    Call,
    If,
    Return,
    Statement,
    Statements,
    While,
    WhileProgram,
)


def parse_while(text: str, filename: str = "<text>", *, to_compile: bool = False) -> WhileProgram:
    limit = MAX_SOURCE_STATEMENTS if to_compile else MAX_STATEMENTS
    tokens = Tokens(text, filename, KEYWORDS, limit, IN_WHILE)
    return WhileProgram(_statements(tokens, END))


def _statements(tokens: Tokens, closing: str) -> Statements:
    statements = []
    while not tokens.accept(closing):
        if tokens.current == END:
            raise tokens.unexpected(f"`{closing}`")
        if not tokens.accept(";"):
            statements.append(_statement(tokens))
    return tuple(statements)


def _braces(tokens: Tokens, *, or_conditional: bool = False) -> Statements:
    tokens.descend()
    if or_conditional and tokens.current == "if":
        statements: Statements = (_statement(tokens),)
    else:
        tokens.expect("{")
        statements = _statements(tokens, "}")
    tokens.ascend()
    return statements


def _statement(tokens: Tokens) -> Statement:
    tokens.count_statement()
    if tokens.accept("if"):
        condition, then = tokens.expression(), _braces(tokens)
        return If(condition, then, _braces(tokens, or_conditional=True) if tokens.accept("else") else ())
    if tokens.accept("while"):
        return While(tokens.expression(), _braces(tokens))
    statement: Statement
    if tokens.accept("return"):
        statement = Return(tokens.expression())
    elif tokens.is_variable(tokens.current):
        name = tokens.advance()
        tokens.expect(":=")
        if tokens.accept("extern"):
            statement = Call(name, tokens.extern_name(), tokens.in_parentheses(tokens.expression))
        else:
            statement = Assign(name, tokens.expression())
    else:
        raise tokens.unexpected("a statement")
    tokens.expect(";")
    return statement
