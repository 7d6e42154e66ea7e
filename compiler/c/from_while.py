"""While as C, statement by statement."""

from compiler.c.body import MAX_BLOCK_DEPTH, STUCK, Body, variable_name
from semantics.while_.syntax import Assign, Call, If, Return, Statements, While, WhileProgram


def translate_while(program: WhileProgram) -> Body:
    body = Body()
    _statements(program.body, body)
    if not program.body or not isinstance(program.body[-1], Return):
        body.line(STUCK)
    return body


def _statements(statements: Statements, body: Body) -> None:
    for statement in statements:
        match statement:
            case Assign(name, value):
                body.assign(variable_name(name), body.value(value))
            case Call(name, extern, args):
                body.assign(variable_name(name), body.call(extern, args))
            case Return(value):
                body.line(f"return {body.value(value)};")
            case If() | While() if body.depth >= MAX_BLOCK_DEPTH:
                _with_jumps(statement, body)
            case If(condition, then, otherwise):
                _block(f"if ({body.value(condition)})", then, body)
                if otherwise:
                    _block("else", otherwise, body)
            case While(condition, repeated):
                # C may assume that a silent loop ends, unless its condition is a constant (C11 6.8.5).
                body.open("while (1)")
                body.line(f"if (!({body.value(condition)})) break;")
                _statements(repeated, body)
                body.close()


def _block(head: str, statements: Statements, body: Body) -> None:
    body.open(head)
    _statements(statements, body)
    body.close()


def _with_jumps(statement: If | While, body: Body) -> None:
    again, skip, done = body.fresh("again"), body.fresh("skip"), body.fresh("done")
    if isinstance(statement, While):
        body.label(again)
        body.line(f"if (!({body.value(statement.condition)})) goto {done};")
        _statements(statement.body, body)
        body.line(f"goto {again};")
    else:
        body.line(f"if (!({body.value(statement.condition)})) goto {skip};")
        _statements(statement.then, body)
        body.line(f"goto {done};")
        body.label(skip)
        _statements(statement.otherwise, body)
    body.label(done)
