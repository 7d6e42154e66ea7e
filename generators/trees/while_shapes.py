"""While as a shape of IL/I, so that programs are generated and reduced in one language only.

In this shape functions have no parameters, and a block defines at most one: the join of the branch that
ends the block, or the head of the loop that it enters. Every other application falls through.
"""

from itertools import count

from semantics.expressions import Binary
from semantics.il import syntax as il
from semantics.while_.syntax import Assign, Call, If, Return, Statement, Statements, While, WhileProgram

RUNNING_OFF = Binary("/", 0, 0)
"""Returning this stands for running off the end: both are stuck."""


def as_while(term: il.Block) -> WhileProgram:
    return WhileProgram(_left_open(_statements(term)))


def _left_open(statements: Statements) -> Statements:
    match statements[-1:]:
        case [Return(value)] if value == RUNNING_OFF:
            return statements[:-1]
        case [If(condition, then, otherwise)]:
            return (*statements[:-1], If(condition, _left_open(then), _left_open(otherwise)))
    return statements


def _statements(first: il.Block) -> Statements:
    statements: list[Statement] = []
    block: il.Block | None = first
    while block:
        defined = None
        for binding in block.bindings:
            match binding:
                case il.Let(name, value):
                    statements.append(Assign(name, value))
                case il.Call(name, extern, args):
                    statements.append(Call(name, extern, args))
                case il.Fun(functions):
                    defined = functions[0].body
        end, block = block.end, None
        match end, defined:
            case il.Return(value), _:
                statements.append(Return(value))
            case il.If(condition, il.Block(_, il.Return(value)) as then, otherwise), None if (
                value != RUNNING_OFF
            ):
                statements.append(If(condition, _statements(then)))
                block = otherwise
            case il.If(condition, then, otherwise), _:
                statements.append(If(condition, _statements(then), _statements(otherwise)))
                block = defined
            case il.Apply(), il.Block((), il.If(condition, body, following)):
                statements.append(While(condition, _statements(body)))
                block = following
            case il.Apply(), il.Block() as body:
                statements.append(While(1, _statements(body)))
    return tuple(statements)


def as_term(program: WhileProgram) -> il.Block:
    labels = (f"f{number}" for number in count())

    def block(statements: Statements, label: str | None) -> il.Block:
        # From the back, since what follows a statement goes inside its translation.
        end: il.End = il.Apply(label, ()) if label else il.Return(RUNNING_OFF)
        backwards: list[il.Binding] = []
        for statement in reversed(statements):
            match statement:
                case Assign(name, value):
                    backwards.append(il.Let(name, value))
                case Call(name, extern, args):
                    backwards.append(il.Call(name, extern, args))
                case Return(value):
                    backwards, end = [], il.Return(value)
                case If() | While():
                    name, body = next(labels), il.Block(tuple(reversed(backwards)), end)
                    if isinstance(statement, If):
                        then, otherwise = block(statement.then, name), block(statement.otherwise, name)
                        end = il.If(statement.condition, then, otherwise)
                    else:
                        body = il.Block((), il.If(statement.condition, block(statement.body, name), body))
                        end = il.Apply(name, ())
                    backwards = [il.Fun((il.Function(name, (), body),))]
        return il.Block(tuple(reversed(backwards)), end)

    return block(program.body, None)
