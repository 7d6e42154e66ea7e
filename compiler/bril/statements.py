"""The statements that While and IL share: assignments, external calls, tests and results."""

from collections.abc import Sequence

from compiler.bril.code import Code
from compiler.bril.expressions import value
from compiler.bril.styles import Author, key_of, one_in, pick
from semantics.bril.syntax import BOOL, INT
from semantics.expressions import Binary, Expr, variables


def assign(code: Code, variable: str, expr: Expr) -> None:
    code.start_statement(variable)
    name, kind = code.variables.name(variable), code.variables.kind_of(variable)
    if type(expr) is Binary and one_in(10, "outline", f"{variable} {expr.op}"):
        _call_to_compute(code, name, kind, expr)
    elif code.author is Author.NAIVE_COMPILER:
        code.compute("id", kind, name, value(code, expr, kind))
    else:
        value(code, expr, kind, name)
    match pick(32, "afterthought", f"{variable} {key_of(expr)}"):
        case 0:
            code.effect("nop")
        case 1:
            code.compute("id", kind, name, name)


def _call_to_compute(code: Code, dest: str, kind: str, expr: Expr) -> None:
    helper, name = Code(code.module, kind), code.module.function_name("compute")
    params = code.variables.typed(dict.fromkeys(variables(expr)))
    helper.effect("ret", value(helper, expr, kind))
    code.module.functions[name,] = helper.finished(name, params)
    code.compute("call", kind, dest, *[param for param, _ in params], callee=name)


def call_extern(code: Code, variable: str, extern: str, args: Sequence[Expr], *, looped: bool) -> None:
    """An extern prints its arguments. If its reply is read, it returns one of the arguments of `main`."""
    code.start_statement(variable)
    held = [value(code, arg) for arg in args]
    kinds = tuple([code.variables.kind_of(arg) for arg in args])
    dest, replies = code.variables.name(variable), code.variables.replies
    if code.variables.is_read(variable):
        reply = replies[code.variables.reply_for(variable)]
        if one_in(3, "inline", variable):
            code.effect("print", *held)
            code.compute("id", INT, dest, reply)
        else:
            code.compute("call", INT, dest, *held, reply, callee=_printer(code, extern, kinds, "reply"))
        if looped:  # the replies take turns, so that a loop which waits for one can end
            turns = [code.temporary(INT), *replies.values()]
            for target, source in zip(turns, turns[1:] + turns[:1], strict=True):
                code.compute("id", INT, target, source)
        return
    match pick(3, "unread", f"{variable} {extern}"):
        case 0:
            code.effect("print", *held)
        case 1:
            code.effect("call", *held, callee=_printer(code, extern, kinds, None))
        case 2:
            code.compute("call", INT, dest, *held, callee=_printer(code, extern, kinds, "status"))


def _printer(code: Code, extern: str, kinds: tuple[str, ...], returns: str | None) -> str:
    module, key = code.module, (extern, kinds, returns)
    if key not in module.functions:
        helper = Code(module, INT if returns else None)
        params = [(f"p{number}", kind) for number, kind in enumerate(kinds, 1)]
        helper.effect("print", *[param for param, _ in params])
        if returns == "reply":
            params.append((returns, INT))
        elif returns:
            helper.literal(0, returns)
        if returns:
            helper.effect("ret", returns)
        module.functions[key] = helper.finished(module.function_name(extern), params)
    return module.functions[key].name


def test(code: Code, condition: Expr, then: str, otherwise: str) -> None:
    code.start_statement(key := key_of(condition))
    if code.variables.kind_of(condition) == INT and type(condition) is not int and one_in(2, "test", key):
        code.branch(value(code, Binary("=", condition, 0)), otherwise, then)
    else:
        code.branch(value(code, condition, BOOL), then, otherwise)


def give(code: Code, result: Expr) -> None:
    code.start_statement(key_of(result))
    end_with(code, value(code, result, code.result))


def end_with(code: Code, held: str) -> None:
    """A function without a result prints the program's."""
    if code.result:
        code.effect("ret", held)
    else:
        code.effect("print", held)
        code.effect("ret")
