"""The output is the input, statement for statement, but for what UCE, DVE and SSA construction may change.

Both programs are resolved, and are read as IL/I, where it does not matter where a function is defined.
They are walked together from the start, so code that cannot be reached is ignored, and a conditional
on a constant may give way to its branch.
"""

from collections.abc import Callable, Mapping, Sequence

from oracles.judgments.liveness import live_before_end, live_ins_of
from oracles.judgments.reachability import possible_successors
from oracles.judgments.rejection import Rejection, place_of
from semantics.annotations import Liveness
from semantics.il.program import Program
from semantics.il.syntax import Apply, Block, Call, Fun, If, Let, Statement, expressions_of

Straight = Sequence[Let | Call]
Differences = dict[Block, tuple[Straight, Straight]]
"""For a block of the output, the input's bindings and its own, if they are not the very same."""


def check_same_code(before: Program, after: Program, added: Mapping[str, tuple[str, ...]]) -> None:
    """Figs. 11.4 and 12.1. Passing a variable to itself changes nothing, provided that it is defined."""

    def passes_the_same(old: Apply, new: Apply) -> bool:
        extra = added.get(new.function, ())
        params = before.flow.callee[old].params + extra
        return after.flow.callee[new].params == params and new.args == old.args + extra

    for block, (olds, news) in _walk(before, after, passes_the_same).items():
        for old, new in zip((*olds, None), (*news, block.end), strict=False):
            if new is not block.end if old is None else not _alike(old, new):
                raise _mismatch(before, after, old, new)


def check_same_live_code(before: Program, after: Program, live: Liveness) -> None:
    """Fig. 9.5, which is a refinement: no write goes missing that `live`, valid for the output, calls for."""

    def passes_what_is_live(old: Apply, new: Apply) -> bool:
        params, kept = before.flow.callee[old].params, after.flow.callee[new].params
        if params == kept:
            return old.args == new.args
        passed = dict(zip(reversed(params), reversed(old.args), strict=True))
        dropped = passed.keys() - set(kept)
        return live.functions[new.function].isdisjoint(dropped) and new.args == tuple(map(passed.get, kept))

    differences = _walk(before, after, passes_what_is_live)
    if not differences:
        return
    live_ins = live_ins_of(after, live)
    at_start: dict[Block, set[str]] = {}
    for block in reversed(after.flow.blocks):
        needed = at_start[block] = live_before_end(after, live_ins, block, at_start)
        olds, news = differences.get(block) or (_straight(block),) * 2
        unmatched = list(news)
        for old in reversed(olds):
            if unmatched and (old is unmatched[-1] or _alike(old, unmatched[-1])):
                unmatched.pop()
                needed.discard(old.name)
                needed.update(old.uses)
            elif type(old) is Call or old.name in needed:
                raise _mismatch(before, after, old, unmatched[-1] if unmatched else block.statements[0])
        if unmatched:
            raise _mismatch(before, after, None, unmatched[-1])


def _walk(before: Program, after: Program, passes_alike: Callable[[Apply, Apply], bool]) -> Differences:
    """Matches the ends of blocks, and leaves their bindings to the caller."""
    if moved := [name for name, here in before.locations.items() if after.locations.get(name) != here]:
        raise Rejection("CODE-ENTRY", after, None, "the input {} is not where it was", moved)
    differences: Differences = {}
    pending, reached = [(before.body, after.body)], set()
    for left, right in pending:  # grows as it goes
        old, new = left.end, right.end
        olds = None if left.bindings == right.bindings else _straight(left)
        while type(old) is If and not old.uses and not _alike(old, new):
            taken, *others = possible_successors(before, left)
            if others:
                break
            olds = _straight(left) if olds is None else olds
            olds += _straight(taken)
            left, old = taken, taken.end
        if olds is not None and olds != (news := _straight(right)):
            differences[right] = olds, news
        if type(old) is Apply and type(new) is Apply:
            if old.function != new.function or not passes_alike(old, new):
                raise _mismatch(before, after, old, new)
            if old.function not in reached:
                reached.add(old.function)
                pending.append((before.flow.callee[old].body, after.flow.callee[new].body))
        elif type(old) is If and type(new) is If and old.condition == new.condition:
            pending += (old.then, new.then), (old.otherwise, new.otherwise)
        elif old is not new and not _alike(old, new):
            raise _mismatch(before, after, old, new)
    return differences


def _straight(block: Block) -> list[Let | Call]:
    return [each for each in block.bindings if type(each) is not Fun]


def _alike(old: Statement, new: Statement) -> bool:
    return (
        type(old) is type(new)
        and getattr(old, "name", "") == getattr(new, "name", "")
        and getattr(old, "extern", "") == getattr(new, "extern", "")
        and expressions_of(old) == expressions_of(new)
    )


def _mismatch(before: Program, after: Program, old: Statement | None, new: Statement) -> Rejection:
    if old is None:
        return Rejection("CODE-EXTRA", after, new, "the input has no such statement")
    return Rejection("CODE-SHAPE", after, new, f"this does not match the input's {place_of(before, old)}")
