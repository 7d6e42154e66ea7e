from contextlib import suppress

import pytest

from generators.search.bundles import bundled, unbundled
from generators.search.feedback import Effect
from generators.search.grading import Trial, graded
from generators.search.mutations.mutant import Dice, Material, Mutant, NoSite
from generators.search.mutations.table import WEIGHTS
from generators.search.pool import Grade
from generators.search.screening import Evidence
from generators.search.shrinking import Shrinker
from generators.search.sketch import as_source, copied, lines_of
from generators.trees.watching import expressions_in
from semantics.expressions import operators_needed
from semantics.il.program import Program
from semantics.languages import SOURCE_LANGUAGES, Language, format_program, language_of, parse_program
from semantics.traces import Stimulus
from semantics.values import Operators

START = """fun f (i, s) = if i < n then let t = s + i in let r = extern put (t) in f (i + 1, t) else s
in if -n then f (0, 1) else 2"""


def functional(text):
    return parse_program(f"// semantics: functional\n{text}")


def lines(text=START):
    return lines_of(functional(text).body)


@pytest.mark.parametrize("language", SOURCE_LANGUAGES)
@pytest.mark.parametrize("operators", list(Operators))
def test_stacked_mutations_give_sources_with_the_operators_asked_for(language, operators):
    dice = Dice(1)
    material = Material(dice, operators, (), (), lines)
    effective, needed = set(), set()
    for first in [*WEIGHTS] * 4:
        mutant = lines()
        for mutation in (first, dice.pick([*WEIGHTS]), dice.pick([*WEIGHTS])):
            before = format_program(as_source(mutant, Language.IL_F))
            with suppress(NoSite):
                mutation(Mutant(mutant, material, 0.5))
            if format_program(as_source(mutant, Language.IL_F)) != before:
                effective.add(mutation)
        source = as_source(mutant, language)
        text = format_program(source)
        assert format_program(parse_program(text, language.suffix, to_compile=True)) == text
        assert language_of(source) is language
        assert not isinstance(source, Program) or not source.flow.ill_formed
        needed.add(operators_needed(expressions_in(source)))
    assert len(effective) > 0.9 * len(WEIGHTS)
    assert (Operators.ALL in needed) == (operators is Operators.ALL)


def test_shrinking_keeps_what_is_asked_for_and_little_else():
    best = lines()
    shrinker = Shrinker(best)
    while candidates := shrinker.candidates(1):
        if "s + i" in format_program(as_source(candidates[0], Language.IL_F)):
            best = candidates[0]
            shrinker.accept(0)
    assert format_program(as_source(best, Language.IL_F)) == format_program(functional("s + i"))


@pytest.mark.parametrize(
    ("before", "after", "grade", "evidence"),
    [
        ("x + 0", "x", Grade.OBSERVED, Evidence.WHOLE_RUN),
        ("let a = x + 0 in 1", "let a = x in 1", Grade.CHANGED, Evidence.WHOLE_RUN),
        ("if 0 then x + 0 else 1", "if 0 then x else 1", Grade.CHANGED, Evidence.WHOLE_RUN),
        ("x + 1 / 0", "x", Grade.CHANGED, Evidence.NONE),
        ("x + 1 > x", "1", None, Evidence.DIFFERENCE),
        ("if x - y = 12345 then 1 else 2", "2", None, Evidence.DIFFERENCE),
        ("fun f () = f () in f ()", "0", None, Evidence.DIFFERENCE),
        ("0", "fun f (i) = f (i + 1) in f (0)", None, Evidence.DIFFERENCE),
    ],
)
def test_a_change_is_graded_by_whether_a_run_would_show_a_mistake(before, after, grade, evidence):
    given = functional(before)
    effect = Effect(given, given.with_body(functional(after).body))
    entry, screening = graded(Trial(lines(before), Stimulus(), 2000), effect, Language.IL_F, Dice(1))
    assert screening.evidence is evidence
    assert grade is None or entry.grade is grade


def test_a_bundle_comes_apart_again_unless_the_pass_mixed_it_up():
    members = [lines(text) for text in ("x + 1", START, "y * 2")]
    before = as_source(bundled([copied(each) for each in members]), Language.IL_F)
    after = functional(format_program(before).replace("y * 2", "y + y").partition("\n")[2])
    effects = unbundled(Effect(before, after), 3)
    assert [each.after is each.before for each in effects] == [True, True, False]
    assert format_program(effects[2].after).endswith("y + y\n")
    assert unbundled(Effect(before, functional("0")), 3) is None
