"""Runs a product on a few inputs. The states on the way refute most wrong candidates without Z3."""

from collections import defaultdict

from oracles.solver.allowance import STEP, Allowance
from oracles.solver.asking.guessing import draws
from oracles.solver.induction.invariants import Sample
from oracles.solver.induction.product import Cuts, Product
from oracles.solver.symbolic.terms import evaluate, nodes_of, numbers
from oracles.solver.symbolic.unknowns import Values, reply_name

_MOVES_OF_A_RUN = 24


def samples_of(product: Product, allowance: Allowance) -> dict[Cuts, list[Sample]] | None:
    """`None` if a run breaks the rules of the game, since no invariant can help then."""
    found: dict[Cuts, list[Sample]] = defaultdict(list)
    nodes = {
        place: nodes_of(*place.violations, *[term for move in place.moves for term in move.terms])
        for place in product.places.values()
    }
    for draw in draws():
        place, entered = next(iter(nodes)), {}
        state: Values = {}
        for _ in range(_MOVES_OF_A_RUN):
            allowance.spend(STEP * len(nodes[place]))
            state |= {place.prefix + reply_name(call): draw() for call in place.segments[0].turns}
            known = evaluate(nodes[place], state, draw)
            if any(numbers(place.violations, known)):
                return None
            move = next((move for move in place.moves if known.get(move.condition, move.condition)), None)
            if move is None:
                break
            place, now = product.places[move.cuts], numbers(move.values, known)
            if move in place.entrances:
                state[place.way_in.op], entered[place] = place.entrances.index(move), now
            elif place in entered:
                found[place.cuts].append(Sample(entered[place], now))
            state |= {unknown.op: now[slot] for unknown, slot in place.invariant.free.items()}
    return found
