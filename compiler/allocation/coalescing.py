"""What each variable would like from register assignment. None of it bears on correctness."""

import re
from collections.abc import Mapping

from compiler.analyses.loops import Loops
from compiler.analyses.ranges import LiveRanges
from semantics.abi import ALLOCATABLE, ARGUMENT_REGISTERS, RESULT_REGISTER
from semantics.il.program import Program
from semantics.il.syntax import Apply, Block, Call, Fun, Let, Return, is_slot

_HINT_WEIGHT = 1_000_000
_SERIAL = re.compile(r"_[0-9]+$")


class Preferences:
    def __init__(self, program: Program, ranges: LiveRanges, loops: Loops, hints: Mapping[str, str]) -> None:
        self.partners: dict[str, list[str]] = {}
        """The variables that each is moved to or from, the most often executed move first."""
        self.family: dict[str, list[str]] = {}
        """For each variable with partners, those that could all share one place. Members share the list."""
        self.register = dict(zip(program.locations.values(), ARGUMENT_REGISTERS, strict=False))
        """The register that the ABI, or a hint, has a variable in."""
        self.passed_beside: dict[str, tuple[str, ...]] = {}
        """For an argument, its function's parameters. In one's place it would make a cycle of moves."""
        self.across_calls: set[str] = set()
        self.most_across_a_call = 0
        moves: list[tuple[int, str, str]] = []
        for block in program.flow.blocks:
            self._note_block(program, block, ranges, loops.depth[block], moves)
        if hints or program.hints:
            self._note_hints(program, [*program.hints, *hints.items()], moves)
        moves.sort(key=lambda move: -move[0])
        self._unite(program, moves)

    def _note_block(
        self,
        program: Program,
        block: Block,
        ranges: LiveRanges,
        depth: int,
        moves: list[tuple[int, str, str]],
    ) -> None:
        end = block.end
        if type(end) is Apply:
            callee = program.flow.callee[end]
            live_in = ranges.at_start[callee.body].difference(callee.params)
            if len(callee.params) <= len(ALLOCATABLE):
                self.passed_beside.update(dict.fromkeys(end.uses, callee.params))
            # An argument that lives on in the function cannot share with the parameter.
            moves += [
                (depth, *pair) for pair in zip(callee.params, end.uses, strict=True) if pair[1] not in live_in
            ]
        elif type(end) is Return and type(end.value) is str:
            self.register.setdefault(end.value, RESULT_REGISTER)
        for binding in block.bindings:
            if type(binding) is Let and type(binding.value) is str and ranges.last_uses[binding]:
                moves.append((depth, binding.name, binding.value))
        if Call in map(type, block.bindings):
            self._note_calls(block, ranges)

    def _note_calls(self, block: Block, ranges: LiveRanges) -> None:
        live = {name for name in ranges.at_end[block] if not is_slot(name)}
        for binding in reversed(block.bindings):
            if type(binding) is Fun:
                continue
            live.discard(binding.name)
            if type(binding) is Call:
                self.across_calls |= live
                self.most_across_a_call = max(self.most_across_a_call, len(live))
                self.register.setdefault(binding.name, RESULT_REGISTER)
                for arg, register in zip(binding.args, ARGUMENT_REGISTERS, strict=False):
                    if type(arg) is str:
                        self.register.setdefault(arg, register)
            for name in ranges.last_uses[binding]:
                if not is_slot(name):
                    live.add(name)

    def _note_hints(
        self, program: Program, hints: list[tuple[str, str]], moves: list[tuple[int, str, str]]
    ) -> None:
        """A hint about `x` is also about `x_1` and the other names that renaming has made of it."""
        versions: dict[str, list[str]] = {}
        for name in sorted(program.variable_names()):
            for known_as in {name, _SERIAL.sub("", name)}:
                versions.setdefault(known_as, []).append(name)
        for first, second in hints:
            for name in versions.get(first, ()):
                if second in versions:
                    moves.append((_HINT_WEIGHT, name, versions[second][0]))
                elif second in ALLOCATABLE:
                    self.register[name] = second

    def _unite(self, program: Program, moves: list[tuple[int, str, str]]) -> None:
        """Two parameters of one function are live together, so no family takes both."""
        family = self.family
        homes = {param: {function} for function in program.flow.functions for param in function.params}
        for _, left, right in moves:
            if left == right or is_slot(left) != is_slot(right):
                continue
            self.partners.setdefault(left, []).append(right)
            self.partners.setdefault(right, []).append(left)
            larger, smaller = family.setdefault(left, [left]), family.setdefault(right, [right])
            if len(larger) < len(smaller):
                larger, smaller = smaller, larger
            functions, others = homes.setdefault(larger[0], set()), homes.get(smaller[0], set())
            if larger is not smaller and functions.isdisjoint(others):
                functions |= others
                larger += smaller
                family.update(dict.fromkeys(smaller, larger))
