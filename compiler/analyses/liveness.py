"""Liveness (§9.1) and true liveness (§9.2, §15.6), instances of the backward framework."""

from collections.abc import Callable, Mapping

from compiler.analyses.backward import BackwardAnalysis, backward
from compiler.analyses.lattice import Lattice
from semantics.annotations import Liveness
from semantics.expressions import variables
from semantics.il.program import Program
from semantics.il.syntax import Apply, Block, Call, Fun, If, Semantics, Statement

LiveSets = Mapping[Block, frozenset[str]]


class Live(BackwardAnalysis[frozenset[str]]):
    """With `truly`, a variable that only feeds dead variables and parameters is dead too."""

    lattice = Lattice(frozenset[str](), frozenset.union)

    def __init__(self, program: Program, semantics: Semantics = Semantics.IMPERATIVE, *, truly: bool = False):
        self._program = program
        self._callee = program.flow.callee
        self._truly = truly
        self.reads_definitions = Semantics(semantics) is Semantics.FUNCTIONAL

    def after_bindings(self, block: Block, facts: LiveSets) -> set[str]:
        end = block.end
        if type(end) is If:
            return {*facts[end.then], *facts[end.otherwise], *end.uses}
        if type(end) is not Apply:
            return set(end.uses)
        callee = self._callee[end]
        live_in = facts[callee.body]
        live = set() if self.reads_definitions else set(live_in)
        live.difference_update(callee.params)
        if not self._truly or live_in.issuperset(callee.params):
            live.update(end.uses)
        else:
            for param, arg in zip(callee.params, end.args, strict=True):
                if param in live_in:
                    live.update(variables(arg))
        return live

    def before_block(
        self, block: Block, facts: LiveSets, note: Callable[[Statement, set[str]], None] | None = None
    ) -> frozenset[str]:
        """`note` is shown each statement with what is live before it."""
        live = self.after_bindings(block, facts)
        if note:
            note(block.end, live)
        for binding in reversed(block.bindings):
            if type(binding) is Fun:
                if self.reads_definitions:
                    for function in binding.functions:
                        live |= facts[function.body].difference(function.params)
            elif binding.name in live:
                live.remove(binding.name)
                live.update(binding.uses)
            elif not self._truly or type(binding) is Call:
                live.update(binding.uses)
            if note:
                note(binding, live)
        return frozenset(live)

    def annotation(self, facts: LiveSets, *, everywhere: bool = False) -> Liveness:
        flow = self._program.flow
        # Passing an argument writes the parameter, so plain liveness counts it even if nothing reads it.
        functions = {
            each.name: facts[each.body] if self._truly else facts[each.body].union(each.params)
            for each in flow.functions
        }
        points: dict[Statement, frozenset[str]] = {}
        if everywhere:
            for block in flow.blocks:
                self.before_block(block, facts, lambda point, live: points.update({point: frozenset(live)}))
                function = flow.function_of.get(block)
                written = () if self._truly or not function else function.params
                for point in block.statements:
                    points[point] = points[point].union(written)
                    written = (point.name,) if not self._truly and hasattr(point, "name") else ()
        return Liveness(functions, points)


def liveness(
    program: Program,
    semantics: Semantics = Semantics.IMPERATIVE,
    *,
    truly: bool = False,
    everywhere: bool = False,
) -> Liveness:
    """The least annotation for `live`, or with `truly` for `tlive`. `everywhere` fills in each point."""
    analysis = Live(program, semantics, truly=truly)
    return analysis.annotation(backward(program, analysis), everywhere=everywhere)
