"""`simpleSpill` (§13.3.4): everything lives in memory, and is loaded for each use."""

from semantics.annotations import Cover, Liveness, Spilling
from semantics.il.program import Program
from semantics.il.syntax import Apply, Call, Let, Statement


def simple_spill(program: Program, live: Liveness, k: int) -> Spilling:
    spills: dict[Statement, tuple[str]] = {}
    loads: dict[Statement, frozenset[str]] = {}
    arguments: dict[Apply | Call, Cover] = {}
    for block in program.flow.blocks:
        just_defined = None
        for statement in block.statements:
            if just_defined:
                spills[statement] = (just_defined,)
            if type(statement) is Apply or type(statement) is Call:
                arguments[statement] = Cover(memory=frozenset(statement.uses))
            elif statement.uses:
                loads[statement] = frozenset(statement.uses)
            just_defined = statement.name if type(statement) is Let or type(statement) is Call else None
    covers = {name: Cover(memory=live_in) for name, live_in in live.functions.items()}
    return Spilling(Cover(memory=frozenset(program.input_variables)), covers, spills, loads, arguments)
