"""Runs the reductions until none helps or the allowance is spent."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from math import inf

from generators.reduction import by_expression, by_run, by_structure, naming
from generators.reduction.candidate import Candidate
from generators.reduction.editing import Edit, edited
from generators.reduction.numbers import simplify_numbers
from generators.reduction.probing import Allowance, Spent, boldest
from generators.reduction.search import Reduction, Search
from semantics.il.syntax import KEYWORDS
from semantics.languages import Language, Source
from semantics.limits import deep_recursion
from semantics.traces import Stimulus

OPENING: tuple[Reduction, ...] = (
    by_structure.drop_dead_code,
    by_run.straighten,
    by_run.stop_earlier,
    by_run.start_later,
)
"""Each asks only a few questions, however large the program is."""

SHRINKING: tuple[Reduction, ...] = (
    by_structure.drop_dead_code,
    naming.rename_apart,
    by_run.cut_untaken_branches,
    by_structure.empty_branches,
    by_structure.inline_functions,
    by_structure.drop_bindings,
    by_structure.drop_arguments,
    by_structure.drop_parameters,
    by_structure.drop_functions,
    by_structure.inline_bindings,
    by_structure.return_early,
    by_structure.choose_branches,
    by_structure.collapse_branches,
    by_structure.open_loops,
    by_expression.simplify_expressions,
    by_run.start_later,
    by_run.isolate_blocks,
)

POLISHING: tuple[Reduction, ...] = (by_run.drop_unused_replies, by_expression.simplify_values)

RARE: tuple[Reduction, ...] = (
    by_expression.simplify_repeats,
    by_structure.bind_parameters,
    by_structure.assign_later,
    by_structure.observe_conditions,
    by_structure.return_arguments,
)
"""These seldom help, so they wait until the others are stuck."""

_SHARE_FOR_NAMING = 0.05
_SMALL_ENOUGH = 3
"""At this many statements, further rounds cost more questions than they are worth."""


def reduce(
    program: Source,
    stimulus: Stimulus,
    still_fails: Callable[[Source, Stimulus], bool],
    *,
    seconds: float = inf,
    questions: float = inf,
    on_progress: Callable[[Source, Stimulus], None] | None = None,
) -> tuple[Source, Stimulus]:
    """The smallest case found that still fails, given one that does. It may be in another source language.

    `still_fails` is asked at most `questions` times.
    """
    allowance = Allowance(seconds, questions)
    allowance.share -= _SHARE_FOR_NAMING
    with deep_recursion():
        start = Candidate(program, stimulus)
        search = Search(start, still_fails, allowance, on_progress)
        with suppress(Spent):
            _run(search, OPENING)
            _shrink(search)
            if search.current is not search.best:  # the detour did not pay
                search.current = search.best
                _shrink(search)
            for last_resort in (_try_rare_reductions, _try_other_language, _try_with_dead_code):
                if search.best.source.size > _SMALL_ENOUGH:
                    search.current = search.best
                    last_resort(search)
        search.current, allowance.share = search.best, 1
        with suppress(Spent):
            naming.name_canonically(search)
    return search.best.source, search.best.stimulus


def _run(search: Search, reductions: Sequence[Reduction]) -> None:
    for reduction in reductions:
        search.allowance.check()
        reduction(search)


def _shrink(search: Search) -> None:
    polished = None
    while search.current is not polished:
        before = search.current
        _run(search, SHRINKING)
        if search.current is before:
            _run(search, POLISHING)
            # Other numbers can make room for more, but not in a case that is tiny already.
            polished = before if search.current.source.size > _SMALL_ENOUGH else search.current


def _try_rare_reductions(search: Search) -> None:
    while search.current.source.size > _SMALL_ENOUGH:
        before = search.current
        _run(search, RARE)
        if search.current is before:
            return
        _shrink(search)


def _try_other_language(search: Search) -> None:
    """IL/I needs fewer parameters than IL/F, and has shapes that While lacks. It has other keywords too."""
    now = search.current
    fresh = now.fresh_names()
    names = {name: fresh.like(name) for name in sorted(KEYWORDS & now.program.variable_names())}
    term = edited(now.program.flow, Edit(free_names=names, bound_name=lambda name: names.get(name, name)))
    values = {names.get(name, name): value for name, value in now.stimulus.inputs.items()}
    translation = now.with_term(term, values, language=Language.IL_I)
    if now.language is not Language.IL_I and search.move_to(translation):
        _shrink(search)


def _try_with_dead_code(search: Search) -> None:
    """A crash, unlike a wrong trace, may need a statement but not its use."""
    search.sweeps_dead_code = False
    _shrink(search)


def reduce_stimulus(
    stimulus: Stimulus,
    still_fails: Callable[[Stimulus], bool],
    *,
    seconds: float = inf,
    questions: float = inf,
) -> Stimulus:
    """Fewer replies and simpler values, for the same inputs."""
    allowance = Allowance(seconds, questions)
    names = list(stimulus.inputs)
    best = (*stimulus.inputs.values(), *stimulus.replies)
    tried = {best}

    def stimulus_of(numbers: Sequence[int]) -> Stimulus:
        return Stimulus(dict(zip(names, numbers, strict=False)), tuple(numbers[len(names) :]))

    def accepts(numbers: Sequence[int]) -> bool:
        nonlocal best
        allowance.check()
        if (candidate := tuple(numbers)) in tried:
            return False
        tried.add(candidate)
        allowance.asked += 1
        if fails := still_fails(stimulus_of(candidate)):
            best = candidate
        return fails

    with suppress(Spent):
        before = None
        while best is not before:
            before = best
            boldest(range(len(names) + 1, len(best)), lambda length: accepts(best[:length]))
            simplify_numbers(best, accepts)
    return stimulus_of(best)
