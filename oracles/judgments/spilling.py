"""`spill_k` (Fig. 13.2): the annotation keeps every use in a register, and at most k values in registers.

The kill sets K of the figure are existential. The best choice kills whatever is not read from its
register again, so a backward pass finds the least R and M that each point needs. The annotation is
valid if no such R exceeds k and each function's cover offers what its body needs.
"""

from oracles.judgments.rejection import Rejection
from semantics.annotations import Cover, Liveness, Spilling
from semantics.il.program import Program
from semantics.il.syntax import Apply, Block, Call, Fun, Function, If, Let, Return, Statement

_RULES = {Let: "SPILLLET", Call: "SPILLCALL", If: "SPILLIF", Apply: "SPILLAPP", Return: "SPILLRETURN"}

Needs = dict[str, Statement]
"""Each variable, with a statement that needs it there."""


def check_spilling(program: Program, live: Liveness, spilling: Spilling, k: int) -> None:
    """The program must be renamed apart, with variables for arguments."""
    _Pass(program, spilling, k).run(live)


class _Pass:
    def __init__(self, program: Program, spilling: Spilling, k: int) -> None:
        self._program, self._spilling, self._k = program, spilling, k
        self._at_start: dict[Block, tuple[Needs, Needs]] = {}

    def run(self, live: Liveness) -> None:
        program, spilling = self._program, self._spilling
        for function in program.flow.functions:
            registers, memory = spilling.covers.get(function.name, Cover())
            if function.name not in spilling.covers or registers | memory != live.functions[function.name]:
                wrong = (registers | memory) ^ live.functions[function.name]
                raise Rejection(
                    "SPILLFUN", program, function, "the cover and the live-ins differ in {}", wrong
                )
        if unknown := spilling.covers.keys() - live.functions.keys():
            raise Rejection("SPILLFUN", program, None, "{} has a cover but is no function", unknown)
        registers, memory = spilling.entry
        if wrong := (registers & memory) | (registers | memory).difference(program.input_variables):
            raise Rejection(
                "SPILLENTRY", program, None, "only inputs have a place here, and one each: {}", wrong
            )
        for block in reversed(program.flow.blocks):
            self._at_start[block] = self._block(block)
            if owner := program.flow.function_of.get(block):
                self._offer(spilling.covers[owner.name], block, owner)
        self._offer(spilling.entry, program.body, None)

    def _offer(self, cover: Cover, block: Block, function: Function | None) -> None:
        registers, memory = self._at_start.pop(block)
        if len(cover.registers) > self._k:
            raise self._too_many("SPILLFUN" if function else "SPILLENTRY", function, set(cover.registers))
        if missing := registers.keys() - cover.registers:
            user = registers[name := min(missing)]
            rule = "SPILLSPILL" if name in self._spilling.spills.get(user, ()) else _RULES[type(user)]
            raise Rejection(rule, self._program, user, "{} is not in a register", [name])
        if missing := memory.keys() - cover.memory:
            raise self._not_in_memory(min(missing), memory)

    def _not_in_memory(self, name: str, memory: Needs) -> Rejection:
        user = memory[name]
        rule = "SPILLLOAD" if name in self._spilling.loads.get(user, ()) else _RULES[type(user)]
        return Rejection(rule, self._program, user, "{} is not in memory", [name])

    def _too_many(self, rule: str, place: Statement | Function | None, names: set[str]) -> Rejection:
        return Rejection(rule, self._program, place, f"{{}} need more than k = {self._k} registers", names)

    def _block(self, block: Block) -> tuple[Needs, Needs]:
        spills, loads, k = self._spilling.spills, self._spilling.loads, self._k
        registers, memory = self._after(block)
        for statement in reversed(block.statements):
            if type(statement) is Let or type(statement) is Call:
                registers.pop(statement.name, None)
                if len(registers) >= k:
                    raise self._too_many(_RULES[type(statement)], statement, {*registers, statement.name})
                if statement.name in memory:
                    raise self._not_in_memory(statement.name, memory)
            if (
                type(statement) is Apply or type(statement) is Call
            ) and statement in self._spilling.arguments:
                passed = self._spilling.arguments[statement]
                if wrong := (passed.registers | passed.memory).symmetric_difference(statement.uses):
                    problem = "the arguments and their places differ in {}"
                    raise Rejection(_RULES[type(statement)], self._program, statement, problem, wrong)
                registers.update(dict.fromkeys(passed.registers, statement))
                memory.update(dict.fromkeys(passed.memory, statement))
            else:
                for name in statement.uses:
                    registers[name] = statement
            loaded = loads.get(statement, ())
            for name in loaded:
                registers[name] = memory[name] = statement
            if len(registers) > k:
                rule = "SPILLLOAD" if loaded or type(statement) is Fun else _RULES[type(statement)]
                raise self._too_many(rule, statement, set(registers))
            for name in loaded:
                registers.pop(name, None)
            for name in spills.get(statement, ()):
                memory.pop(name, None)
                registers[name] = statement
        return registers, memory

    def _after(self, block: Block) -> tuple[Needs, Needs]:
        end = block.end
        if type(end) is If:
            then, otherwise = self._at_start.pop(end.then), self._at_start.pop(end.otherwise)
            return otherwise[0] | then[0], otherwise[1] | then[1]
        if type(end) is Apply:
            params = self._program.flow.callee[end].params
            registers, memory = self._spilling.covers[end.function]
            return dict.fromkeys(registers.difference(params), end), dict.fromkeys(
                memory.difference(params), end
            )
        return {}, {}
