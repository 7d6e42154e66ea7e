"""Every change that a reduction makes to a term, described as data and carried out in one walk."""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field

from semantics.expressions import Binary, Expr, substitute, substitute_all
from semantics.il.flow import Flow
from semantics.il.syntax import (
    Apply,
    Binding,
    Block,
    Call,
    End,
    Fun,
    Function,
    If,
    Let,
    Return,
    Statement,
    expressions_of,
)


@dataclass(frozen=True)
class Edit:
    """An edit need not keep the program's meaning: the failure decides whether it is kept."""

    start: Block | None = None
    """The new term, put together from parts of the old."""
    tails: Mapping[Statement, Block] = field(default_factory=dict)
    """What replaces a statement and the rest of its block."""
    expressions: Mapping[Statement, tuple[Expr, ...]] = field(default_factory=dict)
    dropped: Mapping[Statement, Expr] = field(default_factory=dict)
    """Bindings to remove, each with what to read instead of its variable."""
    dropped_functions: Collection[Function] = ()
    """An application of one returns the sum of its arguments instead."""
    dropped_parameters: Collection[tuple[Function, int]] = ()
    inlined: Collection[Function] = ()
    """Inside its own body, an application of one returns too."""
    binds_arguments: bool = False
    """Inlining makes a `let` of each parameter, instead of reading the argument in its place."""
    free_names: Mapping[str, str] = field(default_factory=dict)
    bound_name: Callable[[str], str] = str
    """Asked at every binding of a variable."""
    function_names: Mapping[Function, str] = field(default_factory=dict)
    extern_names: Mapping[str, str] = field(default_factory=dict)


def total(terms: Sequence[Expr]) -> Expr:
    """Their sum, balanced, so that taking an operand halves it."""
    if len(terms) <= 1:
        return terms[0] if terms else 0
    middle = (len(terms) + 1) // 2
    return Binary("+", total(terms[:middle]), total(terms[middle:]))


def returning(*terms: Expr) -> Block:
    return Block((), Return(total(terms)))


def edited(flow: Flow, edit: Edit) -> Block:
    """All nodes are new, so that none stands twice even if the edit repeats a part."""
    return _Editor(flow, edit).block(edit.start or flow.entry)


class _Editor:
    def __init__(self, flow: Flow, edit: Edit) -> None:
        self._callees = flow.callee
        self._edit = edit
        self._meanings: dict[str, Expr] = dict(edit.free_names)
        self._hidden: list[tuple[str, Expr]] = []
        self._being_inlined: set[Function] = set()

    def block(self, block: Block) -> Block:
        depth = len(self._hidden)
        bindings: list[Binding] = []
        end = self._splice(block, bindings)
        self._leave(depth)
        return Block(tuple(bindings), end)

    def _mean(self, name: str, meaning: Expr) -> None:
        self._hidden.append((name, self._meanings.get(name, name)))
        self._meanings[name] = meaning

    def _bind(self, name: str) -> str:
        self._mean(name, new := self._edit.bound_name(name))
        return new

    def _leave(self, depth: int) -> None:
        while len(self._hidden) > depth:
            name, meaning = self._hidden.pop()
            self._meanings[name] = meaning

    def _expressions(self, statement: Statement) -> tuple[Expr, ...]:
        exprs = self._edit.expressions.get(statement, expressions_of(statement))
        return substitute_all(exprs, self._meanings)

    def _splice(self, block: Block, bindings: list[Binding]) -> End:
        """Append the block's bindings, and return its end."""
        edit = self._edit
        for binding in block.bindings:
            if binding in edit.tails:
                return self._splice(edit.tails[binding], bindings)
            if type(binding) is Fun:
                gone = edit.dropped_functions
                kept = [each for each in binding.functions if each not in gone and each not in edit.inlined]
                if kept:
                    bindings.append(Fun(tuple([self._function(function) for function in kept])))
            elif binding in edit.dropped:
                self._mean(binding.name, substitute(edit.dropped[binding], self._meanings))
            elif type(binding) is Call:
                args, extern = self._expressions(binding), binding.extern
                bindings.append(Call(self._bind(binding.name), edit.extern_names.get(extern, extern), args))
            else:
                (value,) = self._expressions(binding)
                bindings.append(Let(self._bind(binding.name), value))
        end = block.end
        if end in edit.tails:
            return self._splice(edit.tails[end], bindings)
        exprs = self._expressions(end)
        if type(end) is If:
            return If(exprs[0], self.block(end.then), self.block(end.otherwise))
        callee = self._callees.get(end) if type(end) is Apply else None
        if callee is None or callee in edit.dropped_functions or callee in self._being_inlined:
            return Return(total(exprs))
        if callee not in edit.inlined:
            args = tuple([exprs[index] for index in self._kept_positions(callee)])
            return Apply(edit.function_names.get(callee, callee.name), args)
        for param, arg in reversed(list(zip(callee.params, exprs, strict=True))):
            if edit.binds_arguments:
                bindings.append(Let(self._bind(param), arg))
            else:
                self._mean(param, arg)
        self._being_inlined.add(callee)
        end = self._splice(callee.body, bindings)
        self._being_inlined.remove(callee)
        return end

    def _kept_positions(self, function: Function) -> list[int]:
        dropped = self._edit.dropped_parameters
        return [index for index in range(len(function.params)) if (function, index) not in dropped]

    def _function(self, function: Function) -> Function:
        depth = len(self._hidden)
        # Backwards, because the first of two equal parameters wins.
        params = [self._bind(function.params[index]) for index in reversed(self._kept_positions(function))]
        body = self.block(function.body)
        self._leave(depth)
        return Function(self._edit.function_names.get(function, function.name), tuple(params[::-1]), body)
