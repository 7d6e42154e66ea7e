"""An outside C compiler as the only phase: source to C to a PowerPC object."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

from compiler.c.emit import emit_c
from cotrace.subjects.built_in import BuiltIn
from cotrace.subjects.subject import Setup, Subject
from cotrace.subjects.task import Goal, Result, Task
from cotrace.workers import progress
from oracles.checking import SOURCE, PhaseFailed
from oracles.outside.c_compiler import CompilerFailed, compile_c
from oracles.outside.driver import driver_c
from oracles.running import Runner
from ppc_emu.loading import load, load_entries
from semantics.il.parser import parse_il
from semantics.languages import AnyProgram, Language, Source, externs_of, format_program, run_fast
from semantics.machine_code import MachineCode
from semantics.stages import Options, Phase, Relation, Stage
from semantics.text.errors import InputError
from semantics.traces import Budget, Outcome, Stimulus, Trace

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


class Compiler(BuiltIn):
    described_by = CCompiler
    is_ours = is_provable = False
    batch_size = 16
    flags, packed = Subject.flags, Subject.packed

    def __init__(self, compiler: CCompiler, setup: Setup) -> None:
        super().__init__(compiler, setup)
        self._command, self._timeout = compiler.command, setup.timeout
        self._prepared: dict[str, Runner] = {}
        self._ready: Runner | None = None
        self._batch = ""

    @classmethod
    def unpack(cls, fields: dict[str, object]) -> object:
        return CCompiler(str(fields["command"]))

    def needs(self, phase: str) -> str:
        return CC

    def require_usable(self) -> None:
        require_working(self.under_test, self._timeout)
        super().require_usable()

    def phases(self, language: Language) -> tuple[Sequence[Phase], Sequence[Phase]]:
        return (), [Phase(CC, self._compile, Language.POWERPC, Relation.REFINEMENT)]

    def check(self, task: Task, goal: Goal | None = None) -> Result:
        program, budget = task.program, Budget(task.fuel)
        defined = [
            index
            for index, each in enumerate(task.stimuli)
            if run_fast(program, each, budget).outcome is Outcome.RESULT
        ]
        doubts = Result.inconclusive(task, "C defines only the runs that return").doubts
        if not defined:
            return Result(doubts=doubts)
        result = super().check(replace(task, stimuli=tuple(task.stimuli[index] for index in defined)), goal)
        doubts = {index: doubt for index, doubt in doubts.items() if index not in defined}
        result.doubts = doubts | {defined[index]: doubt for index, doubt in result.doubts.items()}
        if result.failure and not goal:
            stimulus, entry = result.failure.stimulus, task.options(self.setup.options).entry
            result.attachments = bug_report(program, entry, stimulus, run_fast(program, stimulus, budget))
            result.attachments |= {".batch.c": self.batch_in_use} if self.batch_in_use else {}
            result.stages = [[SOURCE, "C", result.attachments[".c"]]]
        return result

    def prepare(self, tasks: Sequence[Task]) -> None:
        """Compiles many programs in one call. If that fails, each is compiled alone to find the culprit."""
        self._prepared, programs = {}, [task.program for task in tasks]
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
        progress.begin(CC)  # the compiler has a time limit of its own
        try:
            code = compile_c(self._command, text, 3 * self._timeout + len(text) * _SECONDS_PER_CHARACTER)
        except CompilerFailed as failure:
            raise PhaseFailed(str(failure), hung=failure.timed_out) from None
        if not code.startswith(b"\x7fELF"):
            raise PhaseFailed("what the compiler wrote is not an ELF object")
        return code


SUBJECT = Compiler
