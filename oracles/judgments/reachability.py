"""`reach`, sound and complete (Fig. 11.2), and `noUC` (Fig. 11.5). `cnd` evaluates constant conditions."""

from oracles.judgments.rejection import Rejection
from semantics.annotations import Reachability
from semantics.expressions import evaluate
from semantics.il.program import Program
from semantics.il.syntax import Block, If
from semantics.values import Stuck


def check_reach(program: Program, marked: Reachability, *, sound: bool = True, complete: bool = True) -> None:
    """Sound: what follows a marked block is marked. Complete: the start leads to each marked block."""
    flow = program.flow
    if sound:
        if program.body not in marked:
            raise Rejection("REACH-ENTRY", program, None, "the start of the program is not marked")
        for block in flow.blocks:
            if block in marked and not marked.issuperset(possible_successors(program, block)):
                rule = "REACH-COND" if type(block.end) is If else "REACH-APP"
                raise Rejection(rule, program, block.end, "this leads to code that is not marked reachable")
    if complete:
        reached = _reached(program)
        for block in flow.blocks:
            if block in marked and block not in reached:
                if function := flow.function_of.get(block):
                    raise Rejection(
                        "REACH-FUN", program, function, "it is marked, but no chain of calls leads to it"
                    )
                branch = flow.predecessors[block][0].end
                raise Rejection("REACH-COND", program, branch, "a branch that is never taken is marked")


def check_no_unreachable_code(program: Program) -> None:
    """A chain of calls leads from the start of the program to each function."""
    reached = _reached(program)
    for function in program.flow.functions:
        if function.body not in reached:
            raise Rejection("NUC-FUN", program, function, "no chain of calls leads to it")


def possible_successors(program: Program, block: Block) -> tuple[Block, ...]:
    end = block.end
    if type(end) is If and not end.uses:
        try:
            return (end.then if evaluate(end.condition, {}) else end.otherwise,)
        except Stuck:
            pass  # as in §15.4, only a truth value rules a branch out
    return program.flow.successors[block]


def _reached(program: Program) -> set[Block]:
    reached, pending = {program.body}, [program.body]
    while pending:
        for successor in possible_successors(program, pending.pop()):
            if successor not in reached:
                reached.add(successor)
                pending.append(successor)
    return reached
