"""IL/I to Linear (§16.4 to §16.6), with the calling convention that LVC lacks.

The inputs are moved from where the ABI delivers them, arguments to where it wants them, and a value
that must outlive a call in a caller-saved register waits in a slot until it is next needed.
"""

from collections.abc import Callable, Iterable, Mapping

from compiler.allocation.moves import sequentialize
from compiler.analyses.liveness import Live
from compiler.analyses.loops import loops_of
from compiler.back.layout import lay_out
from compiler.back.pieces import SCRATCH, Piece
from semantics.abi import ARGUMENT_REGISTERS, RESULT_REGISTER
from semantics.expressions import Atom, Binary, Expr
from semantics.il import syntax as il
from semantics.linear.syntax import (
    INCOMING,
    LOCAL,
    OUTGOING,
    Call,
    GetStack,
    Instruction,
    LinearProgram,
    Op,
    SetStack,
    argument_locations,
)
from semantics.stages import Options, Stage

_VOLATILE = frozenset(ARGUMENT_REGISTERS)


def linear(stage: Stage, options: Options) -> Stage:
    program = stage.il
    assert stage.live is not None
    flow = program.flow
    liveness = Live(program)
    live_in = {function.body: stage.live.functions[function.name] for function in flow.functions}
    for block in reversed(flow.blocks):
        if block not in live_in and block is not flow.entry:
            live_in[block] = liveness.before_block(block, live_in)
    translator = _Translator(lambda block: liveness.after_bindings(block, live_in))
    depth = loops_of(flow).depth
    pieces = {block: Piece(translator.straight_code(block), depth[block]) for block in flow.blocks}
    for block, piece in pieces.items():
        piece.successors = tuple([pieces[successor] for successor in flow.successors[block]])
        piece.live = live_in.get(block, frozenset())
        if type(block.end) is il.If:
            piece.test = _test(block.end.condition)
    arrivals = zip(program.locations.values(), argument_locations(len(program.inputs), INCOMING), strict=True)
    prologue = _transfer({translator.location(here): arrival for here, arrival in arrivals if here})
    pieces[program.body].code[:0] = prologue
    return Stage(LinearProgram(lay_out(pieces[program.body]), program.inputs))


def _atom(expr: Expr) -> Atom:
    assert isinstance(expr, int | str)
    return expr


def _test(condition: Expr) -> tuple[str, Atom, Atom]:
    if type(condition) is Binary:
        return condition.op, _atom(condition.left), _atom(condition.right)
    return "!=", _atom(condition), 0


def _on_stack(location: Expr) -> bool:
    return type(location) is str and location[0] != "r"


def _assignment(target: str, source: Expr) -> Instruction:
    """Fig. 16.2."""
    if _on_stack(target):
        return SetStack(target, str(source))
    return GetStack(target, str(source)) if _on_stack(source) else Op(target, source)


def _transfer(moves: Mapping[str, Atom]) -> list[Instruction]:
    """A parallel move in which no slot is both read and written: stores, then registers, then loads."""
    stores: list[Instruction] = []
    loads: list[Instruction] = []
    between_registers = {}
    for target, source in moves.items():
        if type(source) is str and not _on_stack(source):
            if _on_stack(target):
                stores.append(SetStack(target, source))
            elif target != source:
                between_registers[target] = source
        elif _on_stack(target):
            stores += (_assignment(SCRATCH, source), SetStack(target, SCRATCH))
        else:
            loads.append(_assignment(target, source))
    return stores + [Op(*move) for move in sequentialize(between_registers, SCRATCH)] + loads


class _Translator:
    def __init__(self, live_at_end: Callable[[il.Block], set[str]]) -> None:
        self._live_at_end = live_at_end
        self._slots: dict[str, str] = {}
        self._code: list[Instruction] = []
        self._saved: set[str] = set()
        """Caller-saved registers whose value is also in their slot."""
        self._lost: set[str] = set()
        """Those whose value is only there, since a call."""

    def location(self, variable: str) -> str:
        return self._slot(variable) if il.is_slot(variable) else variable

    def _slot(self, variable: str) -> str:
        if variable not in self._slots:
            self._slots[variable] = f"{LOCAL}{len(self._slots)}"
        return self._slots[variable]

    def straight_code(self, block: il.Block) -> list[Instruction]:
        code = self._code = []
        self._saved, self._lost = set(), set()
        live_after = self._live_after_calls(block) if il.Call in map(type, block.bindings) else {}
        for binding in block.bindings:
            if type(binding) is il.Let:
                if self._lost:
                    self._restore(binding.uses)
                name, value = binding.name, binding.value
                if type(value) is str:
                    code.append(_assignment(self.location(name), self.location(value)))
                else:
                    code.append(Op(name, value))
                self._saved.discard(name)
                self._lost.discard(name)
            elif type(binding) is il.Call:
                self._call(binding, live_after[binding])
        if self._lost:
            self._restore(sorted(self._lost & self._live_at_end(block)))
        if type(block.end) is il.Return and block.end.value != RESULT_REGISTER:
            code.append(Op(RESULT_REGISTER, block.end.value))
        return code

    def _live_after_calls(self, block: il.Block) -> dict[il.Call, frozenset[str]]:
        """Of the caller-saved registers, and of the one that gets the reply."""
        live = self._live_at_end(block)
        found = {}
        for binding in reversed(block.bindings):
            if type(binding) is not il.Fun:
                if type(binding) is il.Call:
                    found[binding] = (_VOLATILE | {binding.name}) & live
                live.discard(binding.name)
                live.update(binding.uses)
        return found

    def _restore(self, registers: Iterable[str]) -> None:
        for register in registers:
            if register in self._lost:
                self._lost.remove(register)
                self._code.append(GetStack(register, self._slot(register)))

    def _call(self, call: il.Call, live_after: frozenset[str]) -> None:
        outliving = live_after - {call.name}
        self._code += [
            SetStack(self._slot(register), register) for register in sorted(outliving - self._saved)
        ]
        sources = [
            self._slot(arg) if type(arg) is str and (il.is_slot(arg) or arg in self._lost) else _atom(arg)
            for arg in call.args
        ]
        self._code += _transfer(dict(zip(argument_locations(len(sources), OUTGOING), sources, strict=True)))
        self._code.append(Call(call.extern, len(sources)))
        if call.name != RESULT_REGISTER and call.name in live_after:
            self._code.append(Op(call.name, RESULT_REGISTER))
        self._saved, self._lost = set(outliving), set(outliving)
