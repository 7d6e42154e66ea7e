"""The phases in order, each with the relation that it keeps and the judgments that justify it."""

from collections.abc import Callable

from compiler.allocation.assign import assign
from compiler.allocation.eae import eae
from compiler.allocation.flatten import flatten
from compiler.allocation.parallel_moves import parallel_moves
from compiler.allocation.renaming import rename_registers
from compiler.allocation.spill import spill
from compiler.back.linear import linear
from compiler.back.ppc import ppc
from compiler.front.dve import dve
from compiler.front.resolve import resolve
from compiler.front.ssa import ssa
from compiler.front.uce import uce
from compiler.front.while_to_il import while_to_il
from compiler.middle.copy_prop import copy_prop
from compiler.middle.fuse_compares import fuse_compares
from compiler.middle.hoist import hoist
from compiler.middle.inline import inline
from compiler.middle.rename_apart import rename_apart
from compiler.middle.renest import renest
from compiler.middle.sccp import sccp
from compiler.middle.value_numbering import value_numbering
from semantics.languages import Language
from semantics.stages import Judgment, Options, Phase, Relation, Stage

IL_I, IL_F, LINEAR, POWERPC = Language.IL_I, Language.IL_F, Language.LINEAR, Language.POWERPC
EQUAL, REFINES = Relation.EQUIVALENCE, Relation.REFINEMENT


def _row(
    name: str, run: Callable[[Stage, Options], Stage], writes: Language, relation: Relation, judgments: str
) -> Phase:
    return Phase(name, run, writes, relation, tuple(map(Judgment, judgments.split())))


# fmt: off
PHASES = (
    _row("while-to-il",      while_to_il,      IL_I,    EQUAL,   "well-formed same-reads"),
    _row("resolve",          resolve,          IL_I,    EQUAL,   "resolved alpha-equivalent"),
    _row("uce",              uce,              IL_I,    EQUAL,   "reach resolved noUC same-reachable-code"),
    _row("dve",              dve,              IL_I,    REFINES, "tlive resolved live same-live-code"),
    _row("ssa",              ssa,              IL_F,    EQUAL,   "ap resolved live coh same-code"),
    _row("rename-apart",     rename_apart,     IL_F,    EQUAL,   "renamed-apart alpha-equivalent"),
    _row("copy-prop",        copy_prop,        IL_F,    EQUAL,   "renamed-apart vopt"),
    _row("sccp",             sccp,             IL_F,    EQUAL,   "const renamed-apart vopt"),
    _row("inline",           inline,           IL_F,    EQUAL,   "renamed-apart same-values"),
    _row("renest",           renest,           IL_F,    EQUAL,   "renamed-apart same-values"),
    _row("eae",              eae,              IL_F,    EQUAL,   "renamed-apart variable-arguments same-values"),
    _row("flatten",          flatten,          IL_F,    EQUAL,   "renamed-apart flat same-values"),
    _row("value-numbering",  value_numbering,  IL_F,    EQUAL,   "renamed-apart flat same-values"),
    _row("fuse-compares",    fuse_compares,    IL_F,    EQUAL,   "renamed-apart flat same-values"),
    _row("hoist",            hoist,            IL_F,    EQUAL,   "renamed-apart flat same-values"),
    _row("rename-registers", rename_registers, IL_F,    EQUAL,   "renamed-apart alpha-equivalent no-slots"),
    _row("uce-2",            uce,              IL_F,    EQUAL,   "reach renamed-apart noUC same-reachable-code"),
    _row("dve-2",            dve,              IL_F,    REFINES, "tlive renamed-apart live same-live-code"),
    _row("spill",            spill,            IL_I,    EQUAL,   "spill_k resolved slotRes live pressure same-reads"),
    _row("ssa-2",            ssa,              IL_F,    EQUAL,   "ap resolved live coh same-code"),
    _row("rename-apart-2",   rename_apart,     IL_F,    EQUAL,   "renamed-apart alpha-by-kind"),
    _row("assign",           assign,           IL_F,    EQUAL,   "inj resolved register-count live coh alpha-by-kind"),
    _row("parallel-moves",   parallel_moves,   IL_I,    EQUAL,   "resolved no-arguments slotRes register-count same-reads"),
    _row("linear",           linear,           LINEAR,  EQUAL,   "well-formed same-reads"),
    _row("ppc",              ppc,              POWERPC, REFINES, ""),
)
# fmt: on

BY_NAME = {phase.name: phase for phase in PHASES}


def phases_from(first: str) -> tuple[Phase, ...]:
    return PHASES[PHASES.index(BY_NAME[first]) :]


def phases_for(source: Language) -> tuple[Phase, ...]:
    if source is Language.WHILE:
        return PHASES
    if source is Language.IL_I:
        return phases_from("resolve")
    return (BY_NAME["resolve"]._replace(writes=IL_F), *phases_from("rename-apart"))
