"""Elimination of argument expressions (§2.4.1): every argument becomes a variable.

An external call may keep its constants, which go straight into the argument registers.
"""

from compiler.middle.rename_apart import bound_names
from semantics.expressions import Expr, variables
from semantics.il.rewriting import FreshNames, rebuilt, rewrite
from semantics.il.syntax import Apply, Binding, Block, Call, Let
from semantics.stages import Options, Stage

_WORTH_SCHEDULING = 32


def eae(stage: Stage, options: Options) -> Stage:
    program = stage.il
    fresh = FreshNames(bound_names(program))

    def named(expr: Expr, bindings: list[Binding]) -> str:
        bindings.append(binding := Let(fresh.like("a"), expr))
        return binding.name

    def in_block(block: Block) -> Block:
        bindings: list[Binding] = []
        for binding in block.bindings:
            if type(binding) is Call:
                args = tuple(
                    [arg if isinstance(arg, int | str) else named(arg, bindings) for arg in binding.args]
                )
                if args != binding.args:
                    binding = Call(binding.name, binding.extern, args)
            bindings.append(binding)
        end = block.end
        if type(end) is Apply and (order := _schedule(program.flow.callee[end].params, end.args)):
            passed = list(end.args)
            for index in order:
                passed[index] = named(passed[index], bindings)
            end = Apply(end.function, tuple(passed))
        return rebuilt(block, bindings, end)

    return Stage(program.with_body(rewrite(program.body, in_block)))


def _schedule(params: tuple[str, ...], args: tuple[Expr, ...]) -> list[int]:
    """The arguments to name, each after those that still read its parameter, so both can share a register."""
    pending = [index for index, arg in enumerate(args) if type(arg) is not str]
    if not 1 < len(pending) <= _WORTH_SCHEDULING:
        return pending
    reads = {index: variables(args[index]) for index in pending}
    order = []
    while pending:
        for index in pending:
            if not any(params[index] in reads[other] for other in pending if other != index):
                break
        else:
            index = pending[0]
        pending.remove(index)
        order.append(index)
    return order
