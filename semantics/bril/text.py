"""Reads and prints Bril's text format."""

import re

from semantics.bril.checking import first_problem
from semantics.bril.extensions import Unsupported, why_unsupported
from semantics.bril.syntax import BOOL, INT, MAX_INT, MIN_INT, BrilProgram, Function, Instruction, Label, Line
from semantics.limits import MAX_STATEMENTS
from semantics.text.errors import InputError, error_at, shorten

NAME = r"[A-Za-z_%][A-Za-z0-9_%.]*"
_TOKEN = re.compile(rf"(?:\s++|#.*+)*+([@.]?{NAME}|[-+]?[0-9][\w.]*|\S|\Z)")
_IS_NAME = re.compile(NAME).fullmatch
_INTEGER = re.compile(r"([-+]?)([0-9]+)")
_ARGUMENTS = re.compile(r"#[ \t]*ARGS:(.*)")
_TRUTHS = {"true": True, "false": False}


def parse_bril(text: str, filename: str = "<text>") -> BrilProgram:
    parser = _Parser(text, filename)
    program = parser.program()
    if problem := first_problem(program):
        raise error_at(
            filename,
            text,
            parser.offsets.get((problem.function, problem.line), 0),
            shorten(problem.message, 200),
        )
    return _with_stated_arguments(program, text)


def _literal(word: str) -> int | None:
    if match := _INTEGER.fullmatch(word):
        return int(match[1] + "0" + match[2].lstrip("0")[:21])  # enough digits to be out of range
    return _TRUTHS.get(word)


def _with_stated_arguments(program: BrilProgram, text: str) -> BrilProgram:
    """Bril's tests also use `# ARGS:` for a pass's flags, so a line that does not fit `main` is a comment."""
    stated = _ARGUMENTS.search(text)
    values = [_literal(word) for word in stated[1].partition("#")[0].split()] if stated else []
    fitting = [value for value in values if value is not None and MIN_INT <= value <= MAX_INT]
    kinds = tuple([BOOL if type(value) is bool else INT for value in fitting])
    if len(fitting) < len(values) or kinds != program.input_types:
        return program
    return program.with_arguments(dict(zip(program.inputs, fitting, strict=True)))


class _Parser:
    def __init__(self, text: str, filename: str) -> None:
        self._text, self._filename = text, filename
        self._matches = _TOKEN.finditer(text)
        self._current, self._offset = "", 0
        self.offsets: dict[tuple[int | None, int | None], int] = {}
        """Where each function and each of its lines starts."""
        self._advance()

    def _advance(self) -> str:
        token, match = self._current, next(self._matches, None)
        self._current = match[1] if match else ""
        self._offset = match.start(1) if match and match[1] else len(self._text.rstrip())
        return token

    def _accept(self, token: str) -> bool:
        return self._current == token and bool(self._advance())

    def _expect(self, token: str) -> None:
        if not self._accept(token):
            raise self._unexpected(f"`{token}`")

    def _error(self, problem: str, offset: int | None = None) -> InputError:
        return error_at(self._filename, self._text, self._offset if offset is None else offset, problem)

    def _unexpected(self, wanted: str) -> InputError:
        found = f"`{shorten(self._current)}`" if self._current else "the end of the file"
        return self._error(f"expected {wanted}, found {found}")

    def _refuse_extension(self, word: str, offset: int | None = None) -> None:
        if reason := why_unsupported(word):
            raise Unsupported(str(self._error(reason, offset)))

    def _name(self, what: str, sigil: str = "") -> str:
        if not (self._current.startswith(sigil) and _IS_NAME(self._current, len(sigil))):
            raise self._unexpected(what)
        return self._advance().removeprefix(sigil)

    def _type(self) -> str:
        self._refuse_extension(self._current)
        if self._current not in (INT, BOOL):
            raise self._unexpected("`int` or `bool`")
        return self._advance()

    def program(self) -> BrilProgram:
        if not self._current:
            raise self._error("the file holds no program", 0)
        if self._current == "{":
            raise self._error("this looks like Bril's JSON, whose suffix is .json")
        functions: list[Function] = []
        while self._current:
            functions.append(self._function(len(functions)))
        return BrilProgram(tuple(functions))

    def _function(self, index: int) -> Function:
        self._refuse_extension(self._current)
        self.offsets[index, None] = self._offset
        name = self._name("a function, as in `@main {`", "@")
        params: list[tuple[str, str]] = []
        if self._accept("("):
            while not self._accept(")"):
                if params and not self._accept(","):
                    raise self._unexpected("`,` or `)`")
                param = self._name("a parameter")
                self._expect(":")
                params.append((param, self._type()))
        result = self._type() if self._accept(":") else None
        self._expect("{")
        code: list[Line] = []
        while not self._accept("}"):
            self.offsets[index, len(code)] = self._offset
            if len(self.offsets) > MAX_STATEMENTS:
                raise self._error(f"the program has more than the limit of {MAX_STATEMENTS:,} lines")
            code.append(self._line())
        return Function(name, tuple(params), result, tuple(code))

    def _line(self) -> Line:
        if self._current.startswith("."):
            label = self._name("a label", ".")
            self._expect(":")
            return Label(label)
        offset, op = self._offset, self._name("an instruction, a label or `}`")
        dest = kind = value = None
        if self._current in (":", "="):
            dest, kind = op, self._type() if self._accept(":") else None
            self._expect("=")
            offset, op = self._offset, self._name("an operation")
        self._refuse_extension(op, offset)
        operands: dict[str, list[str]] = {"": [], "@": [], ".": []}
        if op == "const":
            if (value := _literal(self._current)) is None:
                raise self._unexpected("an integer, `true` or `false`")
            self._advance()
        while op != "const" and self._current != ";":
            sigil = self._current[:1] if self._current[:1] in operands else ""
            operands[sigil].append(self._name("a name or `;`", sigil))
        self._expect(";")
        return Instruction(
            op, dest, kind, tuple(operands[""]), tuple(operands["@"]), tuple(operands["."]), value
        )


def format_bril(program: BrilProgram) -> str:
    lines = []
    for function in program.functions:
        params = ", ".join([f"{name}: {kind}" for name, kind in function.params])
        result = f": {function.result}" if function.result else ""
        lines.append(f"@{function.name}{f'({params})' if params else ''}{result} {{")
        lines += [("" if type(line) is Label else "  ") + describe(line) for line in function.code]
        lines.append("}")
    return format_arguments_line(program) + "\n".join(lines) + "\n"


def format_arguments_line(program: BrilProgram) -> str:
    values = [format_value(program.arguments[name]) for name in program.inputs] if program.arguments else []
    return f"# ARGS: {' '.join(values)}\n" if values else ""


def format_value(value: int) -> str:
    return str(value).lower()


def describe(line: Line) -> str:
    if isinstance(line, Label):
        return f".{line.name}:"
    words = [line.op, *[f"@{name}" for name in line.funcs], *line.args, *[f".{name}" for name in line.labels]]
    if line.value is not None:
        words.append(format_value(line.value))
    if line.dest is not None:
        words.insert(0, f"{line.dest}: {line.type} =" if line.type else f"{line.dest} =")
    return " ".join(words) + ";"
