"""The passes' ways to change a program."""

from cotrace.il import Apply, Block, Fun, If, Return, bottom_up, map_expressions, rewrite, substitute


def replaced(block, replacements):
    return map_expressions(block, lambda expr: substitute(expr, replacements))


def simplified(block, rule):
    """With `rule` applied to every subexpression. It gives None where it does not apply."""

    def once(expr):
        result = rule(expr)
        return expr if result is None else result

    return map_expressions(block, lambda expr: expr if (new := bottom_up(expr, once)) == expr else new)


def simplified_by_block(block, rule):
    """As `simplified`, but with `rule(expr, block)`, where the block is the one in the given program."""

    def change(block):
        end, empty = block.end, Block((), Return(0))
        own = [each for each in block.bindings if not isinstance(each, Fun)]
        flat = Block(tuple(own), If(end.condition, empty, empty) if isinstance(end, If) else end)
        flat = simplified(flat, lambda expr: rule(expr, block))
        new = dict(zip(own, flat.bindings, strict=True))
        end = If(flat.end.condition, end.then, end.otherwise) if isinstance(end, If) else flat.end
        return Block(tuple(new.get(each, each) for each in block.bindings), end)

    return rewrite(block, change)


def edited(block, change):
    """With `change` applied to every block, outer ones first. It gives None where it does not apply."""
    return rewrite(block, lambda each: change(each) or each)


def with_argument(application, place, argument):
    args = application.args
    return Apply(application.function, (*args[:place], argument, *args[place + 1 :]))


def with_arms(block, then=None, otherwise=None):
    end = block.end
    return Block(block.bindings, If(end.condition, then or end.then, otherwise or end.otherwise))
