"""What register assignment needs and gives: pressure within k (Lemma 13.4), and `inj` (Fig. 13.3)."""

from collections.abc import Mapping, Set
from itertools import filterfalse, takewhile

from oracles.judgments.liveness import live_before_end, live_ins_of
from oracles.judgments.rejection import Rejection
from semantics.annotations import Liveness
from semantics.il.program import Program
from semantics.il.syntax import Apply, Binding, Block, Fun, Function, If, Let, Statement, is_slot


def check_pressure(program: Program, k: int, live: Liveness | None = None) -> None:
    """At most k registers are live at any point. Without `live`, the least liveness is taken.

    Spills that open the program do not count: more than k inputs may arrive in registers.
    """
    flow, live_ins = program.flow, live_ins_of(program, live)
    opening = set(takewhile(_is_spill, program.body.bindings))
    at_start: dict[Block, set[str]] = {}

    def require_room(registers: set[str], place: Statement | Function) -> None:
        if len(registers) > k:
            raise Rejection("PRESSURE", program, place, f"{{}} are live at once, for k = {k}", registers)

    for function in flow.functions:
        require_room(set(filterfalse(is_slot, live_ins[function])), function)
    for block in reversed(flow.blocks):
        registers = at_start[block] = set(
            filterfalse(is_slot, live_before_end(program, live_ins, block, at_start))
        )
        require_room(registers, block.end)
        for binding in reversed(block.bindings):
            if type(binding) is Fun or binding in opening:
                continue
            if binding.name in registers:
                registers.remove(binding.name)
            elif not is_slot(binding.name):
                require_room(registers | {binding.name}, binding)
            registers.update(filterfalse(is_slot, binding.uses))
            require_room(registers, binding)


def _is_spill(binding: Binding) -> bool:
    return type(binding) is Let and is_slot(binding.name)


def check_injective(program: Program, live: Liveness | None, assignment: Mapping[str, str]) -> None:
    """No two variables that are live together share a place. One that `assignment` lacks keeps its name."""
    at_start: dict[Block, set[str]] = {}
    place_of = assignment.get

    def clash(rule: str, point: Statement | Function, first: str, second: str) -> Rejection:
        problem = f"{{}} are live together and both in {place_of(first, first)}"
        return Rejection(rule, program, point, problem, [first, second])

    def holders_of(names: Set[str], rule: str, point: Statement | Function) -> dict[str, str]:
        holders = {place_of(name, name): name for name in names}
        if len(holders) < len(names):
            holders.clear()
            for name in sorted(names):
                if (other := holders.setdefault(place_of(name, name), name)) != name:
                    raise clash(rule, point, other, name)
        return holders

    live_ins = live_ins_of(program, live)
    for function, names in live_ins.items():
        holders_of(names, "INJ-FUN", function)
    for block in reversed(program.flow.blocks):
        rule = "INJ-COND" if type(block.end) is If else "INJ-APP" if type(block.end) is Apply else "INJ-VAL"
        holders = holders_of(live_before_end(program, live_ins, block, at_start), rule, block.end)
        for binding in reversed(block.bindings):
            if type(binding) is Fun:
                continue
            name = binding.name
            if (other := holders.pop(place_of(name, name), name)) != name:
                raise clash("INJ-OP", binding, other, name)
            for name in binding.uses:
                if (other := holders.setdefault(place_of(name, name), name)) != name:
                    raise clash("INJ-OP", binding, other, name)
        at_start[block] = set(holders.values())
    for point, claimed in live.points.items() if live else ():
        holders_of(claimed, "INJ-OP", point)
