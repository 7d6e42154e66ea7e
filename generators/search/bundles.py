"""Many small programs as the arms of one, for a pass that costs a process each time."""

from collections.abc import Sequence

from generators.search.changes import spelling_of_all
from generators.search.feedback import Effect
from generators.search.sketch import Line, branch, lines_of
from semantics.il.program import Program
from semantics.il.syntax import Block, If


def _selector(middle: int) -> str:
    return f"before{middle}"


def bundled(members: Sequence[list[Line]], first: int = 0) -> list[Line]:
    if (half := len(members) // 2) == 0:
        return members[0]
    return [
        branch(_selector(first + half), bundled(members[:half], first), bundled(members[half:], first + half))
    ]


def unbundled(effect: Effect, count: int) -> list[Effect] | None:
    """The effect on each member. `None` if the pass or a phase before it has not left them apart."""
    assert effect.after
    befores, afters = _members(effect.before.body, count), _members(effect.after.body, count)
    if len(befores) != count or len(afters) != count or effect.before.body.bindings:
        return None
    effects = []
    for old, new in zip(befores, afters, strict=True):
        before = Program(old, effect.before.semantics)
        same = spelling_of_all(lines_of(old)) == spelling_of_all(lines_of(new))
        effects.append(Effect(before, before if same else before.with_body(new)))
    return effects


def _members(block: Block, count: int, first: int = 0) -> list[Block]:
    if (half := count // 2) == 0:
        return [block]
    end = block.end
    if type(end) is not If or end.condition != _selector(first + half):
        return []
    members = _members(end.then, half, first) + _members(end.otherwise, count - half, first + half)
    return [Block(block.bindings + member.bindings, member.end) for member in members]
