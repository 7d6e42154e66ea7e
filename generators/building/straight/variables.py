"""Giving variables their values, and getting those to where a trace shows them."""

from collections.abc import Sequence

from generators.building.draft import Place
from generators.building.features import Feature
from generators.building.straight.expressions import atom, expression
from semantics.abi import ARGUMENT_REGISTERS
from semantics.expressions import Binary, Expr, Unary
from semantics.il.syntax import Call, Let
from semantics.values import wrap


def temporary(place: Place, value: Expr) -> str:
    name = place.draft.names.variable()
    place.add(Let(name, value))
    return name


def split(place: Place, expr: Expr) -> Expr:
    """Now and then, move the operands of `expr` into `let`s of their own."""
    choices, rate = place.choices, place.draft.swarm.splitting

    def operand(part: Expr) -> Expr:
        if type(part) is str or not choices.chance(rate / 8 if type(part) is int else rate):
            return part
        name = temporary(place, split(place, part))
        if choices.chance(0.15):  # a rewrite must keep an operand that has another use
            place.observe_later(name)
        return name

    if rate and type(expr) is Binary:
        return Binary(expr.op, operand(expr.left), operand(expr.right))
    return Unary(expr.op, operand(expr.operand)) if rate and type(expr) is Unary else expr


def target(place: Place) -> str:
    """A variable to bind: a new one, or one whose value nobody waits for."""
    draft = place.draft
    if draft.wants(Feature.SHADOWED_VARIABLE, draft.swarm.overwriting):
        name = place.choices.pick_late(place.scope.operands)
        if place.is_free(name):
            draft.note(Feature.SHADOWED_VARIABLE)
            return name
    return draft.names.variable()


def bind(place: Place, name: str, value: Expr) -> None:
    place.add(Let(name, value))
    place.scope.operands.append(name)
    place.observe_later(name)


def total(place: Place, terms: Sequence[Expr]) -> Expr:
    """An expression that changes whenever one of the terms does."""
    result = terms[0]
    for term in terms[1:]:
        if place.choices.chance(0.1):
            result = Binary("*", result, place.choices.pick((3, 5, 31)))
        result = Binary(place.choices.pick("+-"), result, term)
    return result


def call(place: Place, args: Sequence[Expr], extern: str | None = None) -> str:
    name = target(place)
    place.add(Call(name, extern or place.choices.pick(place.draft.names.externs), tuple(args)))
    place.draft.note(Feature.CALL)
    if len(args) > len(ARGUMENT_REGISTERS):
        place.draft.note(Feature.WIDE_CALL)
    return name


def offer(place: Place, supplied: str) -> None:
    place.scope.operands.append(supplied)
    place.scope.supplied.append(supplied)


def steered(place: Place, values: Sequence[int]) -> str:
    """A new input or reply that has these values, in turn, in the runs that come by.

    A reply has them only the first time round a loop.
    """
    draft = place.draft
    if len(draft.inputs) >= draft.swarm.most_inputs and Feature.CALL in draft.swarm.allowed:
        return steered_reply(place, values)
    offer(place, name := draft.new_input(values, place.runs))
    return name


def steered_reply(place: Place, values: Sequence[int]) -> str:
    offer(place, name := call(place, ()))
    for index, run in enumerate(place.runs):
        run.replies[-1] = run.environment[name] = values[index % len(values)]
    return name


def around(place: Place, bound: int) -> str:
    """A new value that is at, just below and just above the bound."""
    return steered(place, [bound, *place.choices.shuffled((wrap(bound - 1), wrap(bound + 1)))])


def observe(place: Place) -> None:
    """Hand the waiting values to an extern; in a program without calls, sum them up."""
    draft, choices = place.draft, place.choices
    if draft.wants(Feature.CALL, 0.15) and draft.includes(Feature.UNUSED_REPLY, 1):
        call(place, ())  # where the most values are live
    args: list[Expr] = choices.shuffled(place.unobserved)
    place.unobserved = []
    if Feature.CALL not in draft.swarm.allowed:
        bind(place, target(place), total(place, args))
        return
    if draft.wants(Feature.WIDE_CALL, 0.4):
        args += [atom(place) for _ in range(choices.between(8, 14) - len(args))]
    elif len(args) > len(ARGUMENT_REGISTERS):
        args[3:] = [total(place, args[3:])]
    if choices.chance(0.3):
        extra = expression(place)[0] if choices.chance(0.6) else choices.pick((atom(place), *args))
        args.insert(choices.between(0, len(args)), extra)
    use_reply(place, call(place, args))


def use_reply(place: Place, reply: str) -> None:
    if reply in place.scope.operands or not place.draft.includes(Feature.UNUSED_REPLY, 0.3):
        offer(place, reply)
        if place.choices.chance(0.2):
            place.observe_later(reply)


def show(place: Place, values: Sequence[Expr]) -> None:
    """Observe these at once, so that they do not add to the pressure."""
    rate = place.draft.swarm.splitting
    args = [temporary(place, each) if place.choices.chance(rate) else each for each in values]
    if Feature.CALL in place.draft.swarm.allowed:
        use_reply(place, call(place, args))
    else:
        place.observe_later(temporary(place, total(place, args)))
