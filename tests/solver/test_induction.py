"""Loops that an input bounds: what is proved of them, and what never is."""

from collections import Counter
from random import Random

import pytest

from oracles.solver.allowance import Allowance
from oracles.solver.game import prove
from oracles.solver.induction.alignment import STRATEGIES
from oracles.solver.induction.linear import Span
from oracles.solver.results import NothingCompared, Proved, Refuted
from semantics.stages import Relation
from semantics.values import wrap
from tests.solver import mutants
from tests.solver.loop_pairs import ADD, EQUAL, NEXT, ROUND, SUM, counted, program

EQUIVALENCE, REFINEMENT = Relation.EQUIVALENCE, Relation.REFINEMENT


def play(source, target, relation=EQUIVALENCE):
    return prove(program(source), program(target), relation, bound=1, seconds=600)


def by_induction(source, target, relation):
    return mutants.is_proved(program(source), program(target), relation, STRATEGIES)


@pytest.mark.parametrize("name", EQUAL)
def test_a_rewritten_loop_is_proved(name):
    assert play(*EQUAL[name]) == Proved()


@pytest.mark.parametrize("name", ["second counter", "variable stride", "rotated", "peeled", "closed form"])
def test_so_is_the_way_back(name):
    assert play(*EQUAL[name][::-1]) == Proved()


@pytest.mark.parametrize(
    "fault", ["s := s + 1;", "return s;", "while (1) { }", "r := extern f ();", "r := 1 / 0;"]
)
def test_a_copy_that_goes_wrong_in_one_late_round_is_never_proved(fault):
    faulty = counted(f"if (i = 70000011) {{ {fault} }} {ROUND}")
    assert not isinstance(play(SUM, faulty, REFINEMENT), Proved)


def test_nor_is_a_source_that_spins_in_one_late_round():
    assert not isinstance(
        play(counted(f"if (i = 70000011) {{ while (1) {{ }} }} {ROUND}"), SUM, REFINEMENT), Proved
    )


def test_the_same_fault_in_a_round_that_never_comes_is_proved_harmless():
    assert play(SUM, counted(f"if (i = -70000011) {{ while (1) {{ }} }} {ROUND}")) == Proved()


@pytest.mark.parametrize(
    "loop",
    [
        "while (n != 0) { n := n - 2; }",
        "while (i <= n) { i := i + 1; }",
        "while (n > 0) { n := n - (n != 70000011); }",
        "while (n > 0) { n := n - 1; while (n = 70000011) { } }",
        "while (n > 0) { n := n - 1; j := 0; while (j < m) { j := j + 1; n := n + 1; } }",
    ],
)
def test_a_loop_that_may_not_end_is_neither_removed_nor_added(loop):
    assert not by_induction(loop + " return 0;", "0", REFINEMENT)
    assert not by_induction("0", loop + " return 0;", REFINEMENT)


def test_a_division_is_not_hoisted_to_where_it_did_not_run():
    inside, outside = counted(f"k := a / b; {ROUND}"), counted(ROUND, "k := a / b;")
    assert isinstance(play(inside, outside, REFINEMENT), Refuted)
    assert play(outside, inside, REFINEMENT) == Proved()
    assert not by_induction(outside, inside, EQUIVALENCE)


def test_a_counter_may_wrap():
    loop = counted("r := extern put (SIGN); i := i + 2;")
    assert not by_induction(loop.replace("SIGN", "i >= 0"), loop.replace("SIGN", "1"), REFINEMENT)


def test_a_loop_with_two_entries():
    text = """fun f (i) = if i < n then r := extern put ({}); g (i + 1) else 0
              and g (i) = if i < n then f (i + 1) else 1 in if c then f (0) else g ({})"""
    assert play(text.format("i >= 0", 5), text.format(1, 5)) == Proved()
    assert not by_induction(text.format("i >= 0", -5), text.format(1, -5), REFINEMENT)


def test_a_loop_with_two_entries_is_cut_alike_whichever_comes_first():
    loop = """fun f (i, s) = g (i + 1, s * s + i) and g (i, s) = if i < n then f (i, s / i) else s in """
    source, target = loop + "if !c then f (a, b) else g (b, a)", loop + "if c then g (b, a) else f (a, b)"
    assert mutants.is_proved(program(source), program(target), EQUIVALENCE, STRATEGIES[:1])


@pytest.mark.parametrize("source", ["while (1) { x := x + 1; }", counted(ROUND, after="return s / 0;")])
def test_a_loop_that_leads_to_nothing_proves_nothing(source):
    assert play(source, source) == NothingCompared()


def test_many_loops_and_many_variables():
    row = "".join(f"i := 0; while (i < n{k}) {{ {ADD} {NEXT} }}" for k in range(100)) + "return s;"
    wide = counted("".join(f"v{k} := v{k} * v{k + 1} + i;" for k in range(100)) + NEXT, after="return v0;")
    for text in (row, wide):
        assert play(text, text) == Proved()


def test_the_relations_of_a_span_hold_of_its_vectors_and_are_all_there():
    random = Random(0)
    for _ in range(50):
        span, vectors = Span(4, Allowance()), []
        for _ in range(6):
            a, b = [random.randrange(1, 2**32) << random.choice((0, 0, 1, 31)) for _ in "ab"]
            vectors.append([wrap(each) for each in (a, b, 4 * a, 3 * a - 2 * b)])
            span.add([{index: entry for index, entry in enumerate(vectors[-1]) if entry}])
        assert len(span.relations) >= 2
        for index, relation in span.relations.items():
            for vector in vectors:
                assert vector[index] == wrap(
                    sum(factor * vector[other] for other, factor in relation.items())
                )


PAIRS = (2, 4, 14, 26)
"""Of those that the benchmark tries, the first to show each seeded bug."""


def test_no_mutated_pair_is_falsely_proved():
    outcomes = Counter(map(mutants.outcome, {*range(10), *PAIRS}))
    assert not outcomes["false proof"]
    assert outcomes["proved"] and outcomes["differ"]


@pytest.mark.parametrize("bug", mutants.BUGS)
def test_the_mutated_pairs_show_a_bug_in_the_induction(bug, monkeypatch):
    mutants.BUGS[bug](monkeypatch)
    assert any(mutants.outcome(number) == "false proof" for number in PAIRS)
