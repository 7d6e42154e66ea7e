"""Every use reads the value that it read before the phase, through copies, spills, arguments and calls.

Both programs must perform the same operations in the same order. They may differ in names, in copies,
in jumps, in the sense of a branch, and in repeating a stretch of code. They are walked side by side, in
segments that end at a jump or a branch. Within a segment, values are symbols. A use of a value from
before the segment yields an equation, "x here is l there", which is carried back through the earlier
segments, as in Rideau and Leroy's validator, until one operation defines both sides or the inputs do.

The output must also define what it copies. So the two are equivalent, provided that the input does too.
"""

from dataclasses import dataclass, field
from weakref import WeakKeyDictionary

from oracles.judgments.reads.code import BRANCH, COPY, JUMP, OPERATION, Code, Item
from oracles.judgments.rejection import Rejection, place_of
from semantics.il.program import Program
from semantics.languages import Interpreted, Source
from semantics.linear.syntax import NEGATION, LinearProgram

Symbol = object
"""A constant, a location's name for what it held at the segment's start, or the item that made the value."""
Equation = tuple[Symbol, Symbol]
Use = tuple[Item, Item, int]
"""The two items, and which of their operands."""

_DESTROYED = object()
_lowered: WeakKeyDictionary[Interpreted, Code] = WeakKeyDictionary()


@dataclass(slots=True, eq=False)
class _Segment:
    left: dict[object, Symbol] = field(default_factory=dict)
    right: dict[object, Symbol] = field(default_factory=dict)
    needs: dict[Equation, Use] = field(default_factory=dict)
    predecessors: list["_Segment"] = field(default_factory=list)


def check_same_reads(before: Source, after: Program | LinearProgram) -> None:
    """Both programs are read imperatively, so an IL/F program must be coherent."""
    if before is not after:
        _Comparison(before, after).run()


def _code(program: Interpreted) -> Code:
    """One phase's output is the next one's input."""
    if program not in _lowered:
        _lowered[program] = Code(program)
    return _lowered[program]


