"""What the names in a file mean.

An expression is first bound where it stands, since `.`, `1b` and a symbol that is set twice change their
meaning from line to line. It is evaluated at the end, when every label is known.
"""

import re
from collections.abc import Mapping
from contextlib import suppress

from ppc_emu.assembly.expressions import (
    SYMBOL,
    Expr,
    Malformed,
    Operation,
    calculate,
    check_range,
    parse_expression,
    quote,
)
from ppc_emu.assembly.sections import Sections
from ppc_emu.objects import ObjectFile, Section, Value

_SYMBOL = re.compile(SYMBOL)
_HERE = (".", "$")
_MAX_DEPTH = 300


class Register(int):
    """A number that was written as a register's name, and is no immediate."""


class ConditionField(Register):
    pass


class _NotLoaded(Malformed):
    pass


GENERAL_REGISTERS = {f"r{number}": Register(number) for number in range(32)} | {"sp": Register(1)}
CONDITION_FIELDS = {f"cr{number}": ConditionField(number) for number in range(8)}
_REGISTERS = GENERAL_REGISTERS | CONDITION_FIELDS


class Symbols:
    def __init__(self, file: ObjectFile, sections: Sections) -> None:
        self.change_lines = False
        """A line may mean something else here than in another file."""
        self._file, self._sections = file, sections
        self._unloaded: set[str] = set()
        """Labels in sections that no run needs."""
        self._numeric_labels: dict[str, int] = {}
        self._definitions: dict[str, Expr] = {}
        """Each symbol's first, which is the one that an earlier use means."""
        self._origins: dict[str, tuple[int, int]] = {}
        self._numbers: dict[str, int] = {}
        """The symbols that are plain numbers or registers by now. Only they can be set again."""
        self._values: dict[str, Value] = {}
        self._starts: dict[Section, str] = {}

    def is_set(self, name: str) -> bool:
        return name in self._definitions

    def needs_evaluation(self, name: str) -> bool:
        return name in self._definitions or name in self._unloaded

    def define(self, name: str, column: int, section: Section | None) -> None:
        """A label at the end of the section."""
        if name[0].isdigit():
            number = str(int(name))
            self._numeric_labels[number] = self._numeric_labels.get(number, 0) + 1
            name = f"{number}:{self._numeric_labels[number]}"
        self._check_new(name, column)
        self._label(name, section)

    def set(self, line: int, name: str, column: int, text: str, text_column: int) -> None:
        if not _SYMBOL.fullmatch(name):
            raise Malformed(f"expected a symbol, not {quote(name)}", column)
        expr, modifier = parse_expression(text, text_column)
        if modifier:
            raise Malformed("a symbol's value cannot have a modifier", text_column)
        is_label = isinstance(expr, str) and expr in self._file.labels
        expr = self.bind(expr, text_column, {} if is_label else _REGISTERS)
        if isinstance(expr, int) and name in self._numbers:
            self._numbers[name] = expr
        elif self._definitions.get(name) != expr:
            self._check_new(name, column)
            self._definitions[name], self._origins[name], self.change_lines = expr, (line, text_column), True
            if isinstance(expr, int):
                self._numbers[name] = expr
            with suppress(Malformed):  # then it waits for the end of the file
                self._values[name] = self.evaluate(expr, text_column, final=False)

    def _check_new(self, name: str, column: int) -> None:
        if name in self._file.labels or self.needs_evaluation(name) or name in _HERE:
            raise Malformed(f"{quote(name)} is already defined", column)

    def _label(self, name: str, section: Section | None) -> str:
        if section:
            self._file.labels[name] = (section, len(section.data))
        else:
            self._unloaded.add(name)
        return name

    def bind(self, expr: Expr, column: int, registers: Mapping[str, int] = {}) -> Expr:
        """With all that is a number by now worked out. `registers` are those that need no `%` here."""
        if isinstance(expr, Operation):
            left, right = self.bind(expr.left, column, registers), self.bind(expr.right, column, registers)
            if not (isinstance(left, int) and isinstance(right, int)):
                return Operation(expr.op, left, right)
            number = calculate(expr.op, left, right, column)
            match expr.op, left, right:
                case "*", 4, ConditionField() if registers is CONDITION_FIELDS and type(left) is int:
                    return number
                case _ if type(left) is type(right) is int:
                    return number
                case ("+", _, _) | ("-", Register(), _) if int in (type(left), type(right)):
                    return Register(number)
            raise Malformed(f"bad operand: `{expr.op}` does not apply to a register here", column)
        if isinstance(expr, int):
            return expr
        if expr in self._numbers:
            return self._numbers[expr]
        if expr in _HERE:
            return self._label(f".:{len(self._file.labels)}:{len(self._unloaded)}", self._sections.current)
        if expr[0].isdigit():
            return f"{expr[:-1]}:{self._numeric_labels.get(expr[:-1], 0) + (expr[-1] == 'f')}"
        if expr[0] == "%":
            if expr[1:].lower() not in _REGISTERS:
                raise Malformed(f"bad operand {quote(expr)}", column)
            return _REGISTERS[expr[1:].lower()]
        if registers and expr.lower() in registers and expr not in self._definitions:
            return registers[expr.lower()]
        return expr

    def number(self, text: str, column: int, low: int, high: int, registers: Mapping[str, int] = {}) -> int:
        """An operand that must be known where it stands. It may name a register if some are given."""
        expr, modifier = parse_expression(text, column)
        if not isinstance(expr := self.bind(expr, column, registers), int):
            self.change_lines = True
            if not (value := self.evaluate(expr, column, final=False)).terms:
                expr = value.constant
        if modifier or not isinstance(expr, int) or (isinstance(expr, Register) and not registers):
            raise Malformed(f"expected a number, not {quote(text)}", column)
        return check_range(int(expr), column, low, high)

    def evaluate(self, expr: Expr, column: int, *, final: bool = True, depth: int = 0) -> Value:
        """A number, an address, or the difference of two that only the linker can work out."""
        if isinstance(expr, Register):
            raise Malformed("bad operand: expected a value, not a register", column)
        if isinstance(expr, int):
            return Value(expr)
        if isinstance(expr, Operation):
            left = self.evaluate(expr.left, column, final=final, depth=depth + 1)
            right = self.evaluate(expr.right, column, final=final, depth=depth + 1)
            return _combined(expr.op, left, right, column)
        if expr in self._file.labels:
            section, offset = self._file.labels[expr]
            return Value(offset, ((self.start_of(section), 1),))
        name = quote(expr.partition(":")[0])
        if expr in self._unloaded:
            raise _NotLoaded(f"{name} is in a section that is not loaded", column)
        if not final and expr not in self._values:
            raise Malformed(f"{name} must be known before this line", column)
        if expr not in self._definitions:
            if expr[0].isdigit():
                raise Malformed(f"unknown label {name}", column)
            return Value(0, ((expr, 1),))
        if expr not in self._values:
            if depth > _MAX_DEPTH:
                raise Malformed(f"{name} is defined in terms of itself, or of too many others", column)
            self._values[expr] = self.evaluate(self._definitions[expr], column, depth=depth + 1)
        return self._values[expr]

    def start_of(self, section: Section) -> str:
        if section not in self._starts:
            self._starts[section] = f"section:{len(self._starts)}"
            self._file.labels[self._starts[section]] = (section, 0)
        return self._starts[section]

    def finish(self) -> None:
        """Checks each definition. A symbol for an address becomes a label, so that it can be the entry."""
        for name, (line, column) in self._origins.items():
            try:
                value = Value(0) if name in self._numbers else self.evaluate(name, column)
            except _NotLoaded:
                continue
            except Malformed as problem:
                raise self._file.error((line, column), str(problem)) from None
            match value.terms:
                case [_, _]:
                    raise self._file.error((line, column), "these labels are not in one section")
                case [(start, _)] if start.startswith("section:"):
                    self._file.labels[name] = (self._file.labels[start][0], value.constant)


def _combined(op: str, left: Value, right: Value, column: int) -> Value:
    terms = left.terms + right.terms
    if op == "-" and len(left.terms) == len(right.terms) == 1:
        terms = () if left.terms == right.terms else (*left.terms, (right.terms[0][0], -1))
    elif terms and not ((op in ("+", "-") and not right.terms) or (op == "+" and not left.terms)):
        raise Malformed(f"`{op}` needs numbers here, or differences of labels in one section", column)
    return Value(calculate(op, left.constant, right.constant, column), terms)
