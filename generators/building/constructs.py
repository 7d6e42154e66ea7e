"""The table of constructs, and the start of a program."""

from generators.building.branching.conditionals import diamond, fork, guarded, twins
from generators.building.branching.exits import early_exit, give_result, run_off
from generators.building.branching.selections import selection
from generators.building.branching.switches import switch
from generators.building.draft import Draft, Place, Scope
from generators.building.features import Feature
from generators.building.filling import Construct, Context, fill_to
from generators.building.looping.endless import endless_loop, idle_loop
from generators.building.looping.far import far_branch
from generators.building.looping.groups import group
from generators.building.looping.loops import loop
from generators.building.looping.orbiting import orbit_loop
from generators.building.straight.statements import add_statements
from generators.drawing.choices import weighted
from generators.drawing.numbers import draw_number
from semantics.il.syntax import Block
from semantics.values import MAX_VALUE, MIN_VALUE

_CONSTRUCTS: tuple[tuple[Feature, int, Construct], ...] = weighted(
    {
        (Feature.BRANCH, 4, diamond): 7,
        (Feature.BRANCH, 3, fork): 2,
        (Feature.SELECTION, 3, selection): 5,
        (Feature.SWITCH, 6, switch): 6,
        (Feature.LOOP, 4, loop): 6,
        (Feature.ANY_COUNTER, 3, orbit_loop): 13,
        (Feature.LOOP, 7, group): 5,
        (Feature.EARLY_EXIT, 3, early_exit): 4,
        (Feature.GUARDED_DIVISION, 4, guarded): 2,
        (Feature.TWIN_BRANCHES, 4, twins): 2,
        (Feature.ENDLESS_LOOP, 3, endless_loop): 5,
        (Feature.ENDLESS_LOOP, 3, idle_loop): 1,
    }
)


def write_program(draft: Draft, *, huge: bool = False) -> Block:
    choices = draft.choices
    extremes = choices.shuffled((MIN_VALUE, MAX_VALUE, draw_number(choices)))
    around_zero = choices.shuffled((0, choices.pick((1, -1, 2, -3)), draw_number(choices)))
    inputs = [draft.new_input(values if choices.chance(0.7) else ()) for values in (extremes, around_zero)]
    inputs += [draft.new_input() for _ in range(draft.swarm.first_inputs - len(inputs))]
    body = draft.rehearsal.hole()
    draft.rehearsal.waiting[body] += draft.rehearsal.runs
    place = Place(
        draft, body, Scope(inputs, inputs, locked=frozenset(inputs[:1])), inputs if len(inputs) > 4 else ()
    )
    if Feature.LONG_BLOCK in draft.swarm.allowed:
        draft.note(Feature.LONG_BLOCK)
    if Feature.PRESSURE in draft.swarm.allowed:
        while len(place.unobserved) < draft.swarm.backlog:
            add_statements(place)
    runs_off = draft.in_while and draft.includes(Feature.RUNS_OFF_THE_END, 1)
    context = Context(_CONSTRUCTS, run_off if runs_off else give_result)
    (far_branch if huge else fill_to)(place, draft.swarm.size, context)
    return body
