"""Where a user's pass goes in the pipeline, and what runs again after it.

The pass may return any well-formed program. So its output enters the pipeline anew, like a source, and
goes through the phases that later ones rely on. Past `spill` that means the whole back end.
"""

from collections.abc import Callable

from compiler.front.resolve import define_variables
from compiler.pipeline import PHASES, phases_for
from cotrace.subjects.il_pass.description import Pass
from semantics.il.syntax import Semantics
from semantics.languages import Language
from semantics.stages import Judgment, Phase, Relation, Stage

CUSTOM = "custom"
_OPTIMIZATIONS = {"copy-prop", "sccp", "inline", "renest", "value-numbering", "fuse-compares", "hoist"}
_POSITION = {phase.name: index for index, phase in enumerate(PHASES)}


def reaches(language: Language, user_pass: Pass) -> bool:
    return any(phase.name == user_pass.anchor for phase in phases_for(language))


def comes_before(phase: str, user_pass: Pass) -> bool:
    """Then a failure of that phase shows without the pass too."""
    return phase in _POSITION and _POSITION[phase] <= _POSITION[user_pass.anchor]


def with_pass(
    language: Language, user_pass: Pass, run: Callable[[Stage, Semantics], Stage]
) -> tuple[list[Phase], Phase, list[Phase]]:
    """The phases before the pass, the pass, and those after it."""
    position = _POSITION[user_pass.anchor]
    *earlier, anchor = [phase for phase in phases_for(language) if _POSITION[phase.name] <= position]
    semantics = Semantics.FUNCTIONAL if anchor.writes is Language.IL_F else Semantics.IMPERATIVE
    judgments = [Judgment.WELL_FORMED]
    if position >= _POSITION["spill"]:
        judgments += (Judgment.SLOT_RESTRICTION, Judgment.PRESSURE)
    if position >= _POSITION["assign"]:
        judgments.append(Judgment.REGISTER_COUNT)
    custom = Phase(
        CUSTOM, lambda stage, _: run(stage, semantics), anchor.writes, Relation.REFINEMENT, (*judgments,)
    )
    define = Phase(
        "define-variables", define_variables, anchor.writes, Relation.REFINEMENT, (Judgment.WELL_FORMED,)
    )
    afterwards = []
    for phase in phases_for(anchor.writes):
        if _POSITION[phase.name] > position:
            afterwards.append(phase)
        elif phase.name not in _OPTIMIZATIONS:
            afterwards.append(phase._replace(name=f"{phase.name}-again"))
    return earlier if user_pass.replace else [*earlier, anchor], custom, [define, *afterwards]
