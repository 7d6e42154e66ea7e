"""Checking, reducing, replaying and comparing programs."""

from collections.abc import Iterable, Mapping
from os import PathLike

from cotrace.api.programs import as_tree, checked_semantics, checked_source
from cotrace.examining.checks import check_program
from cotrace.examining.equivalence import Pair
from cotrace.examining.examiner import Examiner
from cotrace.examining.replaying import Overrides, find_cases, replay_case
from cotrace.examining.trial import Proof, Setup
from cotrace.files import StrPath
from cotrace.results import Finding, Report, combined
from cotrace.settings import (
    CHECK_FUEL,
    DEFAULT_CORPUS,
    REDUCE_SECONDS,
    TIMEOUT,
    checked_fuel,
    checked_stimulus,
    quoted,
)
from cotrace.subjects.c_compiler import CCompiler
from cotrace.subjects.user_pass import Pass
from semantics.languages import AnyProgram
from semantics.limits import deep_recursion
from semantics.stages import Options, Relation
from semantics.text.errors import InputError


@deep_recursion()
def check(
    program: AnyProgram,
    under_test: Pass | CCompiler | None = None,
    *,
    options: Options | None = None,
    inputs: Mapping[str, int] | None = None,
    replies: Iterable[int] | None = None,
    fuel: int = CHECK_FUEL,
    prove: Proof | bool = False,
    witnesses: bool = False,
    timeout: float = TIMEOUT,
    reduce_seconds: float = REDUCE_SECONDS,
) -> Report:
    """Compiles the program and checks every phase. It chooses the inputs that are not given."""
    setup = Setup(under_test, options or Options(), witnesses, timeout)
    setup.require_usable()
    given = checked_stimulus(inputs, replies)
    with Examiner(setup) as examiner:
        return check_program(
            examiner,
            checked_source(program),
            setup.options,
            checked_fuel(fuel),
            reduce_seconds,
            inputs=given.inputs,
            replies=None if replies is None else given.replies,
            proof=_proof(prove),
        )


def reduce(
    program: AnyProgram,
    under_test: Pass | CCompiler | None = None,
    *,
    options: Options | None = None,
    inputs: Mapping[str, int] | None = None,
    replies: Iterable[int] | None = None,
    seconds: float = 2 * REDUCE_SECONDS,
) -> Finding | None:
    """The smallest case found that fails as `program` does, or `None` if it does not fail."""
    report = check(
        program, under_test, options=options, inputs=inputs, replies=replies, reduce_seconds=seconds
    )
    return report.findings[0] if report.findings else None


@deep_recursion()
def replay(
    paths: StrPath | Iterable[StrPath] = DEFAULT_CORPUS,
    under_test: Pass | CCompiler | None = None,
    *,
    k: int | None = None,
    spiller: str | None = None,
    fuel: int | None = None,
    semantics: str | None = None,
    witnesses: bool = False,
    timeout: float = TIMEOUT,
) -> Report:
    """Replays cases, and all those in folders. An argument that is given overrides the cases' headers."""
    setup = Setup(
        under_test, Options(Options.k if k is None else k, spiller or Options.spiller), witnesses, timeout
    )
    setup.require_usable()
    overrides = Overrides(k, spiller, fuel, checked_semantics(semantics))
    cases = find_cases([paths] if isinstance(paths, str | PathLike) else paths)
    report = combined({path: replay_case(path, setup, overrides) for path in cases})
    report.notes += [] if cases else ["there are no cases"]
    return report


@deep_recursion()
def equiv(
    source: AnyProgram,
    target: AnyProgram,
    *,
    relation: str = Relation.REFINEMENT,
    inputs: Mapping[str, int] | None = None,
    replies: Iterable[int] | None = None,
    fuel: int = CHECK_FUEL,
    prove: Proof | bool = False,
) -> Report:
    """Does `target` implement `source`? Under `equivalence` it must also get stuck where `source` does."""
    if relation not in tuple(Relation):
        raise InputError(f"the relation must be refinement or equivalence, not {quoted(relation)}")
    given = checked_stimulus(inputs, replies)
    pair = Pair(as_tree(source), as_tree(target), Relation(relation), checked_fuel(fuel))
    return pair.judge(given.inputs, None if replies is None else given.replies, _proof(prove))


def _proof(prove: Proof | bool) -> Proof | None:
    return Proof() if prove is True else prove or None
