"""§13.4: register assignment."""

from functools import cache

from compiler.allocation.assign import rassign
from compiler.allocation.renaming import rename
from cotrace import Options, analyses, validators
from cotrace.analyses import Liveness
from cotrace.il import Semantics, is_slot
from semantics.abi import ALLOCATABLE, MAX_REGISTER_BOUND
from tests.theorems.annotations import generous_liveness
from tests.theorems.samples import K, after, assert_agree, holds, read_as


def _renamed(program, assignment):
    """Inputs that are not live lose their place, so that ρ can be inverted on the free variables."""
    live = read_as(program, Semantics.IMPERATIVE).unassigned
    locations = {name: here if here in live else None for name, here in program.locations.items()}
    return rename(program.with_body(program.body, locations=locations), assignment)


@cache
def _injective_renamings():
    """Each merges random variables for as long as `inj` allows, with no regard for dominance."""
    found = []
    for program, stimuli, random in after("dve-2"):
        live = generous_liveness(random, program) if random.random() < 0.5 else analyses.liveness(program)
        names = sorted(program.variable_names())
        assignment = {name: name for name in names}
        for _ in range(20 if len(names) > 1 else 0):
            name, other = random.sample(names, 2)
            merged = assignment | {name: assignment[other]}
            if holds(validators.injective, program, live, merged):
                assignment = merged
        if len(set(assignment.values())) < len(names):
            found.append((program, stimuli, live, assignment))
    return found


def test_theorem_13_9_a_locally_injective_renaming_is_coherent():
    for program, _, live, assignment in _injective_renamings():
        renamed = _renamed(program, assignment)
        image = Liveness(
            {name: frozenset(map(assignment.get, each)) for name, each in live.functions.items()}
        )
        validators.live(renamed, image)
        validators.coherent(renamed, image)
    assert sum(bool(live.functions) for _, _, live, _ in _injective_renamings()) > 120


def test_theorem_13_10_a_locally_injective_renaming_is_alpha_equivalent():
    conclusive = 0
    for program, stimuli, _, assignment in _injective_renamings():
        renamed = _renamed(program, assignment)
        validators.alpha_equivalent(program, renamed)
        conclusive += assert_agree(program, read_as(renamed, Semantics.IMPERATIVE), stimuli)
    assert conclusive > 180


def _hints(random, program):
    """They stand in for the theorem's arbitrary `fresh`."""
    names = sorted(program.variable_names())
    return {name: random.choice(random.choice([names, ALLOCATABLE])) for name in names}


def test_theorem_13_11_rassign_is_locally_injective():
    with_slots = 0
    for program, _, random in after("rename-apart-2"):
        live = analyses.liveness(program)
        for hints in ({}, _hints(random, program)):
            assignment = rassign(program, live, Options(K, hints=hints))
            validators.injective(program, live, assignment)
            assert all(is_slot(name) == is_slot(place) for name, place in assignment.items())
        slots = [place for place in assignment.values() if is_slot(place)]
        with_slots += len(set(slots)) < len(slots)
    assert with_slots > 80


def test_theorem_13_12_the_largest_live_set_is_enough_registers():
    shared = 0
    for program, _, random in after("dve-2"):
        live = analyses.liveness(program, everywhere=True)
        largest = max(map(len, live.points.values()))
        if 0 < largest <= MAX_REGISTER_BOUND:
            for hints in ({}, _hints(random, program)):
                assignment = rassign(program, live, Options(largest, hints=hints))
                validators.injective(program, live, assignment)
                assert len(set(assignment.values())) == largest
            shared += len(assignment) > 2 * largest
    assert shared > 100
