"""A proof by coinduction (§6.2.5): the invariants of a product are a simulation.

From each place, the programs either end alike, or make the same calls and move to a place whose invariant
holds again. A move takes at least one step on each side (BISIM-SILENT). Where one program stays behind, a
measure must fall (BISIMINDEX-STUTTER, §6.2.4), so that neither can spin while the other does not.
"""

from oracles.solver.induction.alignment import Aligner, Strategy
from oracles.solver.induction.product import Move, Place, Product
from oracles.solver.induction.questions import Questions
from oracles.solver.induction.sampling import samples_of
from oracles.solver.symbolic.graph import Graph
from oracles.solver.symbolic.terms import Term
from semantics.stages import Relation


def induction(
    graphs: tuple[Graph, Graph], relation: Relation, strategy: Strategy, questions: Questions
) -> Term | None:
    """If there is a proof, a condition that can hold unless the source neither returns nor calls."""
    aligner = Aligner(graphs, strategy, questions)
    product = Product(graphs, relation, aligner, questions)
    if not _is_simulation(product, questions, plainly=True):
        samples = samples_of(product, questions.allowance) if strategy.thorough else None
        if samples is None:
            return None
        for linear in (True, False):
            product = Product(graphs, relation, aligner, questions, samples, linear=linear)
            if _is_simulation(product, questions):
                break
        else:
            return None
    return questions.terms.any_of([place.compared for place in product.places.values()])


def _is_simulation(product: Product, questions: Questions, *, plainly: bool = False) -> bool:
    """With `plainly`, a violation that it takes Z3 to rule out is a no."""
    terms = questions.terms
    for place in product.places.values():
        unfounded = [terms.negation(claim) for claim in product.claims(place, place.entered.values)[1]]
        if (plainly and questions.any_of(place.violations) != 0) or not (
            questions.impossible(place.entered.path.condition, unfounded)
            and questions.impossible(place.path.condition, place.violations)
        ):
            return False
    return all(
        _stuttering_ends(product, place, side, questions)
        for place in product.places.values()
        for side in (0, 1)
    )


def _stuttering_ends(product: Product, place: Place, side: int, questions: Questions) -> bool:
    """If one program moved alone for ever, some place would be the earliest that it kept coming back to."""
    returns = [move for move in place.returns if move.alone == side]
    reached, pending = {place}, [place] if returns else []
    while pending:
        for move in pending.pop().moves:
            if move.alone == side and (further := product.places[move.cuts]) not in reached:
                reached.add(further)
                pending.append(further)
    returns = [move for move in returns if move.origin in reached]
    return not returns or any(
        all(_falls(measure, place, move, questions) for move in returns)
        for measure in product.candidates[place.cuts].measures(place.invariant)
    )


def _falls(measure: Term, place: Place, move: Move, questions: Questions) -> bool:
    terms = questions.terms
    [afterwards] = terms.substituted([measure], place.invariant.binding(move.values))
    stays = terms.unless(move.condition, terms.binary("<", afterwards, measure))
    return questions.impossible(move.origin.path.condition, [stays])
