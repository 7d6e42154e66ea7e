"""The analyses' results for each line of a program, as `cotrace analyze` shows them."""

from dataclasses import dataclass
from typing import Any

from compiler.analyses.constants import constants
from compiler.analyses.liveness import liveness
from compiler.analyses.reachability import reachability
from compiler.front.resolve import resolved
from compiler.front.ssa import add_params, deloc
from compiler.front.while_to_il import while_to_il
from compiler.middle.rename_apart import renamed_apart
from oracles.judgments.coherence import check_coherent
from oracles.judgments.rejection import Rejection
from semantics.il.printer import format_il, term_lines
from semantics.il.program import Program
from semantics.il.syntax import Block, Fun, Function, Let, Semantics
from semantics.languages import Source
from semantics.stages import Options, Stage


@dataclass
class AnalyzedLine:
    number: int
    text: str
    live: list[str] | None = None
    """Before the statement; for a function, its live-ins. `None` on a line that is neither."""
    truly_live: list[str] | None = None
    reachable: bool | None = None
    """False if constant conditions rule the line out, or constants that SCCP finds."""
    constants: dict[str, int] | None = None
    """The variables that the line binds and that always have one value."""


@dataclass
class Analysis:
    lines: list[AnalyzedLine]
    pressure: int
    """The size of the largest live set."""
    incoherence: str | None
    """Where and why IL/F and IL/I may differ on this program."""

    @property
    def coherent(self) -> bool:
        return self.incoherence is None

    def to_json(self) -> dict[str, Any]:
        return vars(self) | {"lines": [vars(line) for line in self.lines], "coherent": self.coherent}


def analyze(source: Source) -> Analysis:
    """A While program is shown as the IL/I that it becomes."""
    program = resolved(source if isinstance(source, Program) else while_to_il(Stage(source), Options()).il)
    live = liveness(program, program.semantics, everywhere=True)
    truly = liveness(program, program.semantics, truly=True, everywhere=True)
    imperative = liveness(program)
    # SSA form has the same shape, so its constants can be shown on the same lines.
    functional = program.semantics is Semantics.FUNCTIONAL
    twin = renamed_apart(program if functional else add_params(program, deloc(program, imperative)))
    found = constants(twin)
    running = reachability(program) & {
        block
        for block, other in zip(program.flow.blocks, twin.flow.blocks, strict=True)
        if other in found.reachable
    }
    home: dict[object, Block] = {each: block for block in program.flow.blocks for each in block.statements}
    listing = term_lines(program.body)
    header = format_il(program).splitlines()[: -len(listing)]
    lines = [AnalyzedLine(number, text) for number, text in enumerate(header, 1)]
    for (text, node), (_, other) in zip(listing, term_lines(twin.body), strict=True):
        lines.append(line := AnalyzedLine(len(lines) + 1, text))
        names: dict[str, str] = {}
        if isinstance(node, Function) and isinstance(other, Function):
            line.live, line.truly_live = sorted(live.functions[node.name]), sorted(truly.functions[node.name])
            line.reachable = node.body in running
            names = dict(reversed(list(zip(node.params, other.params, strict=False))))
        elif node is not None and not isinstance(node, Fun | Function):
            line.live, line.truly_live = sorted(live.points[node]), sorted(truly.points[node])
            line.reachable = home[node] in running
            names = {node.name: other.name} if isinstance(node, Let) and isinstance(other, Let) else {}
        if line.reachable is not None:
            values = {name: found.values.get(names[name]) for name in sorted(names)}
            line.constants = {name: value for name, value in values.items() if type(value) is int}
    try:
        check_coherent(program, imperative)
        incoherence = None
    except Rejection as rejection:
        incoherence = str(rejection)
    return Analysis(lines, max(map(len, live.points.values())), incoherence)
