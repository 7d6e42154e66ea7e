"""A user's pass: what it is, where it goes, and how it is loaded."""

import inspect
import os
import re
import shlex
import sys
from collections.abc import Callable
from contextlib import redirect_stdout
from dataclasses import dataclass, field
from types import ModuleType

from compiler.pipeline import BY_NAME, PHASES
from cotrace.settings import quoted
from oracles.checking import describe_exception
from semantics.il.program import Program
from semantics.il.syntax import Block
from semantics.languages import Language
from semantics.text.decoding import decode, read_bytes
from semantics.text.errors import InputError

PassFunction = Callable[[Program], Program | Block | str]
DEFAULT_ANCHOR = "sccp"
_SCRIPT = re.compile(r"[\w./-]+\.(py|sh|js|rb|pl)")


@dataclass(frozen=True)
class Pass:
    """A function from a `Program` to a `Program`, a `Block` or IL text; or a shell command that filters IL.

    It goes after the phase `after`, or in the place of `replace`. With neither it goes after `sccp`, or
    where a replayed case says.
    """

    function: PassFunction | None = None
    after: str | None = field(default=None, kw_only=True)
    replace: str | None = field(default=None, kw_only=True)
    command: str | None = field(default=None, kw_only=True)
    origin: tuple[str, str] | None = field(default=None, kw_only=True, repr=False)
    """`FILE.py:FUNCTION` and the file's text, for a pass that was loaded by `from_file`."""

    def __post_init__(self) -> None:
        if (self.function is None) == (self.command is None) or not (
            self.function is None or callable(self.function)
        ):
            raise InputError("a pass is either a function or a command")
        if self.after and self.replace:
            raise InputError("a pass goes either after a phase or in its place, not both")
        on_il = [phase.name for phase in PHASES if phase.writes in (Language.IL_I, Language.IL_F)]
        possible = on_il[1:] if self.replace else on_il
        if self.anchor not in possible:
            problem = (
                "a pass reads and writes IL, so it cannot go at"
                if self.anchor in BY_NAME
                else "there is no phase"
            )
            raise InputError(f"{problem} {quoted(self.anchor)}; choose one of {', '.join(possible)}")

    @classmethod
    def from_file(cls, reference: str, *, after: str | None = None, replace: str | None = None) -> "Pass":
        """`reference` is `FILE.py:FUNCTION`."""
        path, _, name = reference.rpartition(":")
        if not path or not name.isidentifier():
            raise InputError(f"expected FILE.py:FUNCTION, found {quoted(reference)}")
        origin = (reference, decode_python(read_bytes(path), path))
        return cls(load_function(*origin), after=after, replace=replace, origin=origin)

    @property
    def anchor(self) -> str:
        return self.replace or self.after or DEFAULT_ANCHOR

    @property
    def placement(self) -> str:
        return f"{'replace' if self.replace else 'after'} {self.anchor}"

    def flags(self) -> list[str]:
        """How the command line names this pass."""
        how, anchor = self.placement.split()
        if self.command:
            return ["--pass-command", self.command, f"--{how}", anchor]
        reference = "FILE.py:FUNCTION"
        if self.origin:
            reference = self.origin[0]
        elif inspect.isfunction(self.function) and self.function.__qualname__.isidentifier():
            reference = f"{os.path.relpath(self.function.__code__.co_filename)}:{self.function.__name__}"
        return ["--pass", reference, f"--{how}", anchor]


def decode_python(data: bytes, path: str) -> str:
    """As Python itself would, which leaves the text of strings alone; failing that, as any other file."""
    from importlib.util import decode_source

    try:
        return decode(data, path) if b"\0" in data else decode_source(data)
    except (SyntaxError, UnicodeDecodeError):
        return decode(data, path)


def load_function(reference: str, source: str) -> PassFunction:
    path, _, name = reference.rpartition(":")
    module = sys.modules["cotrace_user_pass"] = ModuleType("cotrace_user_pass")
    module.__file__ = os.path.abspath(path)
    # Last, so that the pass finds its neighbours but none of them hides a module of ours.
    if (folder := os.path.dirname(module.__file__)) not in sys.path:
        sys.path.append(folder)
    try:
        with redirect_stdout(sys.stderr):
            exec(compile(source, module.__file__, "exec"), module.__dict__)
    except SyntaxError as error:
        raise InputError(f"{path}:{error.lineno}:{error.offset}: cannot load the pass: {error.msg}") from None
    except (Exception, SystemExit) as error:
        raise InputError(f"{path}: cannot load the pass: {describe_exception(error)}") from None
    function: PassFunction | None = getattr(module, name, None)
    if not callable(function):
        raise InputError(f"{path}: there is no function {name}")
    return function


def require_runnable(command: str) -> None:
    """An interpreter would start, fail to find its script, and look like a pass that crashes."""
    try:
        words = shlex.split(command)
    except ValueError as error:
        raise InputError(f"cannot read the pass's command {quoted(command)}: {str(error).lower()}") from None
    if not words:
        raise InputError("the pass's command is empty")
    script = next((word for word in words[1:] if not word.startswith("-")), "")
    if _SCRIPT.fullmatch(script) and not os.path.exists(script):
        raise InputError(f"cannot run the pass's command: there is no file {quoted(script)}")
