"""Global value numbering (§19.1): of the variables that always hold one value, only the first stays.

It runs on flat code, where every subexpression has a name. A parameter goes if it always gets one value
that is in scope, or always the same as another parameter. For a loop the walk assumes that what holds
on the way in holds in every round, and starts again without what the way back refutes.
"""

from itertools import count

from compiler.middle.available import Availability
from compiler.middle.copy_prop import reading
from semantics.expressions import Atom
from semantics.il.program import Program
from semantics.il.rewriting import rebuilt, rewrite
from semantics.il.syntax import Apply, Block, Function, Let
from semantics.stages import Options, Stage

_OPTIMISTIC_WALKS = 6
"""A chain of parameters may lose just one member a walk. After so many, nothing is assumed of any loop."""


def value_numbering(stage: Stage, options: Options) -> Stage:
    program = stage.il
    varying: set[str] = set()
    kinds: dict[str, str] = {}
    for walks in count(1):
        numbering = _Numbering(program, varying, kinds)
        numbering.walk(program.body)
        if not numbering.refute():
            break
        if walks == _OPTIMISTIC_WALKS:
            for function in numbering.late:
                varying.update(function.params)
                kinds.update(zip(function.params, function.params, strict=True))
    numbers = numbering.numbers
    equations = {
        function.name: known
        for function in program.flow.functions
        if (known := {param: numbers[param] for param in function.params if param in numbers})
    }
    return Stage(_without_repeats(program, numbering), equations=equations)


class _Numbering(Availability):
    def __init__(self, program: Program, varying: set[str], kinds: dict[str, str]) -> None:
        """What earlier walks refuted: `varying` parameters change, and those of different `kinds` differ."""
        super().__init__(program)
        self._varying, self._kinds = varying, kinds
        self._early: dict[Function, list[list[Atom]]] = {each: [] for each in program.flow.functions}
        self.late: dict[Function, list[list[Atom]]] = {}
        """The numbers of the arguments at each application that is met after its function."""

    def arrive(self, application: Apply) -> None:
        callee = self.program.flow.callee[application]
        arrivals = self._early[callee] if callee in self._early else self.late.setdefault(callee, [])
        arrivals.append([self.numbers.get(arg, arg) for arg in application.uses])

    def enter(self, function: Function, time: int) -> None:
        firsts: dict[object, str] = {}
        columns = zip(*self._early.pop(function), strict=True)
        for param, passed in zip(function.params, columns, strict=False):
            one = passed[0]
            in_scope = isinstance(one, int) or self.born.get(one, 0) < time
            if in_scope and param not in self._varying and passed.count(one) == len(passed):
                self.numbers[param] = one
            elif (first := firsts.setdefault((self._kinds.get(param), passed), param)) != param:
                self.numbers[param] = first

    def refute(self) -> bool:
        """Holds the assumptions against the late applications. Was one of them wrong?"""
        wrong = False
        for function, arrivals in self.late.items():
            columns = dict(zip(function.params, zip(*arrivals, strict=True), strict=True))
            firsts: dict[object, str] = {}
            for param, passed in columns.items():
                self._kinds[param] = firsts.setdefault((self._kinds.get(param), passed), param)
                assumed = self.numbers.get(param, param)
                if isinstance(assumed, str) and assumed in columns:
                    wrong |= passed != columns[assumed]
                elif passed.count(assumed) < len(passed):
                    self._varying.add(param)
                    wrong = True
        return wrong


def _without_repeats(program: Program, numbering: Availability) -> Program:
    originals, results = numbering.originals, numbering.results
    if not originals and not results:
        return program

    def in_block(block: Block) -> Block:
        end = results.get(block.end, block.end)
        if type(end) is Apply:
            params = program.flow.callee[end].params
            if not originals.keys().isdisjoint(params):
                passed = zip(params, end.args, strict=True)
                end = Apply(end.function, tuple([arg for param, arg in passed if param not in originals]))
        bindings = [each for each in block.bindings if type(each) is not Let or each.name not in originals]
        return reading(rebuilt(block, bindings, end), originals)

    def head(function: Function) -> tuple[str, tuple[str, ...]]:
        return function.name, tuple([param for param in function.params if param not in originals])

    return program.with_body(rewrite(program.body, in_block, head))
