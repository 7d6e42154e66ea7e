"""Which failures are worth reducing, and which reduced ones are one bug."""

from typing import NamedTuple

from cotrace.subjects.task import Marks, Result

_MOST_MARKS = 3
"""A pass that made more kinds of change than this could have gone wrong in any way."""


class Symptom(NamedTuple):
    phase: str
    kind: str
    place: str
    marks: Marks
    """Empty if they say nothing."""

    @classmethod
    def of(cls, result: Result) -> "Symptom":
        assert result.failure
        marks = result.marks if len(result.marks) <= _MOST_MARKS else ()
        return cls(result.failure.phase, str(result.failure.kind), result.failure.place, marks)

    def covers(self, later: "Symptom") -> bool:
        """Might this one's bug be all that is wrong with `later`? Then that is only counted.

        The relation is transitive. So the failures that no earlier one covers are the same in whichever
        order the shards come upon them.
        """
        if self[:3] != later[:3] or not later.marks:
            return self[:3] == later[:3]
        return bool(self.marks) and all(any({*mine} <= {*its} for its in later.marks) for mine in self.marks)

    def resembles(self, other: "Symptom") -> bool:
        """For reduced cases, where all that the pass still changes has a part in the bug."""
        pairs = [({*mine}, {*its}) for mine in self.marks for its in other.marks]
        return self[:3] == other[:3] and (not pairs or any(mine <= its or its <= mine for mine, its in pairs))
