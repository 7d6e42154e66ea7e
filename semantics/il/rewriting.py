"""Ways to build a changed term. A part that does not change stays the same object."""

from collections.abc import Callable, Iterable, Sequence
from operator import is_

from semantics.expressions import Expr
from semantics.il.syntax import KEYWORDS, Apply, Binding, Block, Call, End, Fun, Function, If, Let, Return


def rebuilt(block: Block, bindings: Sequence[Binding], end: End) -> Block:
    bindings = tuple(bindings)
    return block if end is block.end and bindings == block.bindings else Block(bindings, end)


def with_bodies(group: Fun, change: Callable[[Block], Block]) -> Fun:
    functions = []
    for function in group.functions:
        body = change(function.body)
        functions.append(
            function if body is function.body else Function(function.name, function.params, body)
        )
    return with_functions(group, functions)


def with_functions(group: Fun, functions: Sequence[Function]) -> Fun:
    return group if tuple(functions) == group.functions else Fun(tuple(functions))


def with_parts(end: If, condition: Expr, then: Block, otherwise: Block) -> If:
    if condition is end.condition and then is end.then and otherwise is end.otherwise:
        return end
    return If(condition, then, otherwise)


def map_expressions(block: Block, change: Callable[[Expr], Expr]) -> Block:
    """Replace each whole expression of each statement by `change(expression)`."""

    def visit(block: Block) -> Block:
        bindings: list[Binding] = []
        for binding in block.bindings:
            if type(binding) is Let:
                value = change(binding.value)
                bindings.append(binding if value is binding.value else Let(binding.name, value))
            elif type(binding) is Call:
                args = map_arguments(binding.args, change)
                bindings.append(binding if args is binding.args else Call(binding.name, binding.extern, args))
            else:
                bindings.append(with_bodies(binding, visit))
        end = block.end
        if type(end) is If:
            end = with_parts(end, change(end.condition), visit(end.then), visit(end.otherwise))
        elif type(end) is Apply:
            args = map_arguments(end.args, change)
            end = end if args is end.args else Apply(end.function, args)
        elif (value := change(end.value)) is not end.value:
            end = Return(value)
        return rebuilt(block, bindings, end)

    return visit(block)


def map_arguments(args: tuple[Expr, ...], change: Callable[[Expr], Expr]) -> tuple[Expr, ...]:
    changed = [change(arg) for arg in args]
    return args if all(map(is_, changed, args)) else tuple(changed)


def map_blocks(block: Block, change: Callable[[Block], Block]) -> Block:
    """Replace each block by `change(block)`, inner blocks first."""

    def visit(block: Block) -> Block:
        bindings = [with_bodies(each, visit) if type(each) is Fun else each for each in block.bindings]
        end = block.end
        if type(end) is If:
            end = with_parts(end, end.condition, visit(end.then), visit(end.otherwise))
        return change(rebuilt(block, bindings, end))

    return visit(block)


class FreshNames:
    """Hands out names that are neither taken nor keywords."""

    def __init__(self, taken: Iterable[str] = ()) -> None:
        self._taken = {*taken, *KEYWORDS}
        self._counts: dict[str, int] = {}

    def like(self, name: str) -> str:
        """`name` itself if it is free; else, for `x` or `x_1`, the next free one of `x_1`, `x_2`, ..."""
        if name in self._taken:
            stem, _, suffix = name.rpartition("_")
            stem = "v" if name[0] == "$" else stem if stem and suffix.isdigit() else name
            count = self._counts.get(stem, 0) + 1
            while (name := f"{stem}_{count}") in self._taken:
                count += 1
            self._counts[stem] = count
        self._taken.add(name)
        return name
