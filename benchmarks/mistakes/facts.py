"""What the passes know of a program in IL/F that is renamed apart, and their ways to change it."""

from collections import Counter, defaultdict
from functools import cached_property

from cotrace.il import (
    Apply,
    Binary,
    Block,
    Call,
    Fun,
    If,
    Let,
    Unary,
    bottom_up,
    map_expressions,
    rewrite,
    substitute,
    wrap,
)

MIN, MAX = -(2**31), 2**31 - 1
MIRRORED = {"<": ">", "<=": ">=", ">": "<", ">=": "<=", "=": "="}
NEGATED = {"<": ">=", "<=": ">", ">": "<=", ">=": "<", "=": "!=", "!=": "="}


def fits(number):
    return MIN <= number <= MAX


def blocks(block):
    """The block and all that are nested in it."""
    pending = [block]
    while pending:
        yield (block := pending.pop())
        if isinstance(block.end, If):
            pending += [block.end.otherwise, block.end.then]
        pending += [function.body for function in defined_in(block)]


def defined_in(block):
    return [function for each in block.bindings if isinstance(each, Fun) for function in each.functions]


def statements(block):
    return [statement for each in blocks(block) for statement in each.statements]


def uses(block):
    return Counter(name for statement in statements(block) for name in statement.uses)


def replaced(block, replacements):
    return map_expressions(block, lambda expr: substitute(expr, replacements))


def simplified(block, rule):
    """With `rule` applied to every subexpression. It gives None where it does not apply."""

    def once(expr):
        result = rule(expr)
        return expr if result is None else result

    return map_expressions(block, lambda expr: expr if (new := bottom_up(expr, once)) == expr else new)


def edited(block, change):
    """With `change` applied to every block, outer ones first. It gives None where it does not apply."""
    return rewrite(block, lambda each: change(each) or each)


def with_argument(application, place, argument):
    args = application.args
    return Apply(application.function, (*args[:place], argument, *args[place + 1 :]))


class Facts:
    def __init__(self, program):
        self.program = program
        self.functions, self.definitions = {}, {}
        self.jumps = defaultdict(list)
        """For each function's name, its applications."""
        for statement in statements(program.body):
            match statement:
                case Let(name, value):
                    self.definitions[name] = value
                case Fun(functions):
                    self.functions |= {function.name: function for function in functions}
                case Apply(function):
                    self.jumps[function].append(statement)

    def look(self, expr):
        """The operation that `let` binds to a variable. Anything else is itself."""
        while isinstance(expr, str) and expr in self.definitions:
            expr = self.definitions[expr]
        return expr

    def plain(self, expr):
        """With each parameter that only ever gets one atom replaced by it, which may be out of scope."""
        return substitute(expr, self._copies)

    def meaning(self, expr):
        """As `look`, but also through such parameters."""
        while isinstance(expr := self.plain(expr), str) and expr in self.definitions:
            expr = self.definitions[expr]
        return expr

    def offset(self, expr):
        """`(x, C)` for what means `x + C`."""
        match self.meaning(expr):
            case Binary("+", base, int(amount)) | Binary("+", int(amount), base):
                return base, amount
            case Binary("-", base, int(amount)):
                return base, wrap(-amount)
        return self.plain(expr), 0

    def comparison(self, condition, holds=True):
        """`(op, left, right)` for what a condition says where it holds, or fails. `op` may be `!=`."""
        match self.meaning(condition):
            case Unary("!", operand):
                return self.comparison(operand, not holds)
            case Unary("?", operand):
                return self.comparison(operand, holds)
            case Binary(op, left, right) if op in MIRRORED:
                if isinstance(left, int):
                    op, left, right = MIRRORED[op], right, left
                return op if holds else NEGATED[op], left, right
        return "!=" if holds else "=", self.plain(condition), 0

    @cached_property
    def visible(self):
        """For each function's name, the variables that are in scope where it is defined."""
        found, pending = {}, [(self.program.body, frozenset(self.program.input_variables))]
        while pending:
            block, scope = pending.pop()
            for binding in block.bindings:
                if isinstance(binding, Let | Call):
                    scope |= {binding.name}
                    continue
                for function in binding.functions:
                    found[function.name] = scope
                    pending.append((function.body, scope.union(function.params)))
            if isinstance(block.end, If):
                pending += [(block.end.then, scope), (block.end.otherwise, scope)]
        return found

    @cached_property
    def _copies(self):
        copies, changed = {}, True
        while changed:
            changed = False
            for name, function in self.functions.items():
                for place, param in enumerate(function.params):
                    args = [jump.args[place] for jump in self.jumps[name]]
                    if param in copies or not all(isinstance(arg, str | int) for arg in args):
                        continue
                    if len(others := {copies.get(arg, arg) for arg in args} - {param}) == 1:
                        only, changed = others.pop(), True
                        copies = {copy: only if old == param else old for copy, old in copies.items()}
                        copies[param] = only
        return copies


def with_arms(block, then=None, otherwise=None):
    end = block.end
    return Block(block.bindings, If(end.condition, then or end.then, otherwise or end.otherwise))
