"""Puts probes into the live functions of a Python pass, and keeps track of the lines that have run."""

import ast
import linecache
import os
import warnings
from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from pathlib import Path
from types import CodeType, FunctionType

from generators.search.feedback import Clues, Compared
from generators.search.watching.probes import BranchProber, StatementProber, first_line
from generators.search.watching.reach import Reach, codes_in
from generators.search.watching.recorder import Recorder
from semantics.expressions import Expr
from semantics.values import wrap


class Watch:
    """The functions keep their probes for good, so this belongs in a worker's process."""

    def __init__(self, root: object, texts: Mapping[str, str], *, branches: bool) -> None:
        """`texts` are of files that may not be on this machine. Without `branches`, only lines count."""
        self._recorder = Recorder()
        self._unreached: dict[int, tuple[str, int]] = {}
        self._files: list[str] = []
        self._next_number = 0
        self._cases: dict[int, list[tuple[int, Expr]]] = {}
        self._following: dict[int, int] = {}
        reach = Reach(root)
        self._caches = list(reach.caches)
        numbers = sorted({wrap(number) for number in reach.numbers if abs(number) <= 2**32})
        named = _by_file(reach.functions)
        reach.follow([each for functions in named.values() for each in functions[0].__globals__.values()])
        for file, functions in sorted(_by_file(reach.functions).items()):
            if file in named:
                prober = (BranchProber if branches else StatementProber)(self._next_number)
                self._probe(
                    file, texts.get(file) or "".join(linecache.getlines(file)), prober, functions, named[file]
                )
        self.clues = Clues(numbers, self._cases, self._following)

    def take(self) -> tuple[Collection[int], list[Compared]]:
        """The branches taken and the values compared since the last time."""
        branches, compared = self._recorder.take()
        for number in self._unreached.keys() & branches:
            del self._unreached[number]
        return branches, compared

    def forget(self) -> None:
        """Empties the pass's caches, since what they hold decides which branches it takes."""
        for clear in self._caches:
            clear()

    @property
    def unreached_count(self) -> int:
        return len(self._unreached)

    def unreached(self) -> dict[str, list[int]]:
        lines: dict[str, set[int]] = {file: set() for file in self._files}
        for file, line in self._unreached.values():
            lines[file].add(line)
        return {_shown(file): sorted(each) for file, each in lines.items()}

    def _probe(
        self,
        file: str,
        text: str,
        prober: StatementProber,
        functions: list[FunctionType],
        named: list[FunctionType],
    ) -> None:
        """`named` are those of the functions that the pass is known to use."""
        try:
            with warnings.catch_warnings(action="ignore"):
                tree = ast.parse(text)
                plain = _by_place(compile(tree, file, "exec", dont_inherit=True))
                probed_tree = ast.fix_missing_locations(prober.visit(ast.parse(text)))
                probed = _by_place(compile(probed_tree, file, "exec", dont_inherit=True))
        except (SyntaxError, ValueError, RecursionError):
            return
        self._next_number = prober.next_number
        setting_up = _setting_up(tree, named)
        used: set[int] = set()
        counted: set[int] = set()
        for function in functions:
            if not (code := _counterpart(function, plain, probed)):
                continue
            function.__globals__.update(self._recorder.probes)
            function.__code__ = code
            starts = {each.co_firstlineno for each in codes_in(code)}
            if function in named:
                used |= starts
            if function in named or code.co_firstlineno not in setting_up:
                counted |= starts
        if not used:
            return
        self._files.append(file)
        lines = {number: line for number, (line, start) in prober.statements.items() if start in counted}
        # Inner statements are numbered first, and `if c: return` has run once the `if` has.
        firsts = {line: number for number, line in sorted(lines.items())}
        self._unreached |= {number: (file, line) for line, number in firsts.items()}
        self._cases |= {
            number: cases for number, cases in prober.cases.items() if prober.owners[number] in used
        }
        self._following |= prober.following


def _shown(file: str) -> str:
    return os.path.relpath(file) if Path(file).is_relative_to(Path.cwd()) else file


def _by_file(functions: Sequence[FunctionType]) -> dict[str, list[FunctionType]]:
    by_file = defaultdict(list)
    for function in functions:
        by_file[function.__code__.co_filename].append(function)
    return by_file


def _place(code: CodeType) -> object:
    return code.co_qualname, code.co_firstlineno, code.co_freevars


def _by_place(module: CodeType) -> dict[object, list[CodeType]]:
    by_place = defaultdict(list)
    for code in codes_in(module):
        by_place[_place(code)].append(code)
    return by_place


def _counterpart(
    function: FunctionType, plain: Mapping[object, list[CodeType]], probed: Mapping[object, list[CodeType]]
) -> CodeType | None:
    """`None` if the file is not what the function was compiled from."""
    code = function.__code__
    olds, news = plain.get(_place(code), []), probed.get(_place(code), [])
    if len(olds) != len(news):
        return None
    if code in olds:
        return news[olds.index(code)]
    has_rewritten_asserts = any("@pytest_ar" in each.co_names for each in codes_in(code))
    return news[0] if has_rewritten_asserts and len(news) == 1 else None


def _setting_up(module: ast.Module, named: list[FunctionType]) -> set[int]:
    """The first lines of the functions that run before or around the pass: factories, decorators, tests."""
    names = {function.__code__.co_qualname.partition(".<locals>")[0].rpartition(".")[2] for function in named}
    for statement in module.body:
        is_definition = isinstance(statement, ast.FunctionDef | ast.ClassDef)
        for code in getattr(statement, "decorator_list", ()) if is_definition else (statement,):
            names |= {node.id for node in ast.walk(code) if isinstance(node, ast.Name)}
    functions = [node for node in ast.walk(module) if isinstance(node, ast.FunctionDef)]
    return {first_line(each) for each in functions if each.name in names or each.name.startswith("test")}
