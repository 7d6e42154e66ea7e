"""Runs a program while it is being written, once for each of its stimuli.

A block starts as a hole. Each run goes as far as the next hole and waits there, so whoever fills the hole
knows the values that arrive: it can aim a comparison at them, and avoid a division by zero. Inputs and
replies are chosen only when they are first needed, which lets them be aimed too.
"""

from collections.abc import Iterable

from generators.drawing.choices import Choices
from generators.drawing.numbers import draw_number, draw_related
from semantics.expressions import evaluate
from semantics.il.syntax import Apply, Binding, Block, Call, End, Function, If, Let, Return
from semantics.traces import Stimulus
from semantics.values import Stuck

RUNS = 3
_MOST_BLOCKS = 1_500
"""Now and then a loop's counter misses its end. Such a run is left behind, like one that is stuck."""
_UNWRITTEN = Return(0)


class Run:
    def __init__(self) -> None:
        self.inputs: dict[str, int] = {}
        self.replies: list[int] = []
        self.environment: dict[str, int] = {}
        self.closures: dict[Function, dict[str, int]] = {}
        self.supplied: list[int] = []
        """Inputs and replies together."""
        self.blocks_left = _MOST_BLOCKS

    def stimulus(self, inputs: Iterable[str]) -> Stimulus:
        return Stimulus({name: self.inputs[name] for name in inputs}, tuple(self.replies) or (0,))


class Rehearsal:
    def __init__(self, choices: Choices, *, functional: bool) -> None:
        self.runs = [Run() for _ in range(RUNS)]
        self.callees: dict[Apply, Function] = {}
        """A run that meets any other application goes no further."""
        self.waiting: dict[Block, list[Run]] = {}
        self.got_stuck = False
        self._choices = choices
        self._functional = functional

    def hole(self) -> Block:
        block = Block((), _UNWRITTEN)
        self.waiting[block] = []
        return block

    def supply(self, run: Run) -> int:
        """A value from outside. Some are near an earlier one, so that `x < y` meets its boundary."""
        choices = self._choices
        if run.supplied and choices.chance(0.2):
            value = draw_related(choices, choices.pick_late(run.supplied))
        else:
            value = draw_number(choices)
        run.supplied.append(value)
        return value

    def execute(self, runs: list[Run], binding: Binding) -> list[Run]:
        """Those of the runs that go on."""
        for run in runs:
            environment = run.environment
            try:
                if type(binding) is Let:
                    environment[binding.name] = evaluate(binding.value, environment)
                elif type(binding) is Call:
                    for arg in binding.args:
                        if type(arg) is not str:
                            evaluate(arg, environment)
                    environment[binding.name] = reply = self.supply(run)
                    run.replies.append(reply)
                elif self._functional:
                    run.closures.update(dict.fromkeys(binding.functions, environment.copy()))
            except Stuck:
                self.got_stuck = True
                runs = [other for other in runs if other is not run]
        return runs

    def advance(self, run: Run, end: End) -> None:
        """Take the run from `end` to the next hole, unless it ends first."""
        try:
            while run.blocks_left and (block := self._successor(run, end)):
                run.blocks_left -= 1
                if block in self.waiting:
                    self.waiting[block].append(run)
                    return
                for binding in block.bindings:
                    if not self.execute([run], binding):
                        return
                end = block.end
        except Stuck:
            self.got_stuck = True

    def _successor(self, run: Run, end: End) -> Block | None:
        environment = run.environment
        if type(end) is If:
            return end.then if evaluate(end.condition, environment) else end.otherwise
        if type(end) is Return:
            evaluate(end.value, environment)
            return None
        callee = self.callees.get(end)
        if callee is None:
            return None
        values = [environment[arg] if type(arg) is str else evaluate(arg, environment) for arg in end.args]
        if self._functional:
            # An input may have been invented after the closure was made.
            run.environment = environment = run.inputs | run.closures[callee]
        for name in reversed(callee.params):
            environment[name] = values.pop()
        return callee.body
