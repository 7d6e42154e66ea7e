"""Tokens, and the grammar of expressions."""

import re
from collections.abc import Callable, Sequence
from itertools import islice
from typing import TypeVar

from semantics.expressions import COMPARISON_LEVEL, LEVEL, NOT_LEVEL, Binary, Expr, Unary
from semantics.limits import MAX_NESTING, MAX_OPERATORS, MAX_STATEMENTS
from semantics.text.errors import InputError, error_at, printable, shorten
from semantics.text.habits import Habit, hint_for
from semantics.values import UNARY_OPERATORS, wrap

Item = TypeVar("Item")

END = ""
NAME = r"[A-Za-z_][A-Za-z0-9_]*"
VARIABLE = rf"{NAME}|\$[0-9]+"
# Possessive, so that a failed match never backs into a comment. The last token is the empty END.
_TOKEN = re.compile(r"(?:\s++|//.*+)*+([A-Za-z0-9_]+|\$[0-9]+|:=|->|<<|>>>?|[<>=!]=|\S|\Z)")
_NUMBER = re.compile(r"0[xX]([0-9a-fA-F]+)|([0-9]+)")
_WORD = re.compile(r"[\w$]+")
_SPELLINGS = {"==": "=", "≤": "<=", "≥": ">=", "≠": "!=", "×": "*", "·": "*", "→": "->"}
_LEVEL = LEVEL | {"!=": COMPARISON_LEVEL}
_NAME_START = frozenset("ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz_")
_DIGITS = frozenset("0123456789")
_CHUNK = 4096
_TOKENS_FOR_A_HINT = 60
_LONG_TEXT = 8 * 2**20


def _fewest_statements(text: str) -> int:
    """A count that is ten times as quick as parsing, and not too high."""
    code = re.sub(r"//.*", "", text)
    return max(code.count(":="), len(re.findall(r"let(?<![\w$]let)\s+[\w$]+\s*=", code)))


