"""Reads a draft back as While.

Such a draft has no parameters. A block defines at most one function: the join of the branch that ends the
block, or the head of the loop that it enters. Every other application falls through.
"""

from semantics.il import syntax as il
from semantics.while_.syntax import Assign, Call, If, Return, Statement, Statements, While


def structured(block: il.Block) -> Statements:
    statements: list[Statement] = []
    body = None
    for binding in block.bindings:
        match binding:
            case il.Let(name, value):
                statements.append(Assign(name, value))
            case il.Call(name, extern, args):
                statements.append(Call(name, extern, args))
            case il.Fun(functions):
                body = functions[0].body
    match block.end:
        case il.Return(value):
            statements.append(Return(value))
        case il.If(condition, then, otherwise) if body:
            statements += (If(condition, structured(then), structured(otherwise)), *structured(body))
        case il.If(condition, then, otherwise) if type(then.end) is il.Return:
            statements += (If(condition, structured(then)), *structured(otherwise))
        case il.If(condition, then, otherwise):
            statements.append(If(condition, structured(then), structured(otherwise)))
        case il.Apply() if body:
            head = body.end
            assert type(head) is il.If
            statements += (While(head.condition, structured(head.then)), *structured(head.otherwise))
    return tuple(statements)
