"""Compiling, and looking at what the compiler knows."""

from compiler.bril.emit import translate
from compiler.c import emit
from compiler.pipeline import PHASES, phases_for
from cotrace import annotate
from cotrace.keywords import with_flag_keywords
from cotrace.programs import checked_source
from cotrace.settings import checked_options, quoted
from semantics.abi import DEFAULT_ENTRY
from semantics.bril.json_form import format_bril_json
from semantics.languages import AnyProgram, language_of
from semantics.limits import deep_recursion
from semantics.stages import Options, Phase, Stage
from semantics.text.errors import InputError


def phases() -> tuple[Phase, ...]:
    return PHASES


@with_flag_keywords
@deep_recursion()
def stages(
    program: AnyProgram, options: Options | None = None, *, stop_after: str | None = None
) -> dict[str, Stage]:
    """Each phase's result, with its annotations, by the phase's name. Nothing is checked."""
    options, stage = checked_options(options), Stage(checked_source(program))
    path = phases_for(language_of(program))
    if stop_after is not None and stop_after not in (names := [phase.name for phase in path]):
        raise InputError(
            f"{language_of(program)} has no phase {quoted(stop_after)}; its phases are {', '.join(names)}"
        )
    results = {}
    for phase in path:
        stage = results[phase.name] = phase.run(stage, options)
        if phase.name == stop_after:
            break
    return results


@with_flag_keywords
def compile(
    program: AnyProgram, options: Options | None = None, *, stop_after: str | None = None
) -> AnyProgram:
    """PowerPC assembly, or the output of the phase `stop_after`."""
    return stages(program, options, stop_after=stop_after).popitem()[1].program


@deep_recursion()
def emit_c(program: AnyProgram, *, entry: str = DEFAULT_ENTRY) -> str:
    return emit.emit_c(checked_source(program), entry)


@deep_recursion()
def emit_bril(program: AnyProgram) -> str:
    """Bril's JSON."""
    return format_bril_json(translate(checked_source(program)).program, indent=2)


@deep_recursion()
def analyze(program: AnyProgram) -> annotate.Analysis:
    return annotate.analyze(checked_source(program))
