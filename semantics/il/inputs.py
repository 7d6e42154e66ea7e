"""The variables that a term may read before it assigns them, in each semantics."""

from collections import defaultdict

from semantics.il.flow import Flow
from semantics.il.syntax import Apply, Block, Fun, If


def free_variables(term: Block) -> set[str]:
    """In IL/F, the variables that no enclosing `let` or parameter binds."""
    free: set[str] = set()
    _add_free(term, (), defaultdict(int), free)
    return free


def _add_free(block: Block, params: tuple[str, ...], binders: dict[str, int], free: set[str]) -> None:
    bound = list(params)
    for name in params:
        binders[name] += 1
    for binding in block.bindings:
        if type(binding) is Fun:
            for function in binding.functions:
                _add_free(function.body, function.params, binders, free)
        else:
            free.update([name for name in binding.uses if not binders.get(name)])
            bound.append(binding.name)
            binders[binding.name] += 1
    free.update([name for name in block.end.uses if not binders.get(name)])
    if type(block.end) is If:
        _add_free(block.end.then, (), binders, free)
        _add_free(block.end.otherwise, (), binders, free)
    for name in bound:
        binders[name] -= 1


def read_before_assigned(flow: Flow) -> dict[Block, set[str]]:
    """In IL/I, for each block, the variables that some path from its start reads before it assigns them."""
    reads: dict[Block, set[str]] = {}
    assigns: dict[Block, set[str]] = {}
    for block in flow.blocks:
        read, assigned = set(block.end.uses), set()
        for binding in reversed(block.bindings):
            if type(binding) is not Fun:
                assigned.add(binding.name)
                read.discard(binding.name)
                read.update(binding.uses)
        if type(block.end) is Apply and block.end in flow.callee:
            assigned.update(flow.callee[block.end].params)
        reads[block], assigns[block] = read, assigned
    # Only what is new at a block travels on, so each variable crosses each edge once.
    news = {block: read.copy() for block, read in reads.items() if read}
    while news:
        block, names = news.popitem()
        for predecessor in flow.predecessors[block]:
            if added := names - assigns[predecessor] - reads[predecessor]:
                reads[predecessor] |= added
                news.setdefault(predecessor, set()).update(added)
    return reads
