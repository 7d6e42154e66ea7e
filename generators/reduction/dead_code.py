"""Finds what cannot matter to a run, so that the reducer need not ask about it piece by piece."""

from collections import defaultdict

from generators.reduction.editing import Edit
from semantics.expressions import variables
from semantics.il.flow import Flow
from semantics.il.syntax import Apply, Block, Let, Statement


def dead_code(flow: Flow) -> Edit | None:
    """Removes unreachable functions, and variables whose name reaches no call, condition or result."""
    reachable: set[Block] = set()
    needed: list[str] = []
    sources: defaultdict[str, list[str]] = defaultdict(list)
    lets: list[Let] = []
    pending = [flow.entry]
    while pending:
        if (block := pending.pop()) in reachable:
            continue
        reachable.add(block)
        pending += flow.successors[block]
        for statement in block.statements:
            if type(statement) is Let:
                lets.append(statement)
                sources[statement.name] += statement.uses
            elif type(statement) is Apply and statement in flow.callee:
                for param, arg in zip(flow.callee[statement].params, statement.args, strict=True):
                    sources[param] += variables(arg)
            else:
                needed += statement.uses
    live: set[str] = set()
    while needed:
        live.add(name := needed.pop())
        needed += sources.pop(name, ())
    dropped: dict[Statement, str] = {let: let.name for let in lets if let.name not in live}
    functions = {function for function in flow.functions if function.body not in reachable}
    parameters = {
        (function, index)
        for function in flow.functions
        for index, param in enumerate(function.params)
        if param not in live
    }
    if not (dropped or functions or parameters):
        return None
    return Edit(dropped=dropped, dropped_functions=functions, dropped_parameters=parameters)
