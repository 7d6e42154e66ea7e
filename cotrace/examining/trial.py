"""What is to be checked, in a form that goes to another process."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from cotrace.settings import PROOF_BOUND, PROOF_SECONDS, TIMEOUT, checked_options
from cotrace.subjects.c_compiler import CCompiler, require_working
from cotrace.subjects.user_pass import Pass, require_runnable
from semantics.il.syntax import Semantics
from semantics.languages import Language, Source, format_program, language_of, parse_program
from semantics.machine_code import MachineCode
from semantics.stages import Options
from semantics.text.errors import InputError
from semantics.traces import Outcome, Stimulus, Trace


@dataclass(frozen=True)
class Proof:
    """Ask the solver too: it unrolls each loop `bound` times, and has `seconds` for each pair."""

    bound: int = PROOF_BOUND
    seconds: float = PROOF_SECONDS


@dataclass(frozen=True)
class Setup:
    """What all the trials of one command share."""

    under_test: Pass | CCompiler | None = None
    options: Options = field(default_factory=Options)
    witnesses: bool = False
    timeout: float = TIMEOUT

    def require_usable(self) -> None:
        """Raises `InputError` for what would otherwise look like a finding."""
        checked_options(self.options)
        if not self.timeout > 0:
            raise InputError("the timeout must be positive")
        if isinstance(self.under_test, CCompiler):
            require_working(self.under_test, self.timeout)
        elif isinstance(self.under_test, Pass):
            if self.under_test.command is not None:
                require_runnable(self.under_test.command)
        elif self.under_test is not None:
            raise InputError("what is under test must be a cotrace.Pass or a cotrace.CCompiler")
        if self.witnesses:
            _require_working_witnesses()


def _require_working_witnesses() -> None:
    from oracles.outside.witnesses import require_witnesses, run_on_qemu

    require_witnesses()
    code = MachineCode(f".globl {Options.entry}\n{Options.entry}: li 3, 0\nblr\n", inputs=())
    (trace,) = run_on_qemu(code, [Stimulus()], [Trace((), Outcome.RESULT, 0)])
    if trace.outcome is not Outcome.RESULT:
        raise InputError(f"the witnesses do not work here: {trace.reason}")


@dataclass(frozen=True)
class Trial:
    language: Language
    text: str
    statements: int
    stimuli: tuple[Stimulus, ...]
    fuel: int
    k: int
    spiller: str | None
    """`None` stands for the function in the setup's options."""
    hints: Mapping[str, str] = field(default_factory=dict)
    proof: Proof | None = None

    @classmethod
    def of(cls, program: Source, stimuli: tuple[Stimulus, ...], fuel: int, options: Options) -> "Trial":
        spiller = None if callable(options.spiller) else options.spiller
        hints = dict(getattr(program, "hints", ())) | dict(options.hints)
        text = format_program(program)
        return cls(language_of(program), text, program.size, stimuli, fuel, options.k, spiller, hints)

    def with_case(self, program: Source, stimulus: Stimulus) -> "Trial":
        text = format_program(program)
        return replace(
            self,
            language=language_of(program),
            text=text,
            statements=program.size,
            stimuli=(stimulus,),
            proof=None,
        )

    def options(self, setup: Setup) -> Options:
        entry = setup.options.entry
        while f"extern {entry} " in self.text:  # the program's own name must differ from its externs'
            entry += "_"
        spiller = self.spiller or setup.options.spiller
        return replace(setup.options, k=self.k, spiller=spiller, hints=self.hints, entry=entry)

    def program(self) -> Source:
        semantics = Semantics.FUNCTIONAL if self.language is Language.IL_F else Semantics.IMPERATIVE
        program = parse_program(self.text, self.language.suffix, semantics=semantics)
        assert isinstance(program, Source)
        return program
