"""Prints IL in LVC's concrete syntax, one statement to a line."""

from typing import NamedTuple

from semantics.expressions import format_arguments, format_expression
from semantics.il.parser import LOCATIONS_KEY, NOWHERE
from semantics.il.program import Program
from semantics.il.syntax import Apply, Block, Call, End, Fun, Function, If, Let, Return, Statement
from semantics.limits import deep_recursion
from semantics.text.layout import indent


class Line(NamedTuple):
    text: str
    node: Statement | Function | None
    """What the line shows. A group's first function stands on its `fun` line."""


def format_il(program: Program) -> str:
    """The program with the header that lets it run on its own."""
    header = f"// semantics: {program.semantics}\n"
    if any(name != here for name, here in program.locations.items()) or (
        program.locations.keys() != program.unassigned
    ):
        places = ", ".join(f"{name} -> {here or NOWHERE}" for name, here in program.locations.items())
        header += f"// {LOCATIONS_KEY}: {places}".rstrip() + "\n"
    return header + format_term(program.body)


def format_term(block: Block) -> str:
    return "".join([line.text + "\n" for line in term_lines(block)])


@deep_recursion()
def format_node(node: Statement | Function | Block) -> str:
    """The node with all that is nested in it."""
    if isinstance(node, Block):
        return format_term(node).rstrip()
    if isinstance(node, End):
        return format_node(Block((), node))
    if isinstance(node, Function):
        return format_node(Fun((node,))).removesuffix("\nin")
    return format_node(Block((node,), Return(0))).removesuffix("\n0")


def term_lines(block: Block) -> list[Line]:
    lines: list[Line] = []
    _add_lines(block, 0, lines)
    return lines


def _add_lines(block: Block, depth: int, lines: list[Line]) -> None:
    margin = indent(depth)
    for binding in block.bindings:
        if type(binding) is Fun:
            for index, function in enumerate(binding.functions):
                lines.append(Line(f"{margin}{'and' if index else 'fun'} {_head(function)} =", function))
                _add_lines(function.body, depth + 1, lines)
            lines.append(Line(margin + "in", binding))
        else:
            lines.append(Line(margin + describe(binding), binding))
    lines.append(Line(margin + describe(block.end), block.end))
    if type(block.end) is If:
        _add_lines(block.end.then, depth + 1, lines)
        lines.append(Line(margin + "else", None))
        _add_lines(block.end.otherwise, depth + 1, lines)


def _head(function: Function) -> str:
    return f"{function.name} ({', '.join(function.params)})"


def describe(node: Statement | Function) -> str:
    """The node's first line."""
    match node:
        case Let():
            return f"let {node.name} = {format_expression(node.value)} in"
        case Call():
            return f"let {node.name} = extern {node.extern} {format_arguments(node.args)} in"
        case If():
            return f"if {format_expression(node.condition)} then"
        case Apply():
            return f"{node.function} {format_arguments(node.args)}"
        case Return():
            return format_expression(node.value)
        case Fun():
            return "fun " + " and ".join(map(_head, node.functions))
        case Function():
            return "fun " + _head(node)
