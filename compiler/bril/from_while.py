"""While as Bril, statement by statement."""

from compiler.bril.code import Code
from compiler.bril.statements import assign, call_extern, give, test
from compiler.bril.styles import key_of, one_in, pick
from compiler.bril.variables import Survey
from semantics.bril.syntax import Instruction
from semantics.expressions import Binary, Unary, can_get_stuck
from semantics.while_.syntax import Assign, Call, If, Return, Statements, While, WhileProgram, expressions_of


def survey_while(program: WhileProgram) -> Survey:
    survey = Survey()
    pending = [(statement, False) for statement in program.body]
    while pending:
        statement, looped = pending.pop()
        survey.read(expressions_of(statement), as_truth=isinstance(statement, If | While))
        match statement:
            case Assign(name, value):
                survey.definitions.append((name, value))
            case Call(name):
                survey.calls.append((name, looped))
            case If(_, then, otherwise):
                pending += [(inner, looped) for inner in then + otherwise]
            case While(_, body):
                pending += [(inner, True) for inner in body]
    return survey


def write_while(code: Code, statements: Statements, looped: bool = False) -> None:
    for statement in statements:
        match statement:
            case Assign(name, value):
                assign(code, name, value)
            case Call(name, extern, args):
                call_extern(code, name, extern, args, looped=looped)
            case Return(value):
                give(code, value)
            case If():
                _conditional(code, statement, looped)
            case While():
                _loop(code, statement)


def _conditional(code: Code, statement: If, looped: bool) -> None:
    match statement:
        case If(outer, (If(inner, body, ()),), ()) if not can_get_stuck(inner):
            statement = If(Binary("&", Unary("?", outer), Unary("?", inner)), body)
    then, otherwise, done = code.new_labels("then", "else", "endif")
    # A front end writes all three labels and both jumps, whether or not anything reaches them.
    mechanical = type(statement.condition) is int or one_in(3, "mechanical", key_of(statement.condition))
    has_else = mechanical or bool(statement.otherwise)
    test(code, statement.condition, then, otherwise if has_else else done)
    code.label(then)
    write_while(code, statement.then, looped)
    if has_else:
        if mechanical or code.lines[-1] != Instruction("ret"):
            code.jump(done)
        code.label(otherwise)
        write_while(code, statement.otherwise, looped)
    if mechanical:
        code.jump(done)
    code.label(done, falls=False)


def _loop(code: Code, loop: While) -> None:
    head, body, done = code.new_labels("loop", "body", "done")
    shape = pick(4, "loop", key_of(loop.condition))
    if shape == 0:  # entered by a jump to the test at its bottom
        code.jump(head)
    else:
        if shape != 1:  # or else guarded, and tested again at its bottom
            code.label(head)
        test(code, loop.condition, body, done)
    code.label(body)
    write_while(code, loop.body, looped=True)
    if shape == 0:
        code.label(head)
    if shape < 2:
        test(code, loop.condition, body, done)
    else:
        code.jump(head)
    code.label(done)
