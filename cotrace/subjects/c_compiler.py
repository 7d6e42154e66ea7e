"""An outside C compiler as the only phase: source to C to a PowerPC object."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

from compiler.c.emit import emit_c
from oracles.outside.c_compiler import CompilerFailed, compile_c
from oracles.outside.driver import driver_c
from oracles.running import Runner
from ppc_emu.loading import load, load_entries
from semantics.il.parser import parse_il
from semantics.languages import AnyProgram, Language, Source, externs_of, format_program
from semantics.machine_code import MachineCode
from semantics.stages import Options, Phase, PhaseFailed, Relation, Stage
from semantics.text.errors import InputError
from semantics.traces import Stimulus, Trace

CC = "cc"
_OBJECT = "the compiler's object"
_SECONDS_PER_CHARACTER = 1e-3
# A right use of a newer instruction would look like a fault.
_ONLY_CLASSIC = """\
#if defined(_ARCH_PWR4) || defined(__ALTIVEC__) || defined(__SPE__)
#error cotrace emulates the classic 32-bit PowerPC: leave out -mcpu and the vector flags
#endif
"""


@dataclass(frozen=True)
class CCompiler:
    command: str
    """Run as `command -c IN.c -o OUT.o`."""

    def flags(self) -> list[str]:
        return ["--cc", self.command]


def require_working(compiler: CCompiler, timeout: float) -> None:
    """A command that cannot make a PowerPC object of the simplest function is bad usage, not a finding."""
    try:
        load(
            MachineCode(
                compile_c(compiler.command, _ONLY_CLASSIC + emit_c(parse_il("0")), 3 * timeout),
                filename=_OBJECT,
            )
        )
    except CompilerFailed as failure:
        raise InputError(f"the C compiler cannot be tested: {failure}") from None


def bug_report(program: Source, entry: str, stimulus: Stimulus, expected: Trace) -> dict[str, str]:
    """Files for the compiler's bug tracker, by suffix."""
    driver = driver_c(entry, program.inputs, stimulus, externs_of(program), expected.events)
    return {".c": emit_c(program, entry), ".driver.c": driver}


class CompilerRunner:
    def __init__(self, compiler: CCompiler, timeout: float) -> None:
        self._command, self._timeout = compiler.command, timeout
        self._prepared: dict[str, Runner] = {}
        self._ready: Runner | None = None
        self._batch = ""
        self.phase = Phase(CC, self._compile, Language.POWERPC, Relation.REFINEMENT)

    def allowance(self, characters: int) -> float:
        return 3 * self._timeout + characters * _SECONDS_PER_CHARACTER

    def prepare(self, programs: Sequence[Source]) -> None:
        """Compiles many programs in one call. If that fails, each is compiled alone to find the culprit."""
        self._prepared = {}
        entries = [f"il_main_{index}" for index in range(len(programs))]
        externs = {name: count for program in programs for name, count in externs_of(program).items()}
        with suppress(PhaseFailed):
            self._batch = "\n".join(map(emit_c, programs, entries))
            code = self._object(self._batch)
            images = load_entries(MachineCode(code, externs=externs, filename=_OBJECT), entries)
            for program, entry, image in zip(programs, entries, images, strict=True):
                part = MachineCode(code, entry, program.inputs, externs_of(program), filename=_OBJECT)
                self._prepared[format_program(program)] = Runner(part, replace(image, inputs=program.inputs))

    @property
    def batch_in_use(self) -> str:
        """The C file that the latest program was compiled in, unless it was compiled alone."""
        code = self._ready and self._ready.program
        return (
            f"/* The function at fault is {code.entry}. */\n{self._batch}"
            if isinstance(code, MachineCode)
            else ""
        )

    def runner_for(self, program: AnyProgram) -> Runner:
        return self._ready if self._ready and self._ready.program is program else Runner(program)

    def _compile(self, stage: Stage, options: Options) -> Stage:
        program = stage.program
        assert isinstance(program, Source)
        self._ready = self._prepared.pop(format_program(program), None)
        if self._ready:
            return Stage(self._ready.program)
        code = self._object(emit_c(program, options.entry))
        return Stage(MachineCode(code, options.entry, program.inputs, externs_of(program), filename=_OBJECT))

    def _object(self, text: str) -> bytes:
        try:
            code = compile_c(self._command, text, self.allowance(len(text)))
        except CompilerFailed as failure:
            raise PhaseFailed(str(failure), hung=failure.timed_out) from None
        if not code.startswith(b"\x7fELF"):
            raise PhaseFailed("what the compiler wrote is not an ELF object")
        return code
