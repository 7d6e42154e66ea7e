"""Finds the functions and numbers that make up a pass, by following names from the callable that it is."""

import sys
import sysconfig
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from functools import partial
from pathlib import Path
from types import CodeType, FunctionType, MethodType, ModuleType

_MOST_OBJECTS = 50_000
_PACKAGES = Path(__file__).resolve().parents[3]
_OURS = ("semantics", "compiler", "generators", "oracles", "ppc_emu", "cotrace")
_WRAPPERS = (*_OURS, "functools", "types")
"""Their objects may hold a part of the pass."""


def codes_in(code: CodeType) -> Iterator[CodeType]:
    yield code
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from codes_in(constant)


class Reach:
    """Installed libraries and cotrace itself are not followed, unless the pass is a part of them."""

    def __init__(self, root: object) -> None:
        self.functions: list[FunctionType] = []
        self.numbers: set[int] = set()
        self.caches: list[Callable[[], object]] = []
        """What empties each `functools.cache`."""
        libraries = [Path(sysconfig.get_path(name)).resolve() for name in ("stdlib", "purelib", "platlib")]
        self._foreign = [*libraries, *[_PACKAGES / name for name in _OURS]]
        self._home = _package_of(root)
        self._is_own: dict[str, bool] = {}
        self._seen: dict[int, object] = {}
        self.follow([root])

    def _owns(self, file: str, value: object) -> bool:
        if file not in self._is_own:
            at_home = self._home is not None and _package_of(value) == self._home
            foreign = any(map(Path(file).resolve().is_relative_to, self._foreign))
            self._is_own[file] = file[0] != "<" and (at_home or not foreign)
        return self._is_own[file]

    def _owns_class(self, kind: type) -> bool:
        return self._owns(getattr(sys.modules.get(kind.__module__), "__file__", None) or "<none>", kind)

    def follow(self, values: Iterable[object]) -> None:
        pending = list(values)
        while pending and len(self._seen) < _MOST_OBJECTS:
            value = pending.pop()
            if type(value) is int:
                self.numbers.add(value)
            elif id(value) not in self._seen:
                self._seen[id(value)] = value
                with suppress(Exception):  # the user's objects may resent being looked at
                    pending += self._inside(value)

    def _inside(self, value: object) -> Iterator[object]:
        if isinstance(value, FunctionType):
            yield from self._inside_function(value)
        elif isinstance(value, MethodType):
            yield from (value.__func__, value.__self__)
        elif isinstance(value, partial):
            yield from (value.func, value.args, value.keywords)
        elif isinstance(value, staticmethod | classmethod):
            yield value.__func__
        elif isinstance(value, property):
            yield value.fget
        elif isinstance(value, range):
            yield from (value.start, value.stop)
        elif isinstance(value, dict):
            yield from (*value, *value.values())
        elif isinstance(value, tuple | list | set | frozenset):
            yield from (*value, type(value))
        elif isinstance(value, type):
            if self._owns_class(value):
                yield from [each for name, each in vars(value).items() if callable(each) or name[:2] != "__"]
                yield from value.__bases__
        elif self._owns_class(kind := type(value)) or kind.__module__.partition(".")[0] in _WRAPPERS:
            if kind.__module__ == "functools" and hasattr(value, "cache_clear"):
                self.caches.append(value.cache_clear)
            yield kind
            yield from [getattr(value, name, None) for name in getattr(kind, "__slots__", ())]
            yield from getattr(value, "__dict__", {}).values()

    def _inside_function(self, function: FunctionType) -> Iterator[object]:
        for cell in function.__closure__ or ():
            with suppress(ValueError):
                yield cell.cell_contents
        yield from vars(function).values()
        if not self._owns(function.__code__.co_filename, function):
            return
        self.functions.append(function)
        yield from (function.__defaults__, function.__kwdefaults__)
        codes = list(codes_in(function.__code__))
        yield from [code.co_consts for code in codes]
        names = list({name: None for code in codes for name in code.co_names})
        scopes = [function.__globals__]
        for scope in scopes:
            for value in [scope[name] for name in names if name in scope]:
                if not isinstance(value, ModuleType):
                    yield value
                elif not any(vars(value) is each for each in scopes):
                    scopes.append(vars(value))


def _package_of(value: object) -> str | None:
    """`None` for cotrace's own, such as a chain of passes."""
    while isinstance(value, partial):
        value = value.func
    package = str(getattr(value, "__module__", None)).partition(".")[0]
    return package if package not in _WRAPPERS else None
