"""From `FILE.py:FUNCTION` or `MODULE:FUNCTION` to a function, and back."""

import os
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, redirect_stdout
from importlib import import_module
from importlib.util import decode_source
from inspect import ismethod
from pathlib import Path
from types import ModuleType
from typing import Any

from cotrace.collisions import collision
from cotrace.settings import quoted
from cotrace.subjects.il_pass.tracebacks import describe_users_exception
from semantics.text.decoding import decode, read_bytes
from semantics.text.errors import InputError

_LOADED = "cotrace_user_pass"


def _is_dotted(name: str) -> bool:
    return all(part.isidentifier() for part in name.split("."))


def read_source(reference: str) -> str | None:
    """The text of the file that it names; `None` if it names a module."""
    home, _, name = reference.rpartition(":")
    if not home or not _is_dotted(name):
        raise InputError(f"expected FILE.py:FUNCTION or MODULE:FUNCTION, found {quoted(reference)}")
    if _is_dotted(home) and not home.endswith(".py") and not os.path.isfile(home):
        return None
    data = read_bytes(home)
    try:  # as Python itself would, which leaves the text of strings alone; failing that, as any other file
        return decode(data, home) if b"\0" in data else decode_source(data)
    except (SyntaxError, UnicodeDecodeError):
        return decode(data, home)


def load_function(reference: str, source: str | None) -> Callable[..., Any]:
    home, _, name = reference.rpartition(":")
    try:
        with redirect_stdout(sys.stderr):
            found: Any = _import(home) if source is None else _execute(Path(os.path.abspath(home)), source)
    except InputError:
        raise
    except SyntaxError as error:
        file = home if error.filename == os.path.abspath(home) else error.filename
        raise InputError(f"{file}:{error.lineno}:{error.offset}: cannot load the pass: {error.msg}") from None
    except (Exception, SystemExit) as error:
        raise InputError(f"{home}: cannot load the pass: {describe_users_exception(error)[0]}") from None
    for attribute in name.split("."):
        found = getattr(found, attribute, None)
    if not callable(found):
        raise InputError(f"{home}: there is no function {name}")
    function: Callable[..., Any] = found
    return function


@contextmanager
def _searching(name: str, *folders: str) -> Iterator[None]:
    """The user's folders come first while the pass loads. Then they go last, to hide nothing from us."""
    added = [folder for folder in dict.fromkeys(folders) if folder not in sys.path]
    sys.path[:0] = added
    try:
        if problem := collision(folders, name):
            raise InputError(problem)
        yield
    except (ImportError, AttributeError) as error:
        if problem := collision(folders):
            raise InputError(f"cannot load the pass: {error}\n{problem}") from None
        raise
    finally:
        sys.path[:] = [folder for folder in sys.path if folder not in added] + added


def _import(name: str) -> ModuleType:
    with _searching(name.partition(".")[0], os.getcwd()):
        return import_module(name)


def _execute(file: Path, source: str) -> ModuleType:
    """From its text, which can go to another machine, and as part of its package, for relative imports."""
    root, here = file.parent, Path.cwd()
    while (root / "__init__.py").is_file() and root.name.isidentifier():
        root = root.parent
    if (
        root == file.parent
        and root.is_relative_to(here)
        and all(map(str.isidentifier, root.relative_to(here).parts))
    ):
        root = here  # a package need not have an `__init__.py`
    module = sys.modules[_LOADED] = ModuleType(_LOADED)
    module.__file__, module.__package__ = str(file), ".".join(file.parent.relative_to(root).parts)
    # In a package, a neighbour may well be called `types.py`; it must not hide Python's own.
    first = [str(root)] if module.__package__ else [str(file.parent)]
    sys.path += [folder for folder in (str(file.parent), str(here)) if folder not in (*first, *sys.path)]
    with _searching(module.__package__.partition(".")[0], *first):
        exec(compile(source, str(file), "exec"), module.__dict__)
    return module


def reference_to(function: Callable[..., Any]) -> str | None:
    """What `--pass` would load as this very function. A lambda has a name too, if a module gave it one."""
    owner = function.__self__ if ismethod(function) else None
    here, own = Path.cwd(), getattr(function, "__module__", None)
    for name, module in sorted(sys.modules.copy().items(), key=lambda item: item[0] != own):
        members = getattr(module, "__dict__", {})
        if not members.get("__file__"):
            continue
        file = Path(members["__file__"])
        installed = "site-packages" in file.parts
        if not file.is_file() or (installed and name != own):
            continue
        for attribute, value in members.copy().items():
            if owner is not None and value is owner and getattr(owner, function.__name__, None) == function:
                attribute = f"{attribute}.{function.__name__}"
            elif value is not function:
                continue
            if _is_dotted(attribute):
                path = os.path.relpath(file) if file.is_relative_to(here) else file
                return f"{name if installed else path}:{attribute}"
    return None
