"""Reductions that remove statements, branches, functions, parameters and arguments."""

from collections import Counter
from collections.abc import Sequence
from copy import copy
from itertools import pairwise

from generators.reduction.candidate import Candidate
from generators.reduction.editing import Edit, returning
from generators.reduction.search import Search
from semantics.expressions import Expr
from semantics.il.flow import Flow
from semantics.il.syntax import Block, Call, Fun, Function, If, Let, Return, Statement, expressions_of

_FEW = 8
"""How many sites to try of a change that cannot be made in chunks."""
_WIDE = 32


def drop_dead_code(search: Search) -> None:
    search.attempt(search.current.swept())


def drop_bindings(search: Search) -> None:
    """What a binding computed becomes an input."""

    def drop(now: Candidate, bindings: Sequence[Let | Call]) -> Candidate:
        fresh = now.fresh_names()
        dropped: dict[Statement, str] = {}
        values = {}
        for binding in bindings:
            name = binding.name if now.bindings_of[binding.name] == 1 else fresh.like(binding.name)
            dropped[binding] = name
            values[binding.name] = values[name] = now.value_bound(binding)
        replies = None
        if any(type(binding) is Call and binding in now.first_visits for binding in bindings):
            calls = [visit for visit in now.path if type(visit.statement) is Call]
            replies = [now.stimulus.reply(call.calls) for call in calls if call.statement not in dropped]
        return now.edit(Edit(dropped=dropped), values | dict(now.stimulus.inputs), replies)

    search.change_most(lambda now: [each for each in now.statements if isinstance(each, Let | Call)], drop)


def inline_bindings(search: Search) -> None:
    def simple(now: Candidate) -> list[Let]:
        reads = Counter([name for statement in now.statements for name in statement.uses])
        lets = [statement for statement in now.statements if type(statement) is Let]
        # Inlining many that are each read twice could double the program with each.
        return [
            let for let in lets if len(lets) < 8 or reads[let.name] < 2 or isinstance(let.value, int | str)
        ]

    search.change_most(simple, lambda now, lets: now.edit(Edit(dropped={let: let.value for let in lets})))


def empty_branches(search: Search) -> None:
    """Replace branches by constants that tell which way the run went."""

    def arms(now: Candidate) -> list[tuple[Statement, Block]]:
        found: list[tuple[Statement, Block]] = [
            (arm.statements[0], returning(value))
            for branch in now.branches
            for arm, value in ((branch.then, 1), (branch.otherwise, 0))
            if arm.bindings or type(arm.end) is not Return or arm.end.value not in (0, 1)
        ]
        return sorted(found, key=lambda site: site[0] in now.first_visits)

    search.change_most(arms, lambda now, chunk: now.edit(Edit(tails=dict(chunk))))


def choose_branches(search: Search) -> None:
    def arms(now: Candidate) -> Sequence[tuple[Statement, Block]]:
        return [(each, each.then) for each in now.branches] + [
            (each, each.otherwise) for each in now.branches
        ]

    search.change_most(arms, lambda now, chunk: now.edit(Edit(tails=dict(chunk))))


def collapse_branches(search: Search) -> None:
    """Return the sum of all that a conditional reads, which keeps as many values live."""

    def collapsed(branch: If) -> Block:
        blocks = Flow(Block((), branch)).blocks
        return returning(*{name: None for block in blocks for each in block.statements for name in each.uses})

    for branch in (now := search.current).branches[:_FEW]:
        if search.attempt(now.edit(Edit(tails={branch: collapsed(branch)}))):
            return


def observe_conditions(search: Search) -> None:
    """Pass a condition to an extern instead of branching on it, and go on in one arm."""
    now = search.current
    for branch in now.branches[:_FEW]:
        call = Call(now.fresh_names().like("t"), "put", (branch.condition,))
        for arm in (branch.then, branch.otherwise):
            if search.attempt(now.edit(Edit(tails={branch: Block((call, *arm.bindings), arm.end)}))):
                return