class Tokens:
    """A cursor over the tokens of one file. It reads ahead in chunks, so a huge file is refused early."""

    def __init__(
        self,
        text: str,
        filename: str,
        keywords: frozenset[str],
        max_statements: int,
        habits: Sequence[Habit] = (),
    ) -> None:
        self.text = text
        self.filename = filename
        self.position = 0
        self._keywords = keywords
        self._max_statements = max_statements
        self._habits = habits
        self._statements = 0
        self._statement_start = 0
        self._operators = 0
        self._depth = 0
        self._matches = _TOKEN.finditer(text)
        self._tokens: list[str] = []
        self._read_more()
        self.current = self._tokens[0]
        if self.current == END:
            raise error_at(filename, text, 0, "the file holds no program")
        if (
            len(text) > _LONG_TEXT
            and max_statements == MAX_STATEMENTS
            and _fewest_statements(text) > max_statements
        ):
            raise self._too_many_statements()

    def _read_more(self) -> None:
        chunk = [match[1] for match in islice(self._matches, _CHUNK)]
        self._tokens += [_SPELLINGS.get(token, token) for token in chunk]
        if len(chunk) < _CHUNK:
            self._tokens += (END, END)

    def advance(self) -> str:
        token = self.current
        self.position += 1
        if self.position + 1 >= len(self._tokens):
            self._read_more()
        self.current = self._tokens[self.position]
        return token

    @property
    def following(self) -> str:
        return self._tokens[self.position + 1]

    def accept(self, token: str) -> bool:
        if self.current != token:
            return False
        self.advance()
        return True

    def expect(self, token: str) -> None:
        if self.current != token:
            raise self.unexpected(f"`{token}`" if token else "the end of the program")
        self.advance()

    def error(self, problem: str, position: int | None = None) -> InputError:
        index = self.position if position is None else position
        match = next(islice(_TOKEN.finditer(self.text), index, None), None)
        offset = match.start(1) if match and match[1] else len(self.text.rstrip())
        return error_at(self.filename, self.text, offset, _WORD.sub(lambda word: shorten(word[0]), problem))

    def unexpected(self, wanted: str) -> InputError:
        token = self.current
        found = f"`{printable(token)}`" if token else "the end of the file"
        if len(token) == 1 and not (token.isascii() and token.isprintable()):
            found += f" (U+{ord(token):04X})"
        here = self.position
        read = self._tokens[max(self._statement_start, here - _TOKENS_FOR_A_HINT) : here]
        hint = hint_for(self._habits, read, self._tokens[here : here + 3])
        return self.error(f"expected {wanted}, found {found}" + (f"; {hint}" if hint else ""))

    def count_statement(self) -> None:
        self._statements += 1
        self._statement_start = self.position
        self._operators = 0
        if self._statements > self._max_statements:
            raise self._too_many_statements()

    def _too_many_statements(self) -> InputError:
        return self.error(f"the program has more than the limit of {self._max_statements:,} statements")

    def descend(self) -> None:
        self._depth += 1
        if self._depth > MAX_NESTING:
            raise self.error(f"the program nests deeper than the limit of {MAX_NESTING:,} levels")

    def ascend(self) -> None:
        self._depth -= 1

    def is_name(self, token: str) -> bool:
        return token[:1] in _NAME_START and token not in self._keywords

    def is_variable(self, token: str) -> bool:
        return self.is_name(token) or (len(token) > 1 and token[0] == "$")

    def is_atom(self, token: str) -> bool:
        return token[:1] in _DIGITS or self.is_variable(token)

    def name(self, what: str) -> str:
        if not self.is_name(self.current):
            raise self.unexpected(what)
        return self.advance()

    def extern_name(self) -> str:
        """Even a keyword will do: the name belongs to the outside, and is the same in every language."""
        if self.current[:1] not in _NAME_START:
            raise self.unexpected("the name of an extern")
        return self.advance()

    def variable(self) -> str:
        if not self.is_variable(self.current):
            raise self.unexpected("a variable")
        return self.advance()

    def number(self) -> int:
        match = _NUMBER.fullmatch(self.current)
        if not match:
            raise self.unexpected("a number")
        value = int((match[1] or match[2]).lstrip("0")[:12] or "0", 16 if match[1] else 10)
        if value > 0xFFFF_FFFF:
            raise self.error(f"{self.current} does not fit in 32 bits")
        self.advance()
        return wrap(value)

    def in_parentheses(self, item: Callable[[], Item]) -> tuple[Item, ...]:
        """`(item, ...)`."""
        self.expect("(")
        items = [] if self.current == ")" else [item()]
        while self.accept(","):
            items.append(item())
        if self.current != ")":
            raise self.unexpected("`,` or `)`")
        self.advance()
        return tuple(items)

    def expression(self, context: int = NOT_LEVEL) -> Expr:
        """Precedence climbing: take the operators that bind at least as tightly as `context`."""
        expr = self.operand()
        compared = False
        while (level := _LEVEL.get(self.current, -1)) >= context:
            if level == COMPARISON_LEVEL and compared:
                raise self.error("comparisons do not chain; add parentheses")
            compared = level == COMPARISON_LEVEL
            self._operators += 1
            if self._operators > MAX_OPERATORS:
                raise self.error(f"the statement has more than the limit of {MAX_OPERATORS:,} operators")
            op = self.advance()
            right = self.expression(level + 1)
            expr = Unary("!", Binary("=", expr, right)) if op == "!=" else Binary(op, expr, right)
        return expr

    def operand(self) -> Expr:
        token = self.current
        if token[:1] in _DIGITS:
            return self.number()
        if self.is_variable(token):
            return self.advance()
        if token != "(" and token not in UNARY_OPERATORS:
            raise self.unexpected("an expression")
        self.descend()
        self.advance()
        expr: Expr
        if token == "(":
            expr = self.expression()
            self.expect(")")
        elif token == "-" and self.current[:1] in _DIGITS:
            expr = wrap(-self.number())
        else:
            expr = Unary(token, self.expression(UNARY_OPERATORS[token].level))
        self.ascend()
        return expr
