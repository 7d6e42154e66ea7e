"""Translation validation with repair for spilling, which §2.4.4 promises without an algorithm.

An annotation that works is kept as it is. Any other is taken as a list of wishes: the spill walk
grants each cover, spill and load that is possible where it stands, and adds what is missing.
"""

from collections.abc import Collection

from compiler.spilling.walk import Places, SpillWalk
from semantics.annotations import Cover, Liveness, Spilling
from semantics.il.program import Program
from semantics.il.syntax import Apply, Block, Call, If, Let, Statement


def repair(program: Program, live: Liveness, k: int, wished: Spilling | None) -> Spilling:
    wished = wished or Spilling(Cover(), {})
    return wished if _works(program, live, k, wished) else _Repair(program, live, k, wished).run()


class _Repair(SpillWalk):
    def __init__(self, program: Program, live: Liveness, k: int, wished: Spilling) -> None:
        super().__init__(program, live, k)
        self._wished = wished

    def choose_cover(self, block: Block, arrivals: list[Places]) -> tuple[list[str], Collection[str]]:
        function = self.program.flow.function_of.get(block)
        cover = self._wished.covers.get(function.name, Cover()) if function else self._wished.entry
        return sorted(cover.registers), cover.memory

    def choose_victim(self, block: Block, index: int, candidates: list[str], memory: set[str]) -> str:
        """What the annotation has spilled is what it meant to evict."""
        return max(candidates, key=memory.__contains__)

    def wishes(self, statement: Statement) -> tuple[Collection[str], Collection[str]]:
        return self._wished.spills.get(statement, ()), sorted(self._wished.loads.get(statement, ()))


def _works(program: Program, live: Liveness, k: int, spilling: Spilling) -> bool:
    """Works backwards to what each block needs in registers and in memory, which its cover must offer."""
    flow, covers = program.flow, spilling.covers
    if {name: cover.registers | cover.memory for name, cover in covers.items()} != dict(live.functions):
        return False
    if sorted([*spilling.entry.registers, *spilling.entry.memory]) != sorted(
        (spilling.entry.registers | spilling.entry.memory).intersection(program.input_variables)
    ):
        return False
    needs: dict[Block, Places] = {}
    for block in reversed(flow.blocks):
        registers, memory = needs[block] = Places(set(), set())
        if type(end := block.end) is If:
            registers |= needs[end.then].registers | needs[end.otherwise].registers
            memory |= needs[end.then].memory | needs[end.otherwise].memory
        elif type(end) is Apply:
            registers |= covers[end.function].registers.difference(flow.callee[end].params)
            memory |= covers[end.function].memory.difference(flow.callee[end].params)
        for statement in reversed(block.statements):
            if type(statement) is Let or type(statement) is Call:
                if statement.name in memory or len(registers | {statement.name}) > k:
                    return False
                registers.discard(statement.name)
            read = Cover(frozenset(statement.uses))
            if type(statement) is Apply or type(statement) is Call:
                read = spilling.arguments_of(statement)
            loads, spills = spilling.loads.get(statement, ()), spilling.spills.get(statement, ())
            registers.update(read.registers, loads)
            if len(registers) > k or read.registers | read.memory != set(statement.uses):
                return False
            registers.difference_update(loads)
            registers.update(spills)
            memory.update(read.memory, loads)
            memory.difference_update(spills)
    offered = [(flow.entry, spilling.entry), *[(each.body, covers[each.name]) for each in flow.functions]]
    return all(
        len(cover.registers) <= k
        and needs[block].registers <= cover.registers
        and needs[block].memory <= cover.memory
        for block, cover in offered
    )
