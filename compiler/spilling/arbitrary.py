"""The spiller `random`: arbitrary wishes for repair to make good, as a careless user's spiller might have.

Each choice depends only on k and on the names that it concerns, so it survives the reduction of a program.
"""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import replace
from zlib import crc32

from compiler.spilling.belady import belady_spill
from semantics.annotations import Cover, Liveness, Spilling
from semantics.il.program import Program
from semantics.il.syntax import Statement


def random_wishes(program: Program, live: Liveness, k: int) -> Spilling:
    def some(names: Iterable[str], occasion: str, out_of_seven: int) -> frozenset[str]:
        return frozenset(
            [name for name in names if crc32(f"{k} {occasion} {name}".encode()) % 7 < out_of_seven]
        )

    def most(moves: Mapping[Statement, Collection[str]]) -> dict[Statement, frozenset[str]]:
        return {statement: some(names, "keep", 6) for statement, names in moves.items()}

    if k % 3 != 2:
        # A good answer that lacks a few loads, or a few spills, is the hardest to tell from one that works.
        good = belady_spill(program, live, k)
        return replace(good, loads=most(good.loads)) if k % 3 else replace(good, spills=most(good.spills))

    def cover(names: Iterable[str], function: str) -> Cover:
        return Cover(some(names, f"register {function}", 4), some(names, f"memory {function}", 3))

    wished_spills: dict[Statement, frozenset[str]] = {}
    wished_loads: dict[Statement, frozenset[str]] = {}
    for block in program.flow.blocks:
        recent: tuple[str, ...] = ()
        for statement in block.statements:
            name = getattr(statement, "name", "")
            recent = (*recent[-6:], *statement.uses, name)
            wished_spills[statement] = some(recent, f"spill {name}", 2)
            wished_loads[statement] = some(recent, f"load {name}", 2)
    covers = {function: cover(live_in, function) for function, live_in in live.functions.items()}
    return Spilling(cover(program.input_variables, ""), covers, wished_spills, wished_loads)
