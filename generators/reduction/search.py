"""The vocabulary of reductions: a search that tries candidates, and keeps the best that still fails."""

from collections.abc import Callable, Sequence
from hashlib import blake2b
from typing import TypeAlias, TypeVar

from generators.reduction.candidate import Candidate
from generators.reduction.probing import Allowance, in_chunks
from semantics.languages import Source, format_program
from semantics.traces import Stimulus

Site = TypeVar("Site")


class Search:
    def __init__(
        self,
        start: Candidate,
        still_fails: Callable[[Source, Stimulus], bool],
        allowance: Allowance,
        on_progress: Callable[[Source, Stimulus], None] | None,
    ) -> None:
        self.best = start
        self.current = start
        """What the reductions work on. After a detour it is larger than `best` for a while."""
        self.allowance = allowance
        self.sweeps_dead_code = True
        """A failure that needs no dead code now is taken to need none that an edit leaves behind."""
        self._still_fails = still_fails
        self._on_progress = on_progress
        self._verdicts = {_fingerprint(start): True}

    def attempt(self, candidate: Candidate) -> bool:
        """Go on from `candidate` if it is smaller and still fails."""
        self.allowance.check()
        current = self.current
        if candidate.program.flow.ill_formed:
            return False
        if self.sweeps_dead_code and not current.dead_code:
            candidate = candidate.swept()
        # A loop that an edit made endless costs the most to check, and rarely still fails.
        promising = candidate.measure < current.measure and (candidate.ends or not current.ends)
        return promising and self.move_to(candidate)

    def move_to(self, candidate: Candidate) -> bool:
        """Go on from `candidate` if it still fails, whatever its size."""
        self.allowance.check()
        key = _fingerprint(candidate)
        is_new = key not in self._verdicts
        if is_new:
            self.allowance.asked += 1
            self._verdicts[key] = self._still_fails(candidate.source, candidate.stimulus)
        if not self._verdicts[key]:
            return False
        self.current = candidate
        if is_new and candidate.measure <= self.best.measure:
            self.best = candidate
            if self._on_progress:
                self._on_progress(candidate.source, candidate.stimulus)
        return True

    def change_most(
        self,
        sites: Callable[[Candidate], Sequence[Site]],
        change: Callable[[Candidate, Sequence[Site]], Candidate],
    ) -> None:
        """Make the change at as many sites as possible."""
        in_chunks(lambda: sites(self.current), lambda chunk: self.attempt(change(self.current, chunk)))


Reduction: TypeAlias = Callable[[Search], None]


def _fingerprint(candidate: Candidate) -> bytes:
    stimulus = candidate.stimulus
    text = f"{format_program(candidate.source)}{sorted(stimulus.inputs.items())}{stimulus.replies}"
    return blake2b(text.encode(), digest_size=16).digest()
