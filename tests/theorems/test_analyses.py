"""§15: the three frameworks give least fixed points, and their instances satisfy the judgments."""

from operator import or_

import pytest

from cotrace import analyses, validators
from cotrace.analyses import BackwardAnalysis, ForwardAnalysis, Lattice, SparseAnalysis
from cotrace.il import Apply, Binary, Call, Fun, If, Let, Semantics, variables
from tests.theorems.annotations import generous_liveness, some
from tests.theorems.figures import least_liveness, value_of
from tests.theorems.samples import after, holds

SETS = Lattice(frozenset(), frozenset.union)


def by_rounds(facts, contributions):
    """Joins in what `contributions(facts)` yields until nothing changes. Also returns how long that took."""
    for rounds in range(10_000):
        before = dict(facts)
        for key, fact in contributions(facts):
            facts[key] = facts.get(key, frozenset()) | fact
        if facts == before:
            return facts, rounds
    raise AssertionError("no fixed point")


class Tainted(ForwardAnalysis):
    """The variables that may depend on an input or a reply. The empty name says that the block is reached."""

    lattice = SETS

    def after_binding(self, binding, before):
        if isinstance(binding, Fun):
            return before
        tainted = isinstance(binding, Call) or before.intersection(binding.uses)
        return before | {binding.name} if tainted else before - {binding.name}

    def into_branches(self, conditional, before):
        return before, before.difference(conditional.uses[:1])

    def into_function(self, application, callee, before):
        passed = zip(callee.params, application.args, strict=True)
        return before.difference(callee.params) | {
            p for p, arg in passed if before.intersection(variables(arg))
        }


def test_the_forward_framework_gives_the_least_fixed_point():
    analysis, slow = Tainted(), 0
    for program, _, _ in after("resolve"):

        def contributions(facts, flow=program.flow):
            for block in filter(facts.get, flow.blocks):
                fact, end = facts[block], block.end
                for binding in block.bindings:
                    fact = analysis.after_binding(binding, fact)
                if isinstance(end, If):
                    yield from zip((end.then, end.otherwise), analysis.into_branches(end, fact), strict=True)
                elif isinstance(end, Apply):
                    yield flow.callee[end].body, analysis.into_function(end, flow.callee[end], fact)

        start = frozenset(["", *program.input_variables[:1]])
        nothing = dict.fromkeys(program.flow.blocks, frozenset())
        expected, rounds = by_rounds(nothing | {program.body: start}, contributions)
        assert analyses.forward(program, analysis, start) == expected
        slow += rounds > 2
    assert slow > 60


class Upcoming(BackwardAnalysis):
    """The variables that may be written later, and not read first."""

    lattice = SETS

    def __init__(self, program):
        self.successors = program.flow.successors

    def before_end(self, block, facts):
        return frozenset().union(*[facts[each] for each in self.successors[block]]).difference(block.end.uses)

    def before_binding(self, binding, after, facts):
        return after if isinstance(binding, Fun) else (after | {binding.name}).difference(binding.uses)


def test_the_backward_framework_gives_the_least_fixed_point():
    slow = 0
    for program, _, _ in after("resolve"):
        analysis = Upcoming(program)

        def contributions(facts, analysis=analysis):
            for block in list(facts):
                fact = analysis.before_end(block, facts)
                for binding in reversed(block.bindings):
                    fact = analysis.before_binding(binding, fact, facts)
                yield block, fact

        expected, rounds = by_rounds(dict.fromkeys(program.flow.blocks, frozenset()), contributions)
        assert analyses.backward(program, analysis) == expected
        slow += rounds > 2
    assert slow > 60


