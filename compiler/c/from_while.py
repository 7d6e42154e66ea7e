"""While as C, statement by statement."""

from compiler.c.body import MAX_BLOCK_DEPTH, STUCK, Body
from semantics.while_.syntax import Assign, Call, If, Return, Statements, While, WhileProgram


def translate_while(program: WhileProgram, body: Body) -> None:
    _statements(program.body, body)
    if not program.body or not isinstance(program.body[-1], Return):
        body.line(STUCK)


def _statements(statements: Statements, body: Body) -> None:
    for statement in statements:
        match statement:
            case Assign(name, value):
                body.assign(body.variable(name), body.value(value))
            case Call(name, extern, args):
                body.assign(body.variable(name), body.call(extern, args))
            case Return(value):
                body.line(f"return {body.value(value)};")
            case If() | While() if body.depth >= MAX_BLOCK_DEPTH:
                _with_jumps(statement, body)
            case If(condition, then, otherwise):
                body.open(f"if ({body.value(condition)})")
                _statements(then, body)
                body.close()
                if otherwise:
                    body.otherwise()
                    _statements(otherwise, body)
                    body.close()
            case While(condition, repeated):
                body.open_loop(condition)
                _statements(repeated, body)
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
