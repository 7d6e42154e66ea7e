"""What the compiler and the checker agree on: phases, their options and their results."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from enum import StrEnum
from typing import NamedTuple, TypeAlias

from semantics.abi import DEFAULT_ENTRY, MAX_REGISTER_BOUND
from semantics.annotations import Assertions, Constants, Equations, Liveness, Reachability, Spilling
from semantics.il.program import Program
from semantics.il.syntax import Statement
from semantics.languages import AnyProgram, Language


class Relation(StrEnum):
    EQUIVALENCE = "equivalence"
    """Def. 5.1: the same traces."""
    REFINEMENT = "refinement"
    """Def. 5.17: the same, except that anything may follow where the input gets stuck."""


class Judgment(StrEnum):
    """What a phase can promise. Each has a validator."""

    WELL_FORMED = "well-formed"
    RESOLVED = "resolved"
    RENAMED_APART = "renamed-apart"
    ALPHA = "alpha-equivalent"
    ALPHA_BY_KIND = "alpha-by-kind"
    REACH = "reach"
    NO_UNREACHABLE_CODE = "noUC"
    TRUE_LIVE = "tlive"
    LIVE = "live"
    ADDITIONAL_PARAMETERS = "ap"
    COHERENT = "coh"
    CONST = "const"
    VOPT = "vopt"
    VARIABLE_ARGUMENTS = "variable-arguments"
    FLAT = "flat"
    NO_SLOTS = "no-slots"
    SPILL = "spill_k"
    SLOT_RESTRICTION = "slotRes"
    PRESSURE = "pressure"
    INJECTIVE = "inj"
    REGISTER_COUNT = "register-count"
    NO_ARGUMENTS = "no-arguments"
    SAME_REACHABLE_CODE = "same-reachable-code"
    SAME_LIVE_CODE = "same-live-code"
    SAME_CODE = "same-code"
    SAME_VALUES = "same-values"
    SAME_READS = "same-reads"


SPILLERS = ("simple", "split", "belady", "random")
Spiller: TypeAlias = Callable[[Program, Liveness, int], Spilling]
EvictionOracle: TypeAlias = Callable[[Statement, Sequence[str]], str]


@dataclass(frozen=True)
class Options:
    """How to compile. What a user plugs in here can make the code slow, but never wrong."""

    k: int = MAX_REGISTER_BOUND
    spiller: str | Spiller = "belady"
    """One of `SPILLERS`, or a function of the program, its liveness and k, whose answer is repaired."""
    oracle: EvictionOracle | None = None
    """For `split`: which of these variables shall give up its register before this statement?"""
    hints: Mapping[str, str] = field(default_factory=dict)
    """For a variable, another one to share a register or slot with, or a register such as `r14`."""
    entry: str = DEFAULT_ENTRY


@dataclass(frozen=True)
class Stage:
    """A phase's result. `live` annotates this program; the other annotations, the phase's input."""

    program: AnyProgram
    live: Liveness | None = None
    reachable: Reachability | None = None
    input_live: Liveness | None = None
    """Liveness that the phase computed for its input; for `tlive`, true liveness."""
    added_parameters: Mapping[str, tuple[str, ...]] | None = None
    constants: Constants | None = None
    assertions: Assertions | None = None
    spilling: Spilling | None = None
    assignment: Mapping[str, str] | None = None
    equations: Equations | None = None

    @property
    def il(self) -> Program:
        if not isinstance(self.program, Program):
            raise TypeError("this stage is not an IL program")
        return self.program


class Phase(NamedTuple):
    name: str
    run: Callable[[Stage, Options], Stage]
    writes: Language
    relation: Relation
    judgments: tuple[Judgment, ...] = ()
