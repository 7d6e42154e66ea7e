"""The thesis's transformations, written as plainly as its figures.

The compiler's phases compute their own annotation. These take any, which is what the theorems are about.
"""

from cotrace.analyses import Extreme, Liveness
from cotrace.il import (
    Apply,
    Block,
    Call,
    Fun,
    Function,
    If,
    Let,
    Stuck,
    bottom_up,
    evaluate,
    map_expressions,
    rewrite,
    substitute,
    variables,
)


def _needed(program, block, live_ins, truly, functional, dead):
    """The least live set before the block (Figs. 9.2 and 9.4). Adds the skipped bindings to `dead`."""
    end = block.end
    live = set(end.uses)
    if isinstance(end, If):
        for branch in (end.then, end.otherwise):
            live |= _needed(program, branch, live_ins, truly, functional, dead)
    elif isinstance(end, Apply):
        params, live_in = program.flow.callee[end].params, live_ins[end.function]
        passed = [arg for param, arg in zip(params, end.args, strict=True) if param in live_in or not truly]
        live = {name for arg in passed for name in variables(arg)}
        live |= set() if functional else live_in - set(params)
    for binding in reversed(block.bindings):
        if isinstance(binding, Fun):
            for function in binding.functions if functional else ():
                live |= live_ins[function.name] - set(function.params)
        elif binding.name in live or isinstance(binding, Call) or not truly:
            live = live - {binding.name} | set(binding.uses)
        else:
            dead.add(binding)
    return live


def least_liveness(program, at_least=None, *, truly=False, functional=False):
    """By rounds over the whole program. `at_least` has live-ins that are claimed without need."""
    functions = program.flow.functions
    live_ins = {each.name: frozenset(() if truly else each.params) for each in functions}
    live_ins = {name: live.union((at_least or {}).get(name, ())) for name, live in live_ins.items()}
    while True:
        following = {
            each.name: live_ins[each.name] | _needed(program, each.body, live_ins, truly, functional, set())
            for each in functions
        }
        if following == live_ins:
            return Liveness(live_ins)
        live_ins = following


def dve(program, live):
    """Fig. 9.5."""
    flow, dead = program.flow, set()
    for body in (program.body, *flow.function_of):
        _needed(program, body, live.functions, True, False, dead)

    def kept(function, items):
        pairs = zip(function.params, items, strict=True)
        return tuple(item for param, item in pairs if param in live.functions[function.name])

    def in_block(block):
        end = block.end
        if isinstance(end, Apply):
            end = Apply(end.function, kept(flow.callee[end], end.args))
        return Block(tuple(each for each in block.bindings if each not in dead), end)

    return program.with_body(
        rewrite(program.body, in_block, lambda each: (each.name, kept(each, each.params)))
    )


def value_of(expr):
    """The value in the empty environment, or `None`."""
    try:
        return evaluate(expr, {})
    except Stuck:
        return None


def uce(program, marked):
    """Fig. 11.4."""

    def visit(block):
        bindings = []
        for each in block.bindings:
            if not isinstance(each, Fun):
                bindings.append(each)
            elif kept := [function for function in each.functions if function.body in marked]:
                bindings.append(Fun(tuple(Function(one.name, one.params, visit(one.body)) for one in kept)))
        end = block.end
        if not isinstance(end, If):
            return Block(tuple(bindings), end)
        if (value := value_of(end.condition)) is None:
            return Block(tuple(bindings), If(end.condition, visit(end.then), visit(end.otherwise)))
        rest = visit(end.then if value else end.otherwise)
        return Block((*bindings, *rest.bindings), rest.end)

    return program.with_body(visit(program.body))


def cop(program, constants):
    """Fig. 14.5, with the assertions of Def. 14.10."""
    known = {name: value for name, value in constants.values.items() if isinstance(value, int)}

    def folded(expr):
        return expr if (value := value_of(expr)) is None else value

    def assertion(function):
        facts = [constants.values.get(param, Extreme.BOTTOM) for param in function.params]
        if function.body not in constants.reachable or Extreme.BOTTOM in facts:
            return None
        return {param: known[param] for param in function.params if param in known}

    body = map_expressions(program.body, lambda expr: bottom_up(substitute(expr, known), folded))
    return program.with_body(body), {each.name: assertion(each) for each in program.flow.functions}


def overwriting_the_dead(program, live, at_start):
    """Destroys each variable that is not live, at the start of the program and of every function."""
    names = sorted(program.variable_names())
    live_in = {each.body: live.functions[each.name] for each in program.flow.functions}
    live_in[program.body] = at_start

    def in_block(block):
        junk = [Let(name, -77777) for name in names if name not in live_in.get(block, names)]
        return Block((*junk, *block.bindings), block.end)

    return program.with_body(rewrite(program.body, in_block))
