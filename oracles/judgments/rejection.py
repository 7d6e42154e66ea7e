"""A validator's no: the rule, the place and the variables at fault."""

from collections.abc import Iterable

from semantics.il import printer as il_printer
from semantics.il.program import Program
from semantics.il.syntax import Fun
from semantics.languages import Interpreted, format_program
from semantics.linear import printer as linear_printer
from semantics.text.errors import shorten
from semantics.while_ import printer as while_printer
from semantics.while_.syntax import Statement as WhileStatement
from semantics.while_.syntax import WhileProgram


class Rejection(Exception):
    def __init__(
        self,
        rule: str,
        program: Interpreted,
        node: object,
        problem: str,
        variables: Iterable[str] = (),
    ) -> None:
        """`node` is a statement, function or instruction. `{}` in `problem` stands for the variables."""
        self.rule = rule
        self.node = node
        self.variables = tuple(sorted(set(variables)))
        self.place = place_of(program, node)
        self.problem = problem.replace("{}", shorten(", ".join(self.variables), 200))
        super().__init__(f"{rule} at {self.place}: {self.problem}")


def place_of(program: Interpreted, node: object) -> str:
    """The node's line in the printed program, and its text."""
    lines: list[tuple[object, str]]
    if isinstance(program, WhileProgram):
        return (
            f"`{shorten(while_printer.describe(node), 100)}`"
            if isinstance(node, WhileStatement)
            else "its end"
        )
    if isinstance(program, Program):
        wanted = node.functions[0] if isinstance(node, Fun) else node
        lines = [(line.node, line.text) for line in il_printer.term_lines(program.body)]
    else:
        wanted, lines = node, [(each, linear_printer.describe(each)) for each in program.code]
    header = format_program(program).count("\n") - len(lines)
    for number, (shown, text) in enumerate(lines, header + 1):
        if shown is wanted and node is not None:
            return f"line {number}, `{shorten(text.strip(), 100)}`"
    return "the start"
