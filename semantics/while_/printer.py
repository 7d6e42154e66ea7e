"""Prints While, one statement to a line."""

from semantics.expressions import format_arguments, format_expression
from semantics.limits import deep_recursion
from semantics.text.layout import indent
from semantics.while_.syntax import Assign, Call, If, Return, Statement, Statements, While, WhileProgram


def format_while(program: WhileProgram) -> str:
    lines: list[str] = []
    _add_lines(program.body, 0, lines)
    return "\n".join(lines or [";"]) + "\n"


@deep_recursion()
def format_node(statement: Statement) -> str:
    """The statement with all that is nested in it."""
    return format_while(WhileProgram((statement,))).rstrip()


def _add_lines(statements: Statements, depth: int, lines: list[str]) -> None:
    margin = indent(depth)
    for statement in statements:
        if isinstance(statement, If | While):
            lines.append(margin + describe(statement) + " {")
            _add_lines(statement.then if type(statement) is If else statement.body, depth + 1, lines)
            if type(statement) is If and statement.otherwise:
                lines.append(margin + "} else {")
                _add_lines(statement.otherwise, depth + 1, lines)
            lines.append(margin + "}")
        else:
            lines.append(margin + describe(statement))


def describe(statement: Statement) -> str:
    match statement:
        case Assign(name, value):
            return f"{name} := {format_expression(value)};"
        case Call(name, extern, args):
            return f"{name} := extern {extern} {format_arguments(args)};"
        case If(condition):
            return f"if ({format_expression(condition)})"
        case While(condition):
            return f"while ({format_expression(condition)})"
        case Return(value):
            return f"return {format_expression(value)};"
