"""Loops and their counters, as the passes recognize them."""

from typing import NamedTuple

from benchmarks.mistakes.editing import edited, with_arms
from benchmarks.mistakes.facts import blocks, statements
from cotrace.il import Call, Expr, Fun, If, Let, variables


class Count(NamedTuple):
    """A loop goes on while `counter op limit`, and each round adds `step` to the counter."""

    counter: str
    op: str
    limit: Expr
    step: int


class Loop:
    """A function that applies itself, and whose first branch has one arm that never does."""

    def __init__(self, facts, function, back, stays):
        self.facts, self.function, self.back, self.stays = facts, function, back, stays
        self.entries = [jump for jump in facts.jumps[function.name] if jump not in back]
        self.header = function.body
        self.test = test = function.body.end
        self.body, self.exit = (test.then, test.otherwise) if stays else (test.otherwise, test.then)

    def starts(self, param):
        place = self.function.params.index(param)
        return [self.facts.plain(jump.args[place]) for jump in self.entries]

    def start(self, param):
        """Its first value, if the loop has one entry."""
        return self.starts(param)[0] if len(self.entries) == 1 else None

    def nexts(self, param):
        return [jump.args[self.function.params.index(param)] for jump in self.back]

    def step(self, param):
        """The constant that every round adds to it, if there is one."""
        first, *others = [self.facts.offset(arg) for arg in self.nexts(param)]
        same = first[0] == self.facts.plain(param) and all(other == first for other in others)
        return first[1] if same else None

    def is_invariant(self, expr):
        inside = bound_in(self.header)
        for name in variables(self.facts.plain(expr)):
            if name in self.function.params and self.step(name) != 0:
                return False
            if name in inside and (inside[name] is None or not self.is_invariant(inside[name])):
                return False
        return True

    def is_known_before(self, expr):
        return self.facts.visible[self.function.name].issuperset(variables(expr))

    def count(self):
        for op, counter, limit in self.facts.sides(self.facts.comparison(self.test.condition, self.stays)):
            if counter in self.function.params and (step := self.step(counter)) and self.is_invariant(limit):
                return Count(counter, op, limit, step)
        return None

    def with_parts(self, body=None, exit=None):
        """The header, with another body or exit."""
        return with_arms(self.header, body, exit) if self.stays else with_arms(self.header, exit, body)


def bound_in(block):
    """The variables that it binds, each with its definition or None."""
    inside = {}
    for statement in statements(block):
        if isinstance(statement, Fun):
            inside |= {param: None for each in statement.functions for param in each.params}
        elif isinstance(statement, Let | Call):
            inside[statement.name] = statement.value if isinstance(statement, Let) else None
    return inside


def loops(facts):
    for name, function in facts.functions.items():
        if isinstance(test := function.body.end, If):
            inner = {block.end for block in blocks(function.body)}
            back = [jump for jump in facts.jumps[name] if jump in inner]
            for stays, arm in (True, test.then), (False, test.otherwise):
                if back and len(back) < len(facts.jumps[name]) and {*back} <= {b.end for b in blocks(arm)}:
                    yield Loop(facts, function, back, stays)


def each_loop(facts, change):
    """The program with `change(loop)` for each loop's header, unless that is None or an outer one changed."""
    headers = {loop.header: loop for loop in loops(facts)}
    return edited(facts.program.body, lambda block: change(headers[block]) if block in headers else None)


def rounds(start, count):
    """How often a loop between constants would go round if numbers did not wrap; None if for ever."""
    _, op, limit, step = count
    if not isinstance(start, int) or not isinstance(limit, int):
        return None
    if op not in (("<", "<=") if step > 0 else (">", ">=")):
        return None
    distance = (limit - start if step > 0 else start - limit) + (op in ("<=", ">="))
    return max(0, -(-distance // abs(step)))
