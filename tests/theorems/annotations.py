"""Annotations that no analysis of ours would give: larger than needed, slightly damaged, or random."""

from dataclasses import replace
from itertools import cycle, islice

from cotrace.analyses import Constants, Cover, Extreme, Liveness, Spilling
from cotrace.il import Apply, Call
from tests.theorems.figures import least_liveness


def some(random, items, share=0.5):
    """`items` is a sequence, or a set of names."""
    ordered = sorted(items) if isinstance(items, set | frozenset) else items
    return frozenset(item for item in ordered if random.random() < share)


def generous_liveness(random, program, names=None, *, truly=False):
    """Valid but not least. By default it adds inputs, which are defined and in scope everywhere."""
    names = program.input_variables if names is None else names
    extra = {function.name: some(random, names, 0.2) for function in program.flow.functions}
    return least_liveness(program, extra, truly=truly)


def varied_liveness(random, program, *, truly=False, damaged=4):
    """The least annotation, a generous one, and some that lack one live-in and may well be invalid."""
    least = least_liveness(program, truly=truly)
    generous = generous_liveness(random, program, program.variable_names(), truly=truly)
    yield from (least, generous)
    for live in islice(cycle([least, generous]), damaged):
        claims = [(function, name) for function, names in live.functions.items() for name in sorted(names)]
        if claims:
            function, name = random.choice(claims)
            yield Liveness(live.functions | {function: live.functions[function] - {name}})


def changed_constants(random, program, constants):
    """Another claim about one variable or one block."""
    if random.random() < 0.3:
        return replace(constants, reachable=constants.reachable ^ {random.choice(program.flow.blocks)})
    name = random.choice(sorted(program.variable_names()) or ["x"])
    claim = random.choice([Extreme.TOP, Extreme.TOP, Extreme.BOTTOM, 0, 1])
    return Constants(constants.values | {name: claim}, constants.reachable)


def random_spilling(random, program, live):
    """It knows names and functions that the program lacks, and forgets some that it has."""
    names = [*sorted(program.variable_names()), "nobody", "Nothing"]
    density = random.choice([0.1, 0.5, 1.0])

    def cover(among):
        among = among | some(random, names, 0.05)
        return Cover(some(random, among), some(random, among))

    def moves():
        chosen = [each for each in program.statements() if random.random() < density]
        return {each: [*sorted(some(random, each.uses)), *random.choices(names, k=3)] for each in chosen}

    functions = live.functions | {"nowhere": frozenset(names)}
    passing = [each for each in program.statements() if isinstance(each, Apply | Call)]
    return Spilling(
        cover(frozenset(program.input_variables)),
        {name: cover(live_in) for name, live_in in functions.items() if random.random() < 0.8},
        moves(),
        moves(),
        {each: cover(frozenset(each.uses)) for each in passing if random.random() < density},
    )


def changed_spilling(random, program, spilling):
    """One variable more or less in one set."""
    statements = list(program.statements())

    def toggled(names, others):
        name = random.choice([*sorted(names), *sorted(others)] or ["nobody"])
        return frozenset(names) ^ {name}

    def changed(cover):
        registers, memory = cover
        if random.random() < 0.5:
            return Cover(toggled(registers, memory), memory)
        return Cover(registers, toggled(memory, registers))

    part = random.choice(["entry", "covers", "arguments", "spills", "spills", "loads", "loads"])
    passing = [each for each in statements if isinstance(each, Apply | Call)]
    if part == "covers" and spilling.covers:
        name = random.choice([*sorted(spilling.covers), "nowhere"])
        return replace(spilling, covers=spilling.covers | {name: changed(spilling.covers.get(name, Cover()))})
    if part == "arguments" and passing:
        point = random.choice(passing)
        return replace(
            spilling, arguments=spilling.arguments | {point: changed(spilling.arguments_of(point))}
        )
    if part in ("spills", "loads"):
        moves = getattr(spilling, part)
        point = random.choice(random.choice([list(moves) or statements, statements]))
        nearby = {*point.uses, *random.choice(statements).uses}
        return replace(spilling, **{part: moves | {point: toggled(moves.get(point, ()), nearby)}})
    return replace(spilling, entry=changed(spilling.entry))
