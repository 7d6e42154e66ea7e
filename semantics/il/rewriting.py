"""Ways to build a changed term. A part that does not change stays the same object."""

from collections.abc import Callable, Iterable, Sequence
from operator import is_
from typing import TypeAlias

from semantics.expressions import Expr
from semantics.il.syntax import KEYWORDS, Apply, Binding, Block, Call, End, Fun, Function, If, Let, Return


def rebuilt(block: Block, bindings: Sequence[Binding], end: End) -> Block:
    bindings = tuple(bindings)
    return block if end is block.end and bindings == block.bindings else Block(bindings, end)


def with_parts(end: If, condition: Expr, then: Block, otherwise: Block) -> If:
    if condition is end.condition and then is end.then and otherwise is end.otherwise:
        return end
    return If(condition, then, otherwise)


Head: TypeAlias = Callable[[Function], tuple[str, tuple[str, ...]]]


def rewrite(block: Block, change: Callable[[Block], Block], head: Head | None = None) -> Block:
    """Replace each block by `change(block)`, then go on with the blocks inside the replacement.

    `head` gives a function's new name and parameters.
    """
    block = change(block)
    bindings, end = block.bindings, block.end
    if Fun in map(type, bindings):
        bindings = _rewrite_groups(bindings, change, head)
    if type(end) is If:
        then, otherwise = rewrite(end.then, change, head), rewrite(end.otherwise, change, head)
        end = with_parts(end, end.condition, then, otherwise)
    return block if end is block.end and bindings == block.bindings else Block(bindings, end)


def _rewrite_groups(
    bindings: tuple[Binding, ...], change: Callable[[Block], Block], head: Head | None
) -> tuple[Binding, ...]:
    rewritten = list(bindings)
    for index, group in enumerate(bindings):
        if type(group) is Fun:
            functions = []
            for function in group.functions:
                name, params = head(function) if head else (function.name, function.params)
                body = rewrite(function.body, change, head)
                same = body is function.body and name == function.name and params == function.params
                functions.append(function if same else Function(name, params, body))
            if tuple(functions) != group.functions:
                rewritten[index] = Fun(tuple(functions))
    return tuple(rewritten)


def map_blocks(block: Block, change: Callable[[Block], Block]) -> Block:
    """Replace each block by `change(block)`, inner blocks first. What `change` adds is not visited."""

    def visit_group(group: Fun) -> Fun:
        return Fun(tuple([Function(each.name, each.params, visit(each.body)) for each in group.functions]))

    def visit(block: Block) -> Block:
        bindings = [visit_group(each) if type(each) is Fun else each for each in block.bindings]
        end = block.end
        if type(end) is If:
            end = If(end.condition, visit(end.then), visit(end.otherwise))
        return change(Block(tuple(bindings), end))

    return visit(block)


def map_expressions(block: Block, change: Callable[[Expr], Expr]) -> Block:
    """Replace each whole expression of each statement by `change(expression)`."""

    def in_block(block: Block) -> Block:
        bindings: list[Binding] = []
        for binding in block.bindings:
            if type(binding) is Let:
                if (value := change(binding.value)) is not binding.value:
                    binding = Let(binding.name, value)
            elif type(binding) is Call and (args := _map(binding.args, change)) is not binding.args:
                binding = Call(binding.name, binding.extern, args)
            bindings.append(binding)
        end = block.end
        if type(end) is If:
            end = with_parts(end, change(end.condition), end.then, end.otherwise)
        elif type(end) is Apply:
            args = _map(end.args, change)
            end = end if args is end.args else Apply(end.function, args)
        elif (value := change(end.value)) is not end.value:
            end = Return(value)
        return rebuilt(block, bindings, end)

    return rewrite(block, in_block)


def _map(args: tuple[Expr, ...], change: Callable[[Expr], Expr]) -> tuple[Expr, ...]:
    changed = [change(arg) for arg in args]
    return args if all(map(is_, changed, args)) else tuple(changed)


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
