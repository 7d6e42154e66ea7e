"""Collects the functions of a Bril program, and the lines of one function."""

from collections import Counter
from collections.abc import Hashable

from compiler.bril.library import library
from compiler.bril.styles import Author, author_of
from compiler.bril.variables import Variables
from semantics.bril.syntax import BOOL, INT, MAIN, Function, Instruction, Label, Line

_WORDS = {0: "zero", 1: "one", 2: "two", 10: "ten"}


class Module:
    def __init__(self, variables: Variables, *, for_testing: bool) -> None:
        self.variables = variables
        self.for_testing = for_testing
        self.functions: dict[Hashable, Function] = {}
        self._names = {MAIN, *library()}
        self._wishes: Counter[str] = Counter()

    def function_name(self, wish: str) -> str:
        name = wish
        while name in self._names:
            self._wishes[wish] += 1
            name = f"{wish}{self._wishes[wish] + 1}"
        self._names.add(name)
        return name

    def from_library(self, name: str) -> str:
        if name not in self.functions:
            self.functions[name] = library()[name]
            for instruction in library()[name].instructions:
                for callee in instruction.funcs:
                    self.from_library(callee)
        return name


class Code:
    def __init__(self, module: Module, result: str | None = None) -> None:
        self.module, self.variables, self.result = module, module.variables, result
        self.author = Author.THRIFTY
        self.lines: list[Line] = []
        self._named_constants: dict[int, Instruction] = {}
        self._counts: Counter[str] = Counter()

    def start_statement(self, key: str) -> None:
        self.author = author_of(key)
        self._counts["t"] = 0

    def temporary(self, kind: str) -> str:
        by_hand = self.author in (Author.THRIFTY, Author.TIDY)
        stem = ("c" if kind == BOOL else "t") if by_hand else "v"
        self._counts[stem] += 1
        return self.variables.invented(f"{stem}{self._counts[stem]}")

    def new_labels(self, *stems: str) -> list[str]:
        self._counts["labels"] += 1
        return [f"{stem}.{self._counts['labels']}" for stem in stems]

    def compute(self, op: str, kind: str, dest: str | None, *args: str, callee: str | None = None) -> str:
        dest = dest or self.temporary(kind)
        self.lines.append(Instruction(op, dest, kind, args, (callee,) if callee else ()))
        return dest

    def literal(self, value: int, dest: str | None = None) -> str:
        kind = BOOL if type(value) is bool else INT
        if self.author is Author.TIDY and kind == INT and not dest:
            name = self.variables.invented(_WORDS.get(value) or f"k{value}".replace("k-", "minus"))
            self._named_constants[value] = Instruction("const", name, INT, value=value)
            return name
        dest = dest or self.temporary(kind)
        self.lines.append(Instruction("const", dest, kind, value=value))
        return dest

    def effect(self, op: str, *args: str, callee: str | None = None) -> None:
        self.lines.append(Instruction(op, args=args, funcs=(callee,) if callee else ()))

    def jump(self, label: str) -> None:
        self.lines.append(Instruction("jmp", labels=(label,)))

    def branch(self, condition: str, then: str, otherwise: str) -> None:
        self.lines.append(Instruction("br", args=(condition,), labels=(then, otherwise)))

    def label(self, name: str, *, falls: bool = True) -> None:
        """With `falls`, a jump here from the line before is left out."""
        if falls and self.lines[-1:] == [Instruction("jmp", labels=(name,))]:
            self.lines.pop()
        self.lines.append(Label(name))

    def finished(self, name: str, params: list[tuple[str, str]]) -> Function:
        if self.lines[-1:] == [Instruction("ret")] and self.author is not Author.COMPILER:
            self.lines.pop()
        lines = (*self._named_constants.values(), *self.lines) or (Instruction("nop"),)
        function = Function(name, tuple(params), self.result, lines)
        # Code that no path reaches may read a variable that nothing assigns, which Bril does not allow.
        defined = set(function.types)
        code: list[Line] = []
        for line in function.code:
            for arg in line.args if type(line) is Instruction else ():
                if arg not in defined:
                    defined.add(arg)
                    kind = self.variables.kind_by_name(arg)
                    code.append(Instruction("const", arg, kind, value=False if kind == BOOL else 0))
            code.append(line)
        return function._replace(code=tuple(code))
