"""Reads LVC's concrete syntax, and the variations that people type or paste."""

import re

from semantics.expressions import Expr
from semantics.il.program import Program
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
    Semantics,
)
from semantics.limits import MAX_SOURCE_STATEMENTS, MAX_STATEMENTS
from semantics.text.errors import error_at
from semantics.text.habits import IN_IL, hint_for
from semantics.text.header import Field, read_header
from semantics.text.tokens import END, VARIABLE, Tokens

LOCATIONS_KEY = "input-locations"
NOWHERE = "(unused)"
_LOCATION = re.compile(rf"\s*({VARIABLE})\s*->\s*(?:({VARIABLE})|{re.escape(NOWHERE)})\s*")


def parse_il(
    text: str, filename: str = "<text>", semantics: Semantics | None = None, *, to_compile: bool = False
) -> Program:
    """With `to_compile`, a bad application is an error here, rather than stuck when it is reached."""
    limit = MAX_SOURCE_STATEMENTS if to_compile else MAX_STATEMENTS
    parser = _Parser(Tokens(text, filename, KEYWORDS, limit, IN_IL))
    hints = parser.preamble()
    body = parser.block()
    parser.tokens.expect(END)
    header = read_header(text)
    if semantics is None and "semantics" in header:
        semantics = _stated_semantics(header["semantics"], text, filename)
    locations = _locations(header[LOCATIONS_KEY], text, filename) if LOCATIONS_KEY in header else None
    program = Program(body, semantics or Semantics.IMPERATIVE, locations, hints)
    if to_compile and program.flow.ill_formed:
        first = min(program.flow.ill_formed, key=parser.positions.__getitem__)
        problem = program.flow.ill_formed[first]
        if all(function.name != first.function for function in program.flow.functions):
            problem += f"; {hint_for(IN_IL, [first.function], ['('])}"
        raise parser.tokens.error(problem, parser.positions[first])
    return program


def _stated_semantics(field: Field, text: str, filename: str) -> Semantics | None:
    words = field.value.lower().split()
    if words and words[0].rstrip(".,;") in tuple(Semantics):
        return Semantics(words[0].rstrip(".,;"))
    if len(words) == 1:
        raise error_at(filename, text, field.offset, "the semantics must be `imperative` or `functional`")
    return None  # an ordinary comment that happens to start with the word


def _locations(field: Field, text: str, filename: str) -> dict[str, str | None]:
    locations: dict[str, str | None] = {}
    for entry in field.value.split(",") if field.value else ():
        match = _LOCATION.fullmatch(entry)
        if not match or match[1] in locations or match[2] in KEYWORDS:
            raise error_at(filename, text, field.offset, "expected `INPUT -> VARIABLE, ...`, each input once")
        locations[match[1]] = match[2]
    held = [variable for variable in locations.values() if variable]
    if len(set(held)) < len(held):
        raise error_at(filename, text, field.offset, "two inputs live in one variable")
    return locations


class _Parser:
    def __init__(self, tokens: Tokens) -> None:
        self.tokens = tokens
        self.positions: dict[Apply, int] = {}

    def preamble(self) -> tuple[tuple[str, str], ...]:
        """Skips `# a, b;`, whose order of names changes no meaning, and reads the hints of `% A -> B;`."""
        tokens = self.tokens
        hints = []
        while tokens.current in ("#", "%"):
            if tokens.advance() == "#":
                while not tokens.accept(";"):
                    tokens.variable()
                    if tokens.current not in (",", ";"):
                        raise tokens.unexpected("`,` or `;`")
                    tokens.accept(",")
            elif not tokens.accept(";"):
                hints.append(self._hint())
                while tokens.following == "->":
                    hints.append(self._hint())
        return tuple(hints)

    def _hint(self) -> tuple[str, str]:
        first = self.tokens.variable()
        self.tokens.expect("->")
        second = self.tokens.variable()
        if not self.tokens.accept(","):
            self.tokens.expect(";")
        return first, second

    def block(self) -> Block:
        tokens = self.tokens
        tokens.descend()
        bindings: list[Binding] = []
        while True:
            tokens.count_statement()
            if tokens.accept("let"):
                name = tokens.variable()
                if not tokens.accept(":="):
                    tokens.expect("=")
                bindings.append(self._binding(name, "in"))
            elif tokens.accept("fun"):
                bindings.append(self._group())
            elif tokens.following == ":=":
                name = tokens.variable()
                tokens.advance()
                bindings.append(self._binding(name, ";"))
            else:
                break
        end = self._end()
        tokens.ascend()
        return Block(tuple(bindings), end)

    def _binding(self, name: str, closing: str) -> Let | Call:
        tokens = self.tokens
        binding: Let | Call
        if tokens.accept("extern"):
            binding = Call(name, tokens.extern_name(), self._arguments())
        else:
            binding = Let(name, tokens.expression())
            if tokens.current == "(" and type(binding.value) is str:
                raise tokens.error("a `let` cannot apply a function; for an external call write `extern`")
        tokens.expect(closing)
        return binding

    def _group(self) -> Fun:
        tokens = self.tokens
        functions: dict[str, Function] = {}
        while True:
            if tokens.current in functions:
                raise tokens.error(f"{tokens.current} is defined twice in one group")
            name = tokens.name("the name of a function")
            params = self._parameters()
            tokens.expect("=")
            functions[name] = Function(name, params, self.block())
            if not tokens.accept("and"):
                break
            tokens.accept("fun")
        if not tokens.accept("in"):
            raise tokens.unexpected("`and` or `in`")
        return Fun(tuple(functions.values()))

    def _parameters(self) -> tuple[str, ...]:
        tokens = self.tokens
        if not tokens.is_variable(tokens.current):
            return tokens.in_parentheses(tokens.variable)
        params = []
        while tokens.is_variable(tokens.current):
            params.append(tokens.advance())
        return tuple(params)

    def _arguments(self) -> tuple[Expr, ...]:
        tokens = self.tokens
        if not tokens.is_atom(tokens.current):
            return tokens.in_parentheses(tokens.expression)
        args = []
        while tokens.is_atom(tokens.current):
            args.append(tokens.operand())
        return tuple(args)

    def _end(self) -> End:
        tokens = self.tokens
        if tokens.accept("if"):
            condition = tokens.expression()
            tokens.expect("then")
            then = self.block()
            tokens.expect("else")
            return If(condition, then, self.block())
        if tokens.is_name(tokens.current) and (tokens.following == "(" or tokens.is_atom(tokens.following)):
            position = tokens.position
            application = Apply(tokens.advance(), self._arguments())
            self.positions[application] = position
            return application
        return Return(tokens.expression())
