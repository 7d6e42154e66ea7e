"""Splits assembly text into labels, directives and instructions."""

import re
from typing import NamedTuple, TypeAlias

from ppc_emu.assembly.expressions import CHARACTER, SYMBOL, Malformed, quote
from semantics.machine_code import ARGUMENTS_COMMENT, INPUTS_COMMENT

MAX_ARGUMENTS = 1_000_000

# A string or a block comment that is never closed matches too, so that no text is scanned twice.
_STRING = r'"(?:[^"\\\n]|\\.)*+"?'
_BLOCK_COMMENT = re.compile(rf"{_STRING}|{CHARACTER}|(?:#|//).*|(/\*(?s:.*?)(?:\*/|\Z))")
_CODE = re.compile(rf"""(?:[^"'#/;]|{_STRING}|{CHARACTER}|'|/(?!/))*+""")
_OPERAND = re.compile(rf"""\s*+((?:[^"',]|{_STRING}|{CHARACTER}|')*+)""")
_HEAD = re.compile(rf"\s*+(?:((?>{SYMBOL})|[0-9]{{1,9}})\s*+([:=])|(\S+)|)")
_ARGUMENTS = re.compile(ARGUMENTS_COMMENT.replace(" ", r"\s*") + r"\s*(\S*)")
_INPUTS = re.compile(INPUTS_COMMENT.replace(" ", r"\s*"))
_INPUT_NAME = re.compile(r"[A-Za-z_][A-Za-z0-9_]*|\$[0-9]+")


class Operand(NamedTuple):
    text: str
    column: int


class Label(NamedTuple):
    name: str
    column: int


class Directive(NamedTuple):
    name: Operand
    operands: list[Operand]


class Inputs(NamedTuple):
    names: tuple[str, ...]
    column: int


class Mnemonic(NamedTuple):
    """An instruction as it is written."""

    name: Operand
    operands: list[Operand]


Statement: TypeAlias = Label | Directive | Inputs | Mnemonic


class Line(NamedTuple):
    statements: list[Statement]
    arguments: int | None
    """The count that its comment states."""


def blank_block_comments(text: str) -> str:
    """Spaces for each `/* */` comment, so that lines and columns stay."""
    if "/*" not in text:
        return text
    return _BLOCK_COMMENT.sub(lambda found: re.sub(".", " ", found[0]) if found[1] else found[0], text)


def parse_line(line: str) -> Line:
    statements: list[Statement] = []
    end = -1
    while end < 0 or line.startswith(";", end):
        start, end = end + 1, _match(_CODE, line, end + 1, len(line)).end()
        _parse_statement(line, start, end, statements)
    if not statements and (inputs := _INPUTS.match(line, end)):
        statements.append(Inputs(_input_names(line, inputs.end()), end))
    if not statements or not (stated := _ARGUMENTS.match(line, end)):
        return Line(statements, None)
    if not re.fullmatch("[0-9]{1,7}", stated[1]) or int(stated[1]) > MAX_ARGUMENTS:
        raise Malformed(f"expected an argument count, not {quote(stated[1])}", stated.start(1))
    return Line(statements, int(stated[1]))


def _match(pattern: re.Pattern[str], line: str, start: int, end: int) -> re.Match[str]:
    found = pattern.match(line, start, end)
    assert found, "the pattern matches the empty string"
    return found


def _parse_statement(line: str, start: int, end: int, statements: list[Statement]) -> None:
    head = _match(_HEAD, line, start, end)
    while head[2] == ":":
        statements.append(Label(head[1], head.start(1)))
        head = _match(_HEAD, line, head.end(), end)
    operands = _operands(line, head.end(), end)
    if head[2] == "=":
        symbol = Operand(head[1], head.start(1))
        statements.append(Directive(Operand(".set", symbol.column), [symbol, *operands]))
    elif head[3]:
        name = Operand(head[3], head.start(3))
        statements.append(Directive(name, operands) if name.text[0] == "." else Mnemonic(name, operands))


def _operands(line: str, start: int, end: int) -> list[Operand]:
    operands = []
    while start <= end:
        found = _match(_OPERAND, line, start, end)
        operands.append(Operand(found[1].rstrip(), found.start(1)))
        start = found.end() + 1
    return [] if len(operands) == 1 and not operands[0].text else operands


def _input_names(line: str, start: int) -> tuple[str, ...]:
    names: dict[str, None] = {}
    for name, column in _operands(line, start, len(line)):
        if not _INPUT_NAME.fullmatch(name):
            raise Malformed(f"expected the name of an input, not {quote(name)}", column)
        if name in names:
            raise Malformed(f"the input {quote(name)} is listed twice", column)
        names[name] = None
    return tuple(names)
