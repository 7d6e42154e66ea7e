"""What the passes know of a program in IL/F that is renamed apart."""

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
    Return,
    Unary,
    evaluate,
    substitute,
    wrap,
)

MIN, MAX = -(2**31), 2**31 - 1
MIRRORED = {"<": ">", "<=": ">=", ">": "<", ">=": "<=", "=": "="}
NEGATED = {"<": ">=", "<=": ">", ">": "<=", ">=": "<", "=": "!=", "!=": "="}


def fits(number):
    return MIN <= number <= MAX


def holds(op, left, right):
    return left != right if op == "!=" else bool(evaluate(Binary(op, left, right), {}))


def compared(op, left, right):
    return Unary("!", Binary("=", left, right)) if op == "!=" else Binary(op, left, right)


def leaf(block):
    """For a block that only jumps or returns, something that is equal for all that do the same."""
    match block:
        case Block((), Apply(function, args)):
            return function, args
        case Block((), Return(value)):
            return None, (value,)
    return None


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

    def comparison(self, condition, taken=True):
        """`(op, left, right)` for what a condition says where it is `taken`, or not. `op` may be `!=`."""
        match self.meaning(condition):
            case Unary("!", operand):
                return self.comparison(operand, not taken)
            case Unary("?", operand):
                return self.comparison(operand, taken)
            case Binary(op, left, right) if op in MIRRORED:
                if isinstance(left, int):
                    op, left, right = MIRRORED[op], right, left
                return op if taken else NEGATED[op], left, right
        return "!=" if taken else "=", self.plain(condition), 0

    @cached_property
    def guards(self):
        """For each block, the comparisons that hold in it because of the branches around it."""
        found = {self.program.body: ()}
        for block in blocks(self.program.body):
            found |= {function.body: found[block] for function in defined_in(block)}
            if isinstance(end := block.end, If):
                found[end.then] = (*found[block], self.comparison(end.condition))
                found[end.otherwise] = (*found[block], self.comparison(end.condition, taken=False))
        return found

    def sides(self, comparison):
        """The comparison with plain operands, both ways round."""
        op, left, right = comparison[0], self.plain(comparison[1]), self.plain(comparison[2])
        return (op, left, right), (MIRRORED.get(op, op), right, left)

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
        reached, pending = {}, [self.program.body]
        while pending:
            match pending.pop().end:
                case If(_, then, otherwise):
                    pending += [then, otherwise]
                case Apply(name) if name not in reached:
                    reached[name] = self.functions[name]
                    pending.append(reached[name].body)
        # In code that is never reached, a parameter could be a copy of what is computed from it.
        copies, changed = {}, True
        while changed:
            changed = False
            for name, function in reached.items():
                for place, param in enumerate(function.params):
                    args = [jump.args[place] for jump in self.jumps[name]]
                    if param in copies or not all(isinstance(arg, str | int) for arg in args):
                        continue
                    if len(others := {copies.get(arg, arg) for arg in args} - {param}) == 1:
                        only, changed = others.pop(), True
                        copies = {copy: only if old == param else old for copy, old in copies.items()}
                        copies[param] = only
        return copies
