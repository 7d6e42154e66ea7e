"""The walk that `split`, `belady` and repair share.

It follows what is in registers and in memory, loads a value where it is needed, and spills one that
must make room. Subclasses only choose, and every choice leads to an annotation that satisfies `spill_k`.
"""

from collections.abc import Collection
from functools import cached_property
from typing import NamedTuple

from compiler.analyses.loops import Loops, loops_of
from compiler.analyses.ranges import LiveRanges
from semantics.annotations import Cover, Liveness, Spilling
from semantics.il.program import Program
from semantics.il.syntax import Apply, Block, Call, Function, Let, Statement


class Places(NamedTuple):
    registers: set[str]
    memory: set[str]


class SpillWalk:
    def __init__(self, program: Program, live: Liveness, k: int) -> None:
        self.program = program
        self.k = k
        self.ranges = LiveRanges(program, live)
        self._live = live
        self._spills: dict[Statement, set[str]] = {}
        self._loads: dict[Statement, set[str]] = {}
        self._arguments: dict[Apply | Call, Cover] = {}

    @cached_property
    def loops(self) -> Loops:
        return loops_of(self.program.flow)

    def choose_cover(self, block: Block, arrivals: list[Places]) -> tuple[list[str], Collection[str]]:
        """Which live-ins the block wants in registers, best first, and which of those in memory as well.

        `arrivals` says where they are at each application that has been walked so far.
        """
        raise NotImplementedError

    def choose_victim(self, block: Block, index: int, candidates: list[str], memory: set[str]) -> str:
        """Which variable gives up its register at the block's statement number `index`."""
        raise NotImplementedError

    def wishes(self, statement: Statement) -> tuple[Collection[str], Collection[str]]:
        """Spills and loads to make before the statement although nothing forces them."""
        return (), ()

    def spill_if_needed(self) -> Spilling:
        if max(self.ranges.pressure.values()) > self.k:
            return self.run()
        covers = {name: Cover(live_in) for name, live_in in self._live.functions.items()}
        return Spilling(Cover(self.ranges.at_start[self.program.body]), covers)

    def run(self) -> Spilling:
        flow = self.program.flow
        covers: dict[Block, Cover] = {}
        at_end: dict[Block, Places] = {}
        for block in self.loops.order:
            if block in flow.function_of or block is flow.entry:
                arrivals = [
                    self._arrival(each, at_end[each]) for each in flow.predecessors[block] if each in at_end
                ]
                cover = covers[block] = self._cover(block, arrivals)
                places = Places(set(cover.registers), set(cover.memory))
            else:
                before, live_in = at_end[flow.predecessors[block][0]], self.ranges.at_start[block]
                places = Places(before.registers & live_in, before.memory & live_in)
            self._walk(block, places)
            at_end[block] = places
        for block, places in at_end.items():
            if type(block.end) is Apply:
                callee = flow.callee[block.end]
                self._couple(block.end, places, callee, covers[callee.body])
        by_name = {function.name: covers[function.body] for function in flow.functions}
        return Spilling(covers[flow.entry], by_name, self._spills, self._loads, self._arguments)

    def _arrival(self, block: Block, places: Places) -> Places:
        """The places at an application, by the names that its function uses."""
        assert type(block.end) is Apply
        passed = list(zip(self.program.flow.callee[block.end].params, block.end.uses, strict=True))
        params = [param for param, _ in passed]
        registers = places.registers.difference(params)
        registers.update([param for param, arg in passed if arg in places.registers])
        return Places(registers, places.memory.difference(params))

    def _cover(self, block: Block, arrivals: list[Places]) -> Cover:
        live_in = self.ranges.at_start[block]
        wanted, also_in_memory = self.choose_cover(block, arrivals)
        registers = frozenset([name for name in wanted if name in live_in][: self.k])
        if block is self.program.body:
            also_in_memory = ()  # an input starts in one place
        return Cover(registers, (live_in - registers) | live_in.intersection(also_in_memory))

    def _walk(self, block: Block, places: Places) -> None:
        registers, memory = places
        for index, statement in enumerate(block.statements):
            spills, loads = self.wishes(statement)
            for name in spills:
                if name in registers:
                    self._spill(statement, name, memory)
            if type(statement) is Apply:
                return
            needed = set() if type(statement) is Call else set(statement.uses)
            for name in loads:
                if name in memory and len(needed) < self.k:
                    needed.add(name)
            if missing := needed - registers:
                while len(registers) + len(missing) > self.k:
                    self._evict(block, index, statement, registers - needed, places)
                registers |= missing
                self._loads[statement] = missing
            if type(statement) is Call and not registers.issuperset(statement.uses):
                passed = frozenset(statement.uses)
                self._arguments[statement] = Cover(passed & registers, passed - registers)
            if type(statement) is Let or type(statement) is Call:
                registers.difference_update(self.ranges.last_uses[statement])
                memory.difference_update(self.ranges.last_uses[statement])
                if len(registers) == self.k:
                    self._evict(block, index, statement, registers, places)
                if statement not in self.ranges.unread:
                    registers.add(statement.name)

    def _evict(self, block: Block, index: int, statement: Statement, among: set[str], places: Places) -> None:
        victim = self.choose_victim(block, index, sorted(among), places.memory)
        self._spill(statement, victim, places.memory)
        places.registers.remove(victim)

    def _spill(self, statement: Statement, name: str, memory: set[str]) -> None:
        if name not in memory:
            memory.add(name)
            self._spills.setdefault(statement, set()).add(name)

    def _couple(self, application: Apply, places: Places, callee: Function, expected: Cover) -> None:
        """Bring the function's globals to where it expects them, and find room for the arguments."""
        registers, memory = places
        for name in expected.memory.difference(callee.params, memory):
            self._spill(application, name, memory)
        held = set(expected.registers.difference(callee.params))
        if missing := held - registers:
            self._loads[application] = missing
        passed = list(zip(callee.params, application.uses, strict=True))
        to_registers = [arg for param, arg in passed if param in expected.registers]
        for arg in to_registers + [arg for arg in application.uses if arg not in memory]:
            if arg in registers and len(held) < self.k:
                held.add(arg)
            elif arg not in held:
                self._spill(application, arg, memory)
        args = frozenset(application.uses)
        self._arguments[application] = Cover(args & held, args & memory)
