"""A short run of a program, watched for how it behaves. It only guides: no verdict rests on it."""

from semantics.expressions import Binary, Expr, Unary
from semantics.il.program import Program
from semantics.il.syntax import Block, Call, If, Let, Return
from semantics.traces import Stimulus
from semantics.values import BINARY, COMPARISONS, EXACT, MAX_VALUE, UNARY, Stuck

_MOST_BLOCKS, _MOST_GAPS = 40, 18


class Watched:
    """The program is read as IL/I, which makes no difference once it is renamed apart."""

    def __init__(self, program: Program) -> None:
        self._program = program
        self.blocks: set[Block] = set()
        """Those that any run came to."""
        self.gaps: list[int] = []
        """In the last run, how far the sides of comparisons were from each other, and from overflow."""
        self.wrapped = False
        self.rounds = 0

    def run(self, stimulus: Stimulus) -> None:
        program, calls = self._program, 0
        self._values = values = program.initial_environment(stimulus.inputs)
        self.gaps, self.wrapped = [], False
        block, visits = program.body, dict[Block, int]()
        try:
            for _ in range(_MOST_BLOCKS):
                visits[block] = visits.get(block, 0) + 1
                for binding in block.bindings:
                    if type(binding) is Let:
                        values[binding.name] = self._value(binding.value)
                    elif type(binding) is Call:
                        for arg in binding.args:
                            self._value(arg)
                        values[binding.name] = stimulus.reply(calls)
                        calls += 1
                end = block.end
                if type(end) is If:
                    value = self._value(end.condition)
                    if type(end.condition) is not Binary or end.condition.op not in COMPARISONS:
                        self.gaps.append(value)
                    block = end.then if value else end.otherwise
                elif type(end) is Return:
                    self._value(end.value)
                    break
                else:
                    callee = program.flow.callee[end]
                    values.update(zip(callee.params, [self._value(arg) for arg in end.args], strict=True))
                    block = callee.body
        except (Stuck, KeyError):
            pass
        self.blocks.update(visits)
        self.rounds = max(visits.values())

    def _value(self, expr: Expr) -> int:
        if type(expr) is str:
            return self._values[expr]
        if type(expr) is Binary:
            op, left, right = expr.op, self._value(expr.left), self._value(expr.right)
            value = BINARY[op](left, right)
            if op in COMPARISONS:
                if len(self.gaps) < _MOST_GAPS:
                    self.gaps += (
                        left - right,
                        left - right,
                        MAX_VALUE - (left if type(expr.right) is int else right),
                    )
            elif op in EXACT and EXACT[op](left, right) != value:
                self.wrapped = True
            return value
        if type(expr) is Unary:
            return UNARY[expr.op](self._value(expr.operand))
        assert type(expr) is int
        return expr
