"""The control-flow graph of a program's text, in one form for every language."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from itertools import zip_longest
from typing import NamedTuple, TypeAlias

from ppc_emu.assembly import lines as assembly
from ppc_emu.assembly.expressions import Malformed
from ppc_emu.assembly.mnemonics import FORMS
from semantics.bril import syntax as bril
from semantics.bril.text import describe as describe_bril
from semantics.bril.text import parse_bril
from semantics.il import printer as il_printer
from semantics.il import syntax as il
from semantics.il.flow import Flow
from semantics.il.parser import parse_il
from semantics.languages import Language
from semantics.linear import printer as linear_printer
from semantics.linear import syntax as linear
from semantics.linear.parser import parse_linear
from semantics.text.errors import InputError
from semantics.while_ import printer as while_printer
from semantics.while_ import syntax as while_
from semantics.while_.parser import parse_while

_RUNS_OFF = "runs off the end"


@dataclass(eq=False)
class Node:
    """A basic block."""

    heading: str = ""
    """Its function or its labels."""
    lines: list[str] = field(default_factory=list)
    successors: list[Node] = field(default_factory=list, repr=False)
    """Of two, the first is taken if the condition is true."""
    problem: str = ""
    """Why control cannot go on from here."""


Graph: TypeAlias = list[Node]
"""The entry comes first."""


def graph_of(text: str, language: Language, filename: str) -> Graph:
    """Raises `InputError` if the text does not parse."""
    match language:
        case Language.IL_I | Language.IL_F:
            return _il_graph(parse_il(text, filename).flow)
        case Language.WHILE:
            return _while_graph(parse_while(text, filename).body)
        case Language.LINEAR:
            return _flat_graph(map(_linear_step, parse_linear(text, filename).code))
        case Language.POWERPC:
            return _flat_graph(_assembly_steps(text, filename))
        case Language.BRIL:
            return _bril_graph(parse_bril(text, filename).main)


def _bril_graph(main: bril.Function) -> Graph:
    """Of `main` alone."""
    steps: list[_Step | str] = []
    for line in (*main.code, bril.Instruction("ret")):
        if isinstance(line, bril.Label):
            steps.append(line.name)
        else:
            jumps, target = line.op in bril.TERMINATORS, next(iter(line.labels), None)
            steps.append(_Step(describe_bril(line), jumps, target, otherwise=line.labels[1:]))
    return _flat_graph(steps)


def _il_graph(flow: Flow) -> Graph:
    nodes = {block: Node() for block in flow.blocks}
    for block, node in nodes.items():
        if block in flow.function_of:
            node.heading = il_printer.describe(flow.function_of[block])
        node.lines = [il_printer.describe(each) for each in block.statements if type(each) is not il.Fun]
        node.successors = [nodes[successor] for successor in flow.successors[block]]
        if type(block.end) is il.Apply:
            node.problem = flow.ill_formed.get(block.end, "")
    return list(nodes.values())


def _while_graph(body: while_.Statements) -> Graph:
    graph: Graph = []

    def add(node: Node) -> Node:
        graph.append(node)
        return node

    def enter(statements: while_.Statements, after: Node) -> Node:
        """Works backwards, so that each statement knows where control goes after it."""
        first = after
        is_open = False  # whether `first` can take more lines: it cannot if control joins there
        for statement in reversed(statements):
            line = while_printer.describe(statement)
            match statement:
                case while_.If(_, then, otherwise):
                    first = add(Node("", [line], [enter(then, first), enter(otherwise, first)]))
                case while_.While(_, repeated):
                    test = add(Node("", [line]))
                    test.successors = [enter(repeated, test), first]
                    first = test
                case while_.Return():
                    first = add(Node("", [line]))
                case _ if is_open:
                    first.lines.insert(0, line)
                case _:
                    first = add(Node("", [line], [first]))
            is_open = type(statement) is not while_.While
        return first

    end = Node(problem=_RUNS_OFF)
    entry = enter(body, end)
    ends = [end] if any(end in node.successors for node in graph) else []
    return list(dict.fromkeys([entry, *reversed(graph), *ends]))


class _Step(NamedTuple):
    """An instruction of Linear or PowerPC. A label is a plain string."""

    text: str
    jumps: bool = False
    target: str | None = None
    """A jump without one leaves the code, as a return does."""
    conditional: bool = False
    otherwise: tuple[str, ...] = ()
    """The second target of a branch that never falls through."""


def _flat_graph(steps: Iterable[_Step | str]) -> Graph:
    graph: Graph = []
    labelled: dict[str, Node] = {}
    jumps: dict[Node, _Step] = {}
    for step in steps:
        if not graph or graph[-1] in jumps or (isinstance(step, str) and graph[-1].lines):
            graph.append(Node())
        node = graph[-1]
        if isinstance(step, str):
            labelled[step] = node
            node.heading = f"{node.heading} {step}:".lstrip()
        else:
            node.lines.append(step.text)
            if step.jumps:
                jumps[node] = step
    for node, following in list(zip_longest(graph, graph[1:])):
        jump = jumps.get(node)
        if jump and jump.target in labelled:
            node.successors += [labelled[label] for label in (jump.target, *jump.otherwise)]
        elif jump and (jump.target or jump.conditional):
            graph.append(Node(problem=f"no label {jump.target}") if jump.target else Node("return"))
            node.successors.append(graph[-1])
        if not jump or jump.conditional:
            if not following:
                graph.append(following := Node(problem=_RUNS_OFF))
            node.successors.append(following)
    return graph


def _linear_step(instruction: linear.Instruction) -> _Step | str:
    text = linear_printer.describe(instruction)
    match instruction:
        case linear.Label(name):
            return name
        case linear.Goto(label):
            return _Step(text, jumps=True, target=label)
        case linear.Cond(label=label):
            return _Step(text, jumps=True, target=label, conditional=True)
    return _Step(text, jumps=type(instruction) is linear.Return)


def _assembly_steps(text: str, filename: str) -> Iterator[_Step | str]:
    for number, line in enumerate(assembly.blank_block_comments(text).splitlines(), 1):
        try:
            statements = assembly.parse_line(line).statements
        except Malformed as error:
            raise InputError(f"{filename}:{number}: {error}") from None
        for statement in statements:
            if isinstance(statement, assembly.Label):
                yield statement.name
            elif isinstance(statement, assembly.Mnemonic):
                yield _assembly_step(statement.name.text, [operand.text for operand in statement.operands])


def _assembly_step(mnemonic: str, operands: list[str]) -> _Step:
    text = f"{mnemonic} {', '.join(operands)}".rstrip()
    name = mnemonic.lower().rstrip("+-")
    is_call = name.endswith("l") and name[:-1] in FORMS
    if not name.startswith("b") or name not in FORMS or is_call:
        return _Step(text)
    target = operands[-1] if operands and FORMS[name].endswith(("l", "L")) else None
    return _Step(text, jumps=True, target=target, conditional=name not in ("b", "blr", "bctr"))
