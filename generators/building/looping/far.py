"""Code that 16-bit offsets do not reach past: forwards around an arm, and backwards around a loop."""

from generators.building.branching.branches import Arm, branch
from generators.building.branching.conditionals import with_join
from generators.building.draft import Place
from generators.building.features import Feature
from generators.building.filling import Context, define, fill, fill_to, set_aside
from generators.building.labels import Counter, jump, new_label
from generators.building.straight.expressions import constant, variable
from generators.building.straight.statements import add_statements
from generators.building.straight.variables import around, call
from semantics.expressions import Binary, Expr
from semantics.values import COMPARISONS

_WORDS_IN_32_KIB = 8192


def _huge_call(place: Place) -> None:
    """Each argument is an instruction and a word of the frame, and costs far less than a statement."""
    period: list[Expr] = [constant(place), *[variable(place) for _ in range(place.choices.between(10, 30))]]
    count = _WORDS_IN_32_KIB + place.choices.between(9, 200)
    place.observe_later(call(place, [period[index % len(period)] for index in range(count)]))


def far_branch(place: Place, limit: int, context: Context) -> None:
    place.draft.note(Feature.HUGE)
    add_statements(place)
    (_around_a_loop if place.choices.chance(0.5) else _around_an_arm)(place, limit, context)


def _around_an_arm(place: Place, limit: int, context: Context) -> None:
    choices = place.choices

    def write(then: Arm, otherwise: Arm, inner: Context) -> None:
        for arm, is_huge in zip((then, otherwise), choices.shuffled((True, False)), strict=True):
            inside = arm()
            if is_huge:
                _huge_call(inside)
            fill(inside, choices.between(0, 3), inner)

    subject = around(place, bound := choices.between(-9, 9))
    with_join(place, Binary(choices.pick(COMPARISONS), subject, bound), write, limit, context)


def _around_a_loop(place: Place, limit: int, context: Context) -> None:
    draft = place.draft
    draft.note(Feature.LOOP)
    name, rounds = draft.names.variable(), draft.new_input(place.choices.shuffled((0, 1, 2)))
    counter = Counter(name, rounds, Binary("-", name, 1), Binary(">", name, 0), rounds)
    kept, after = set_aside(place)
    head = new_label(place, draft.names.function(), place.scope, counter)
    scope = head.scope(place.scope, repeats=True)  # before the jump, which may bind more
    define(place, [head])
    jump(place, head)
    at_head = Place(draft, head.function.body, scope, head.carried)
    again, done = branch(at_head, counter.test)
    _huge_call(inside := again())
    jump(inside, head)
    following = done()
    following.scope, following.unobserved = head.scope(after, repeats=False), [*kept, *head.carried]
    fill_to(following, limit, context)