class _Comparison:
    def __init__(self, before: Source, after: Program | LinearProgram) -> None:
        self._before, self._after = before, after
        self._left, self._right = _code(before), _code(after)
        self._segments: dict[tuple[int, int], _Segment] = {}
        self._unwalked: list[tuple[int, int]] = []
        self._uncarried: dict[_Segment, list[Equation]] = {}
        self._copied: list[tuple[_Segment, Symbol, object]] = []
        """What the output copies, with the node that does so."""

    def run(self) -> None:
        start = _Segment()
        before = self._before
        locations = (
            before.locations if isinstance(before, Program) else {name: name for name in before.inputs}
        )
        for name, here in locations.items():
            start.left[here] = start.right[self._after.locations.get(name)] = object()
        self._link(start, 0, 0)
        while self._unwalked:
            self._walk(*self._unwalked.pop())
        self._uncarried = dict(reversed(self._uncarried.items()))  # so the earliest use is blamed first
        while self._uncarried:
            segment, equations = self._uncarried.popitem()
            for earlier in segment.predecessors:
                self._carry(equations, segment.needs, earlier)
        for use in start.needs.values():
            raise self._misread(use)
        self._check_copies(start)
        for segment in self._segments.values():  # without their cycles they are freed at once
            segment.predecessors.clear()

    def _carry(self, equations: list[Equation], uses: dict[Equation, Use], segment: _Segment) -> None:
        """From the segment's end to its start."""
        left, right, needs = segment.left, segment.right, segment.needs
        untouched = []
        for equation in equations:
            here, there = equation
            if here in left or there in right:
                first, second = left.get(here, here), right.get(there, there)
                if first is not second or type(first) is str:
                    self._demand(segment, first, second, uses[equation])
            elif equation not in needs:
                needs[equation] = uses[equation]
                untouched.append(equation)
        if untouched:
            self._uncarried.setdefault(segment, []).extend(untouched)

    def _check_copies(self, start: _Segment) -> None:
        """A location that takes part in an equation is defined, which leaves few to trace back."""
        defined: dict[_Segment, set[Symbol]] = {}
        for segment, source, node in self._copied:  # grows as it goes
            if source is _DESTROYED or (segment is start and type(source) is str):
                raise Rejection("READS-COPY", self._after, node, "what this copies may be undefined")
            if type(source) is str:
                if segment not in defined:
                    defined[segment] = {right for _, right in segment.needs}
                if source not in defined[segment]:
                    defined[segment].add(source)
                    self._copied += [
                        (each, each.right.get(source, source), node) for each in segment.predecessors
                    ]

    def _link(self, segment: _Segment, left: int, right: int) -> None:
        if (left, right) not in self._segments:
            self._segments[left, right] = _Segment()
            self._unwalked.append((left, right))
        self._segments[left, right].predecessors.append(segment)

    def _demand(self, segment: _Segment, left: Symbol, right: Symbol, use: Use) -> None:
        if (type(left) is str and type(right) in (str, int)) or (type(right) is str and type(left) is int):
            if (equation := (left, right)) not in segment.needs:
                segment.needs[equation] = use
                self._uncarried.setdefault(segment, []).append(equation)
        elif left is not right and (type(left) is not int or left != right):
            raise self._misread(use)

    def _walk(self, here: int, there: int) -> None:
        segment = self._segments[here, there]
        left, right = segment.left, segment.right
        left_items, right_items = self._left.items, self._right.items
        while True:
            while (old := left_items[here])[0] is COPY:
                left[old[1]] = left.get(old[2], old[2])
                here += 1
            while (new := right_items[there])[0] is COPY:
                right[new[1]] = source = right.get(new[2], new[2])
                if type(source) is str or source is _DESTROYED:
                    self._copied.append((segment, source, new[3]))
                there += 1
            if old[0] is JUMP or new[0] is JUMP:
                if new[0] is JUMP and new[3]:
                    self._copied += [(segment, right.get(arg, arg), new[4]) for arg in new[3]]
                following = _jump(self._left, here, left), _jump(self._right, there, right)
                if old[0] is not new[0] and following in self._segments:
                    # One side waits while the other comes round again, so see that it does not wait forever.
                    if old[0] is JUMP and self._left.spins(here):
                        raise Rejection(
                            "READS-SHAPE", self._after, new[1], "the input only jumps from here on"
                        )
                    if new[0] is JUMP and self._right.spins(there):
                        raise Rejection("READS-SHAPE", self._before, old[1], "the output never gets to this")
                self._link(segment, *following)
                return
            negated = old[0] is BRANCH and NEGATION[old[2]] == new[2]
            if old[0] is not new[0] or (old[2] != new[2] and not negated) or len(old[3]) != len(new[3]):
                problem = f"the input goes on with {place_of(self._before, old[1])}"
                raise Rejection("READS-SHAPE", self._after, new[1], problem)
            for index, operand in enumerate(old[3]):
                first, second = left.get(operand, operand), right.get(other := new[3][index], other)
                if first is not second or type(first) is str:
                    self._demand(segment, first, second, (old, new, index))
            if old[0] is not OPERATION:
                break
            for location in new[5]:
                right[location] = _DESTROYED
            left[old[4]] = right[new[4]] = old
            here += 1
            there += 1
        if old[0] is BRANCH:
            for ours, theirs in zip(old[4:], new[:3:-1] if negated else new[4:], strict=True):
                self._link(segment, self._left.starts[ours], self._right.starts[theirs])

    def _misread(self, use: Use) -> Rejection:
        old, new, index = use
        first, second = (str(item[3][index]) for item in (old, new))
        first, second = ("its operand" if name[0] == "#" else name for name in (first, second))
        problem = f"{second} may not hold what {first} does in the input, at {place_of(self._before, old[1])}"
        names = [name for name in (old[3][index], new[3][index]) if type(name) is str and name[0] != "#"]
        return Rejection("READS-VALUE", self._after, new[1], problem, names)


def _jump(code: Code, index: int, symbols: dict[object, Symbol]) -> int:
    """Takes the jump at `index`, if there is one."""
    if code.items[index][0] is not JUMP:
        return index
    _, target, params, args, _ = code.items[index]
    if params != args:
        symbols.update(zip(params[::-1], [symbols.get(arg, arg) for arg in args[::-1]], strict=True))
    return code.starts[target]
