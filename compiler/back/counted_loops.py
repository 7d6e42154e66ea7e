"""Finds the loops of Linear code that the count register can drive, so that one branch steps and tests.

Such a loop has no call and no loop inside, and is entered only past a copy of its own test. Each change
of its counter is a step of one toward a fixed bound, and the test follows. The count register then
always holds the distance to the bound, and is zero just when the test fails.
"""

from dataclasses import dataclass, field

from compiler.back.nearby import is_dead, reads, value_before, written
from compiler.back.selection import MIRRORED
from semantics.expressions import Atom, Binary
from semantics.linear.syntax import NEGATION, Call, Cond, Goto, Instruction, Label, LinearProgram, Op, Return
from semantics.values import wrap

_STEPS = {"<": (1,), "<=": (1,), ">": (-1,), ">=": (-1,), "!=": (1, -1)}
"""With each test for going on, the steps that come nearer to the bound."""


@dataclass
class Counting:
    """Instructions go by their index."""

    distances: dict[int, tuple[Atom, Atom]] = field(default_factory=dict)
    """Before a loop's label, the count register gets the first of these less the second."""
    branches: dict[int, str] = field(default_factory=dict)
    """The mnemonic that replaces a test."""
    needless: set[int] = field(default_factory=set)
    """The steps of counters that only their tests read."""


def counted_loops(program: LinearProgram) -> Counting:
    sources: dict[int, list[int]] = {}
    for index, each in enumerate(program.code):
        if type(each) is Cond or type(each) is Goto:
            sources.setdefault(program.labels[each.label], []).append(index)
    counting = Counting()
    heads = sorted([head for head, jumps in sources.items() if jumps[-1] > head])
    for head, following in zip(heads, [*heads[1:], len(program.code)], strict=False):
        loop, guard = range(head, sources[head][-1] + 1), program.code[head - 1]
        if following in loop or not head or type(guard) is not Cond:
            continue
        if all(jump in loop for index in loop for jump in sources.get(index, ())):
            test = NEGATION[guard.op]
            if not _count(program, loop, guard.left, test, guard.right, counting):
                _count(program, loop, guard.right, MIRRORED[test], guard.left, counting)
    return counting


def _count(
    program: LinearProgram, loop: range, counter: Atom, test: str, bound: Atom, counting: Counting
) -> bool:
    """Records how to drive a loop that goes on while `counter test bound`, if that can be done."""
    code = program.code
    changes = [index for index in loop if written(code[index]) == counter]
    if not changes or any(type(code[index]) is Call or written(code[index]) == bound for index in loop):
        return False
    step = _step(code[changes[0]])
    if step not in _STEPS.get(test, ()) or any(_step(code[index]) != step for index in changes):
        return False
    branches = {}
    for change, limit in zip(changes, [*changes[1:], loop.stop], strict=True):
        index = next(
            (at for at in range(change, limit) if isinstance(code[at], Cond | Goto | Label | Return)), 0
        )
        if not index or not (mnemonic := _branch(program, loop, index, (counter, test, bound))):
            return False
        branches[index] = mnemonic
    last = value_before(program, loop.start, bound)
    if test in ("<=", ">="):
        # With the most extreme bound the loop never ends, so the bound has to be known.
        if type(last) is not int or wrap(last + step) != last + step:
            return False
        last += step
    first = value_before(program, loop.start, counter)
    counting.distances[loop.start] = (last, first) if step == 1 else (first, last)
    counting.branches |= branches
    others = set(loop).difference(changes, branches)
    if not any(counter in reads(code[index]) for index in others) and is_dead(
        program, str(counter), _exits(program, loop)
    ):
        counting.needless.update(changes)
    return True


def _step(change: Instruction) -> int:
    """What the instruction adds to its own target, or 0."""
    if type(change) is Op and type(value := change.value) is Binary and value.op in ("+", "-"):
        if value.left == change.target and type(value.right) is int:
            return value.right if value.op == "+" else -value.right
        if value.op == "+" and value.right == change.target and type(value.left) is int:
            return value.left
    return 0


def _branch(program: LinearProgram, loop: range, index: int, going_on: tuple[Atom, str, Atom]) -> str | None:
    """What can replace this instruction, if it is the loop's test and leaves the loop when that fails."""
    each = program.code[index]
    if type(each) is not Cond:
        return None
    for op, mnemonic in (each.op, "bdnz"), (NEGATION[each.op], "bdz"):
        if going_on in ((each.left, op, each.right), (each.right, MIRRORED[op], each.left)):
            way_out = each if mnemonic == "bdz" else program.code[index + 1]
            jumps = mnemonic == "bdz" or type(way_out) is Goto
            if jumps and isinstance(way_out, Cond | Goto) and program.labels[way_out.label] not in loop:
                return mnemonic
            if mnemonic == "bdnz" and (index + 1 not in loop or type(way_out) is Return):
                return mnemonic
    return None


def _exits(program: LinearProgram, loop: range) -> list[int]:
    code = program.code
    jumps = [program.labels[each.label] for index in loop if isinstance(each := code[index], Cond | Goto)]
    falls_out = [loop.stop] if type(code[loop.stop - 1]) is Cond else []
    return [index for index in jumps if index not in loop] + falls_out