def return_arguments(search: Search) -> None:
    """Drop a call, and return what it passed wherever the program returns."""
    now = search.current
    returns = [each for each in now.statements if type(each) is Return]
    for call in [each for each in now.statements if type(each) is Call and each.uses][:_FEW]:
        tails: dict[Statement, Block] = dict.fromkeys(returns, returning(*call.args))
        if search.attempt(now.edit(Edit(tails=tails, dropped={call: now.value_bound(call)}))):
            return


def assign_later(search: Search) -> None:
    """Drop a copy that keeps an old value, and overwrite the original at the end of the block instead."""
    now = search.current
    for block in now.program.flow.blocks:
        for index, (saving, overwriting) in enumerate(pairwise(block.bindings), 2):
            if type(saving) is Let and type(overwriting) is not Fun and overwriting.name in saving.uses:
                tail = Block((*block.bindings[index:], copy(overwriting)), block.end)
                if search.attempt(now.edit(Edit(tails={overwriting: tail}, dropped={saving: saving.value}))):
                    return


def return_early(search: Search) -> None:
    """Return what a statement computes, passes or tests, instead of going on."""
    position = 0
    while position < len(statements := search.current.statements):
        statement = statements[position]
        tail = returning(*expressions_of(statement))
        if not (statement.uses and search.attempt(search.current.edit(Edit(tails={statement: tail})))):
            position += 1


def drop_functions(search: Search) -> None:
    search.change_most(
        lambda now: now.program.flow.functions,
        lambda now, functions: now.edit(Edit(dropped_functions=set(functions))),
    )


def inline_functions(search: Search) -> None:
    def small_or_single(now: Candidate) -> list[Function]:
        flow = now.program.flow
        applications = Counter(flow.callee.values())
        return [
            function
            for function in flow.functions
            if applications[function] == 1
            or (len(function.body.bindings) < 2 and type(function.body.end) is not If)
        ]

    search.change_most(small_or_single, lambda now, functions: now.edit(Edit(inlined=set(functions))))


def bind_parameters(search: Search) -> None:
    """Inline a function but keep its parameters, for a failure that is about what they shadow."""
    search.change_most(
        lambda now: [function for function in now.program.flow.functions if function.params],
        lambda now, functions: now.edit(Edit(inlined=set(functions), binds_arguments=True)),
    )


def open_loops(search: Search) -> None:
    """Keep one round of a loop, which returns where it would repeat. Inlining a loop does just that."""
    for function in (now := search.current).program.flow.functions[:_FEW]:
        if search.attempt(now.edit(Edit(inlined={function}))):
            return


def drop_parameters(search: Search) -> None:
    """A parameter becomes an input, with the first value that it had."""

    def parameters(now: Candidate) -> list[tuple[Function, int]]:
        return [(each, index) for each in now.program.flow.functions for index in range(len(each.params))]

    def drop(now: Candidate, chunk: Sequence[tuple[Function, int]]) -> Candidate:
        values = {
            function.params[index]: now.value_at(function.body.statements[0], function.params[index])
            for function, index in chunk
        }
        return now.edit(Edit(dropped_parameters=set(chunk)), values | dict(now.stimulus.inputs))

    search.change_most(parameters, drop)


def drop_arguments(search: Search) -> None:
    """Those of a very wide call go in runs, so that one which must stay wide takes few questions."""

    def arguments(now: Candidate) -> list[tuple[Call, range]]:
        calls = [(each, 1 + len(each.args) // _WIDE) for each in now.statements if type(each) is Call]
        return [(call, range(at, at + run)) for call, run in calls for at in range(0, len(call.args), run)]

    def drop(now: Candidate, chunk: Sequence[tuple[Call, range]]) -> Candidate:
        gone = {(call, index) for call, run in chunk for index in run}
        kept: dict[Statement, tuple[Expr, ...]] = {
            call: tuple([arg for index, arg in enumerate(call.args) if (call, index) not in gone])
            for call in dict(chunk)
        }
        return now.edit(Edit(expressions=kept))

    search.change_most(arguments, drop)
