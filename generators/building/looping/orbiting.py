"""The loops around an orbit: tested at the top or at the bottom, with one or two ways in and out."""

from generators.building.branching.branches import Arm, branch, draw_condition
from generators.building.branching.conditionals import diamond
from generators.building.draft import Place
from generators.building.features import Feature
from generators.building.filling import Context, define, fill_to, function_names, set_aside
from generators.building.labels import Label, jump, new_label, summing_label
from generators.building.looping.endless import endless_loop, idle_loop
from generators.building.looping.loops import may_loop
from generators.building.looping.orbits import Orbit, draw_orbit
from generators.building.rehearsal import RUNS
from generators.building.straight.expressions import comparison, constant, instance
from generators.building.straight.hazards import draw_hazard
from generators.building.straight.statements import add_statements
from generators.building.straight.variables import show, temporary, total
from semantics.expressions import Binary, Expr, bottom_up, negated, substitute
from semantics.il.syntax import Return
from semantics.values import COMPARISONS


def orbit_loop(place: Place, limit: int, context: Context) -> bool:
    draft, choices = place.draft, place.choices
    if not (may_loop(place) and (orbit := draw_orbit(place))):
        return False
    draft.note(Feature.LOOP)
    draft.note(Feature.ANY_COUNTER)
    # A test on entry leads to another start, or past the loop.
    entry = None
    if not draft.in_while and draft.includes(Feature.TESTED_ENTRY, 0.55):
        first_test = substitute(orbit.counter.test, {orbit.counter.name: orbit.counter.start})
        entry = first_test if choices.chance(0.25) else draw_condition(place)
    kept, after = set_aside(place)
    names = function_names(place, 1, context)
    if choices.chance(0.4):
        head = new_label(place, names[0], place.scope, orbit.counter)
    else:
        head = summing_label(place, names[0], orbit.counter)
    context, scope = context.seeing(names), head.scope(place.scope, repeats=True)
    scope.supplied.append(orbit.counter.name)
    scope.computed += orbit.probes
    define(place, [head])
    if entry is None:
        jump(place, head)
    else:
        arms = [arm() for arm in branch(place, entry)]
        first, second = sorted(arms, key=lambda each: -len(each.runs))
        jump(first, head)
        if orbit.other_start is not None and choices.chance(0.75):
            head.counter = orbit.counter._replace(start=orbit.other_start)
            jump(second, head)
        else:
            second.unobserved += kept
            context.finish(second)
    body = _Body(Place(draft, head.function.body, scope), head, orbit)
    body.write(draft.size + choices.between(2, max(3, min(12, (limit - draft.size) // 2))), context)
    # The program goes on at the exit that most runs take. In While, only the first one leads anywhere.
    exits = [arm() for arm in body.exits]
    if not draft.in_while:
        exits.sort(key=lambda each: -len(each.runs))
    for each in exits:
        each.scope = head.scope(after, repeats=False)
        each.unobserved = list(dict.fromkeys([*kept, *each.unobserved, *head.carried]))
        if head.carried and choices.chance(0.3):
            compared = comparison(each, choices.pick(COMPARISONS), choices.pick(head.carried))
            each.observe_later(temporary(each, compared))
        if not head.carried or choices.chance(0.6):
            each.observe_later(orbit.counter.name)
    for other in exits[1:]:
        if draft.in_while:
            other.close(Return(total(other, other.unobserved)))
        else:
            context.finish(other)
    fill_to(exits[0], limit if exits[0].runs or place.scope.loops else draft.size, context)
    return True


class _Body:
    def __init__(self, inside: Place, head: Label, orbit: Orbit) -> None:
        self._inside, self._head, self._orbit = inside, head, orbit
        self.exits: list[Arm] = []

    def _leave_unless(self, test: Expr, *, may_negate: bool = True) -> None:
        inside = self._inside
        if may_negate and inside.choices.chance(0.3):
            done, again = branch(inside, negated(test))
        else:
            again, done = branch(inside, test)
        self.exits.append(done)
        self._inside = again()

    def _hazardous_test(self) -> Expr:
        """Against a bound that never changes, and that gets stuck in the runs that do not come by."""
        inside, hazard = self._inside, draw_hazard(self._inside)
        pick, draft = inside.choices.pick, inside.draft
        values = [pick(hazard.safe if index < len(inside.runs) else hazard.unsafe) for index in range(RUNS)]
        letters: dict[str, Expr] = {"x": constant(inside), "y": draft.new_input(values, inside.runs)}
        bound = instance(inside, pick(hazard.uses), letters)
        if inside.choices.chance(0.5):
            bound = temporary(inside, bound)
        return Binary(pick(("<", "<=", ">", ">=")), self._orbit.counter.name, bound)

    def write(self, limit: int, context: Context) -> None:
        draft, choices = self._inside.draft, self._inside.choices
        head, orbit, counter = self._head, self._orbit, self._orbit.counter
        at_bottom = not draft.in_while and draft.includes(Feature.BOTTOM_TEST, 0.4)
        if not at_bottom:
            self._leave_unless(counter.test, may_negate=not draft.in_while)
        if orbit.second_test is not None:
            self._leave_unless(orbit.second_test)
        elif not at_bottom and draft.includes(Feature.GUARDED_DIVISION, 0.15):
            self._leave_unless(self._hazardous_test())
        inside, test, probes = self._inside, counter.test, list(orbit.probes)
        if type(counter.step) is Binary and choices.chance(0.35):
            following = temporary(inside, counter.step)
            head.counter = counter._replace(step=following)
            test, *probes = [
                bottom_up(each, lambda part: following if part == counter.step else part)
                for each in (test, *probes)
            ]
        if orbit.runs_away:
            draft.note(Feature.RUNAWAY_LOOP)
        if orbit.runs_away or choices.chance(0.4):  # a run that never ends still counts by its calls
            show(inside, [counter.name, *probes[: choices.between(0, 3)]])
        busy = not orbit.runs_away and choices.chance(0.5)
        if busy:
            inside.unobserved += head.carried
        if at_bottom:
            if busy:
                add_statements(inside)
            self._leave_unless(test)
            jump(self._inside, head)
        elif not busy:
            spins = Feature.ENDLESS_LOOP in draft.swarm.allowed
            if not (spins and choices.pick((endless_loop, idle_loop))(inside, 0, context.towards(head))):
                jump(inside, head)
        elif choices.chance(0.5):
            diamond(inside, limit, context.towards(head), probes[-1])
        else:
            fill_to(inside, limit, context.towards(head))
