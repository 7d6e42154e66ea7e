"""Names and scopes: well-formed, resolved, renamed apart and α-equivalent programs (§4.2, §4.5)."""

from oracles.judgments.rejection import Rejection, place_of
from semantics.expressions import Binary, Expr, Unary
from semantics.il.program import Program
from semantics.il.syntax import Apply, Block, Call, Fun, Function, If, Statement, expressions_of
from semantics.linear.syntax import Cond, Goto, Label, LinearProgram, Return


def check_well_formed(program: Program | LinearProgram) -> None:
    """Each application names a function in scope and gives it the right number of arguments.

    In Linear, each jump has exactly one label to go to, and the code does not run off its end.
    """
    if isinstance(program, LinearProgram):
        _check_labels(program)
        return
    flow = program.flow
    for application, reason in flow.ill_formed.items():
        raise Rejection("WF-APP", program, application, reason)
    if len(flow.successors) < len(flow.blocks):
        raise Rejection("WF-TREE", program, None, "one block object stands in two places")


def _check_labels(program: LinearProgram) -> None:
    for index, each in enumerate(program.code):
        if type(each) is Label and program.labels[each.name] != index:
            raise Rejection("WF-LABEL", program, each, "the label is defined twice")
        if (type(each) is Goto or type(each) is Cond) and each.label not in program.labels:
            raise Rejection("WF-GOTO", program, each, "there is no such label")
    last = program.code[-1] if program.code else None
    if not isinstance(last, Goto | Return):
        raise Rejection("WF-END", program, last, "the code runs off its end")


def check_resolved(program: Program) -> None:
    """The program is well-formed, and no two functions have the same name."""
    check_well_formed(program)
    seen = set()
    for function in program.flow.functions:
        if function.name in seen:
            raise Rejection("WF-FUN", program, function, "another function has this name")
        seen.add(function.name)


def check_renamed_apart(program: Program) -> None:
    """The program is resolved, binds no variable twice and no input, and reads only what is in scope."""
    check_resolved(program)
    bound = set(program.input_variables)
    scope = set(bound)

    def visit(block: Block, function: Function | None) -> None:
        names = list(function.params) if function else []
        for name in names:
            if name in bound:
                raise Rejection("APART-FUN", program, function, "{} is bound twice", [name])
            bound.add(name)
        scope.update(names)
        for binding in block.bindings:
            if type(binding) is Fun:
                for inner in binding.functions:
                    visit(inner.body, inner)
                continue
            if not scope.issuperset(binding.uses):
                raise out_of_scope(binding)
            name = binding.name
            if name in bound:
                raise Rejection("APART-LET", program, binding, "{} is bound twice", [name])
            bound.add(name)
            scope.add(name)
            names.append(name)
        if not scope.issuperset(block.end.uses):
            raise out_of_scope(block.end)
        if type(block.end) is If:
            visit(block.end.then, None)
            visit(block.end.otherwise, None)
        scope.difference_update(names)

    def out_of_scope(statement: Statement) -> Rejection:
        return Rejection("APART-SCOPE", program, statement, "not in scope: {}", set(statement.uses) - scope)

    visit(program.body, None)


def check_alpha_equivalent(before: Program, after: Program) -> None:
    """The programs differ only by a consistent renaming of bound variables, inputs and functions."""
    if before is not after:
        _Alpha(before, after).blocks(before.body, after.body, [])


def same_shape(left: Expr, right: Expr) -> bool:
    """Equal but for the names of variables."""
    if left is right:
        return True
    if type(left) is Binary:
        return (
            type(right) is Binary
            and left.op == right.op
            and same_shape(left.left, right.left)
            and same_shape(left.right, right.right)
        )
    if type(left) is Unary:
        return type(right) is Unary and left.op == right.op and same_shape(left.operand, right.operand)
    return type(left) is type(right) and (type(left) is str or left == right)


class _Alpha:
    """Two variables mean the same binder if each is the other's latest partner."""

    def __init__(self, before: Program, after: Program) -> None:
        self._before, self._after = before, after
        self._forth: dict[str, str] = {}
        self._back: dict[str, str] = {}
        self._functions: dict[Function, Function] = {}
        for name, here in before.locations.items():
            if here:
                # An input that has lost its place is paired with a name that no variable has.
                self._pair(here, after.locations.get(name) or f"#{name}", [])

    def _pair(self, old: str, new: str, undo: list[tuple[str, str, str, str]]) -> None:
        forth, back = self._forth, self._back
        undo.append((old, forth.get(old, old), new, back.get(new, new)))
        forth[old], back[new] = new, old

    def blocks(self, left: Block, right: Block, undo: list[tuple[str, str, str, str]]) -> None:
        forth, back = self._forth, self._back
        for old, new in zip(left.statements, right.statements, strict=False):
            if old is not new and not self._alike(old, new):
                problem = f"this does not match the input's {place_of(self._before, old)}"
                raise Rejection("ALPHA-SHAPE", self._after, new, problem)
            for here, there in zip(old.uses, new.uses, strict=True):
                if forth.get(here, here) != there or back.get(there, there) != here:
                    problem = f"{there} does not mean what {here} did"
                    raise Rejection("ALPHA-VAR", self._after, new, problem, [here, there])
            if type(old) is Fun and type(new) is Fun:
                self._groups(old, new)
            elif type(old) is If and type(new) is If:
                self.blocks(old.then, new.then, [])
                self.blocks(old.otherwise, new.otherwise, [])
            elif type(old) is Apply and type(new) is Apply:
                callee = self._before.flow.callee.get(old)
                if (callee and self._functions[callee]) is not self._after.flow.callee.get(new):
                    raise Rejection(
                        "ALPHA-APP", self._after, new, "this applies another function than before"
                    )
            elif hasattr(old, "name") and hasattr(new, "name"):
                self._pair(old.name, new.name, undo)
        for here, its_partner, there, their_partner in reversed(undo):
            forth[here], back[there] = its_partner, their_partner

    def _groups(self, old: Fun, new: Fun) -> None:
        pairs = list(zip(old.functions, new.functions, strict=True))
        self._functions.update(pairs)
        for first, second in pairs:
            undo: list[tuple[str, str, str, str]] = []
            for params in zip(reversed(first.params), reversed(second.params), strict=True):
                self._pair(*params, undo)
            self.blocks(first.body, second.body, undo)

    @staticmethod
    def _alike(old: Statement, new: Statement) -> bool:
        if type(old) is not type(new) or (
            type(old) is Call and type(new) is Call and old.extern != new.extern
        ):
            return False
        if type(old) is Fun and type(new) is Fun:
            return [len(each.params) for each in old.functions] == [
                len(each.params) for each in new.functions
            ]
        left, right = expressions_of(old), expressions_of(new)
        return len(left) == len(right) and all(map(same_shape, left, right))
