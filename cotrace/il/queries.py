"""What every pass wants to know: definitions, applications, the statements under a block, and loops."""

from collections import Counter
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from compiler.analyses.order import postorder
from semantics.expressions import Expr
from semantics.il.flow import Flow
from semantics.il.program import Program
from semantics.il.syntax import Apply, Block, Call, Fun, Function, If, Let, Statement
from semantics.limits import deep_recursion
from semantics.text.errors import InputError


class Loop(NamedTuple):
    """Blocks that can all reach each other."""

    headers: tuple[Function, ...]
    """The functions through which it is entered. An irreducible loop has several."""
    blocks: tuple[Block, ...]
    """Those of its inner loops too."""
    entries: tuple[Apply, ...]
    """The applications of a header from outside."""
    back_edges: tuple[Apply, ...]
    """Those from inside."""
    depth: int
    """1 for an outermost loop."""


def _program(term: Program | Block) -> Program:
    return term if isinstance(term, Program) else Program(term)


def statements_under(block: Block) -> list[Statement]:
    """The block's own, and those of its functions and branches, in the order of the text."""
    found: list[Statement] = []
    pending = list(reversed(block.statements))
    while pending:
        found.append(statement := pending.pop())
        inner = [each.body for each in statement.functions] if type(statement) is Fun else []
        inner += (statement.then, statement.otherwise) if type(statement) is If else ()
        pending += [each for nested in reversed(inner) for each in reversed(nested.statements)]
    return found


def binders(term: Program | Block) -> dict[str, Let | Call | Function]:
    """For each variable that gets a value in one place only, that place; for a parameter, its function."""
    program = _program(term)
    places: list[tuple[str, Let | Call | Function]] = [
        (each.name, each) for each in program.statements() if isinstance(each, Let | Call)
    ]
    places += [(param, function) for function in program.flow.functions for param in function.params]
    counts = Counter([*program.input_variables, *[name for name, _ in places]])
    return {name: place for name, place in places if counts[name] == 1}


def definitions(term: Program | Block) -> dict[str, Expr]:
    """For each variable that one `let` alone binds, its expression."""
    return {name: place.value for name, place in binders(term).items() if type(place) is Let}


def applications(term: Program | Block, function: Function | str) -> list[Apply]:
    """Those that mean this function, by lexical scope. A name must be that of one function only."""
    flow = _program(term).flow
    meant = [each for each in flow.functions if function in (each, each.name)]
    if len(meant) != 1:
        name = function if isinstance(function, str) else function.name
        raise InputError(
            f"the program has {'several functions called' if meant else 'no such function as'} {name}"
        )
    return [application for application, callee in flow.callee.items() if callee is meant[0]]


@deep_recursion()
def loops(term: Program | Block) -> list[Loop]:
    """Each comes before the loops inside it. Code that no path reaches has none."""
    flow, found = _program(term).flow, []
    reachable = _reached(flow.entry, flow.successors, set(flow.blocks))
    position = {block: index for index, block in enumerate(flow.blocks)}
    pending = [(reachable, 1)]
    while pending:
        region, depth = pending.pop()
        for inside in _cycles(flow, sorted(region, key=position.__getitem__)):
            blocks = sorted(inside, key=position.__getitem__)
            edges = [
                (source, block)
                for block in blocks
                for source in flow.predecessors[block]
                if source in reachable
            ]
            heads = dict.fromkeys([block for source, block in edges if source not in inside])
            ends = [(source in inside, source.end) for source, block in edges if block in heads]
            entries, back_edges = (
                tuple([end for within, end in ends if within is wanted and type(end) is Apply])
                for wanted in (False, True)
            )
            headers = tuple([flow.function_of[block] for block in heads])
            found.append(Loop(headers, tuple(blocks), entries, back_edges, depth))
            pending.append((inside - heads.keys(), depth + 1))
    return sorted(found, key=lambda loop: (loop.depth, position[loop.blocks[0]]))


def _cycles(flow: Flow, region: list[Block]) -> list[set[Block]]:
    """The strongly connected parts of the region that have an edge, by Kosaraju's method."""
    left, found = set(region), []
    successors = {block: tuple([each for each in flow.successors[block] if each in left]) for block in region}
    for block in reversed(postorder(region, successors)):
        if block in left:
            left -= (part := _reached(block, flow.predecessors, left))
            if len(part) > 1 or block in successors[block]:
                found.append(part)
    return found


def _reached(start: Block, edges: Mapping[Block, Sequence[Block]], within: set[Block]) -> set[Block]:
    found, pending = {start}, [start]
    while pending:
        new = [each for each in edges[pending.pop()] if each in within and each not in found]
        found.update(new)
        pending += new
    return found