class Residues(SparseAnalysis):
    """The values that a variable may have, modulo 4."""

    lattice, top = SETS, frozenset(range(4))

    def value(self, expr, facts):
        match expr:
            case int():
                return frozenset([expr % 4])
            case str():
                return facts.get(expr, frozenset())
            case Binary("+", left, right):
                return frozenset(
                    (a + b) % 4 for a in self.value(left, facts) for b in self.value(right, facts)
                )
        return self.top

    def branches(self, condition, facts):
        residues = self.value(condition, facts)
        return bool(residues), 0 in residues


def test_the_sparse_framework_gives_the_least_fixed_point():
    analysis, reached = Residues(), frozenset(["reached"])
    slow = pruned = 0
    for program, _, _ in after("rename-apart"):

        def contributions(facts, flow=program.flow):
            for block in filter(facts.get, flow.blocks):
                for each in block.statements:
                    if isinstance(each, Let | Call):
                        yield (
                            each.name,
                            analysis.value(each.value, facts) if type(each) is Let else analysis.top,
                        )
                    elif isinstance(each, If):
                        taken = zip(
                            (each.then, each.otherwise), analysis.branches(each.condition, facts), strict=True
                        )
                        yield from [(branch, reached) for branch, may in taken if may]
                    elif isinstance(each, Apply):
                        yield flow.callee[each].body, reached
                        for param, arg in zip(flow.callee[each].params, each.args, strict=True):
                            yield param, analysis.value(arg, facts)

        start = dict.fromkeys(program.input_variables, analysis.top) | {program.body: reached}
        expected, rounds = by_rounds(start, contributions)
        facts, blocks = analyses.sparse(program, analysis)
        assert facts | dict.fromkeys(blocks, reached) == expected
        slow += rounds > 2
        pruned += len(blocks) < len(program.flow.blocks)
    assert slow > 60 and pruned > 10


@pytest.mark.parametrize("semantics", Semantics)
@pytest.mark.parametrize("truly", [False, True])
def test_liveness_is_least(semantics, truly):
    with_globals = 0
    for program, _, _ in after("resolve"):
        live = analyses.liveness(program, semantics, truly=truly)
        assert live == least_liveness(program, truly=truly, functional=semantics is Semantics.FUNCTIONAL)
        with_globals += any(live.functions[each.name] - set(each.params) for each in program.flow.functions)
    assert with_globals > 150


class Credulous(ForwardAnalysis):
    """Reachability that overlooks some constant conditions, and so finds a greater fixed point."""

    lattice = Lattice(False, or_)

    def __init__(self, overlooked):
        self.overlooked = overlooked

    def into_branches(self, conditional, before):
        value = None if conditional in self.overlooked else value_of(conditional.condition)
        return value != 0, not value


def test_theorem_15_17_every_fixed_point_of_reachability_is_sound():
    not_least = 0
    for program, _, random in after("sccp"):
        least = analyses.reachability(program)
        facts = analyses.forward(program, Credulous(some(random, list(program.statements()))), True)
        greater = frozenset(filter(facts.get, facts))
        validators.reach(program, least, complete=False)
        validators.reach(program, greater, complete=False)
        assert holds(validators.reach, program, greater) == (greater == least)
        not_least += greater != least
    assert not_least > 30


def test_theorem_15_21_the_least_fixed_point_of_reachability_is_complete():
    partial = 0
    for program, _, _ in (*after("resolve"), *after("sccp")):
        marked = analyses.reachability(program)
        validators.reach(program, marked, sound=False)
        partial += len(marked) < len(program.flow.blocks)
    assert partial > 120


def test_theorem_15_28_every_fixed_point_of_true_liveness_is_sound():
    not_least = below_live = 0
    for program, _, random in after("resolve"):
        for semantics in Semantics:
            validators.true_live(
                program, analyses.liveness(program, semantics, truly=True, everywhere=True), semantics
            )
        least = analyses.liveness(program, truly=True)
        greater = generous_liveness(random, program, program.variable_names(), truly=True)
        validators.true_live(program, greater)
        not_least += greater != least
        below_live += least != analyses.liveness(program)
    assert not_least > 120 and below_live > 60
