"""Mistakes in deleting, unrolling and hoisting from loops."""

from copy import copy

from benchmarks.mistakes.editing import edited, with_arms
from benchmarks.mistakes.facts import Facts, blocks, fits, statements, uses
from benchmarks.mistakes.loops import Count, each_loop, loops, rounds
from cotrace.il import (
    Apply,
    Binary,
    Block,
    Call,
    FreshNames,
    Fun,
    Function,
    If,
    Let,
    Return,
    bottom_up,
    map_blocks,
)


def endless_inner_loop(program, correct=False):
    """A counted loop without calls or results is skipped. But a loop inside it may never end."""
    facts = Facts(program)

    def ends(loop, count):
        if abs(count.step) == 1 and count.op in ("!=", "<" if count.step > 0 else ">"):
            return True
        trips = rounds(start := loop.start(count.counter), count)
        return trips is not None and fits(start + trips * count.step)

    def is_cyclic(group):
        inner = {block.end for function in group.functions for block in blocks(function.body)}
        return any(jump in inner for function in group.functions for jump in facts.jumps[function.name])

    def change(loop):
        if not (count := loop.count()) or not ends(loop, count):
            return None
        if any(not isinstance(each, Let) for each in loop.header.bindings):
            return None
        if uses(loop.exit).keys() & {*loop.function.params, *(each.name for each in loop.header.bindings)}:
            return None
        body = statements(loop.body)
        groups = [each for each in body if isinstance(each, Fun)]
        inside = {loop.function.name, *(function.name for group in groups for function in group.functions)}
        targets = {each.function for each in body if isinstance(each, Apply)}
        if targets - inside or any(isinstance(each, Call | Return) for each in body):
            return None
        return None if correct and any(map(is_cyclic, groups)) else loop.exit

    return each_loop(facts, change)


def guard_dropped(program, correct=False):
    """A short loop that tests last is unrolled, and its test on entry goes. But that may be any branch."""
    facts = Facts(program)
    fresh, short = FreshNames(facts.functions), {}
    for loop in loops(facts):
        op, tested, limit = facts.comparison(loop.test.condition, loop.stays)
        counter, step = facts.offset(tested)
        if step and counter in loop.function.params and loop.step(counter) == step:
            further = rounds(start := loop.start(counter), Count(counter, op, limit, step))
            if further is not None and further <= 4 and fits(start + step):
                short[loop.entries[0]] = loop, max(further, 1)

    def unrolled(arm):
        loop, trips = short[arm.end]
        name, copies = loop.function.name, []

        def redirect(block):
            end = Apply(name, block.end.args) if block.end in loop.back else copy(block.end)
            return Block(tuple(map(copy, block.bindings)), end)

        for _ in range(trips):
            body, name = map_blocks(loop.header, redirect), fresh.like(loop.function.name)
            copies.append(Function(name, loop.function.params, body))
        return Block((*arm.bindings, Fun(tuple(copies))), Apply(name, arm.end.args))

    def change(block):
        if not isinstance(end := block.end, If) or end.then.end not in short:
            return None
        if any(isinstance(each, Call) for each in end.then.bindings):
            return None
        arm = unrolled(end.then)
        return with_arms(block, then=arm) if correct else Block(block.bindings + arm.bindings, arm.end)

    return edited(program.body, change)


def hoisted_division(program, correct=False):
    """The limit of a loop's second exit is computed ahead of its first. But it may be a division."""
    facts = Facts(program)

    def change(loop):
        if not (count := loop.count()) or not isinstance(second := loop.body.end, If):
            return None
        for _, counter, limit in facts.sides(facts.comparison(second.condition)):
            match facts.look(limit):
                case Binary("/", str() | int(), divisor) as quotient if counter == count.counter:
                    if not loop.is_known_before(quotient):
                        continue
                    if correct and not (isinstance(divisor, int) and divisor not in (0, -1)):
                        continue
                    own = [each for each in loop.body.bindings if type(each) is Let and each.name == limit]
                    if not own and isinstance(limit, str):
                        continue
                    name = limit if own else FreshNames(program.variable_names()).like("limit")
                    test = bottom_up(second.condition, lambda e, q=quotient, n=name: n if e == q else e)
                    rest = tuple(each for each in loop.body.bindings if each not in own)
                    header = loop.with_parts(body=Block(rest, If(test, second.then, second.otherwise)))
                    return Block((Let(name, quotient), *header.bindings), header.end)
        return None

    return each_loop(facts, change)
