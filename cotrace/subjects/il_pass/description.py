"""`Pass`: what a user's pass over IL is, and where it goes."""

from collections.abc import Callable
from dataclasses import dataclass, field

from compiler.pipeline import BY_NAME, PHASES
from cotrace.settings import quoted
from cotrace.shell import as_path
from cotrace.subjects.il_pass.loading import load_function, read_source, reference_to
from semantics.il.program import Program
from semantics.il.syntax import Block
from semantics.languages import Language
from semantics.text.errors import InputError

PassFunction = Callable[[Program], Program | Block | str]
DEFAULT_ANCHOR = "sccp"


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
    origin: tuple[str, str | None] | None = field(default=None, kw_only=True, repr=False)
    """For a pass that `from_file` loaded: the reference, and the file's text unless it names a module."""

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
        """`reference` is `FILE.py:FUNCTION` or `MODULE:FUNCTION`."""
        origin = (reference, read_source(reference))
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
        reference = self.origin[0] if self.origin else self.function and reference_to(self.function)
        return ["--pass", as_path(reference or "FILE.py:FUNCTION"), f"--{how}", anchor]
