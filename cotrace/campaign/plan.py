"""What a campaign is to do. Its episodes depend on nothing but the plan, whichever shard runs them."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import accumulate, chain, islice, pairwise, repeat
from random import Random

from cotrace.settings import CAMPAIGN_FUEL, LANGUAGES
from cotrace.subjects.subject import Subject
from cotrace.subjects.task import Task
from generators.building.cases import Case
from generators.drawing.batches import draw_case
from generators.search.episode import Pace
from semantics.abi import MAX_REGISTER_BOUND
from semantics.languages import Language
from semantics.values import Operators

# Most allocation bugs need few registers, and the calling convention's need many.
_BOUNDS = (2, 2, 3, 3, 4, 5, 6, 8, 10, 12, 18, MAX_REGISTER_BOUND, MAX_REGISTER_BOUND, MAX_REGISTER_BOUND)
_SPILLERS = ("simple", "split", "split", "belady", "belady", "belady", "random")
_SHORTEST_EPISODE = 16


@dataclass(frozen=True)
class Plan:
    subject: Subject
    seed: int
    programs: int | None
    seconds: float | None
    languages: tuple[Language, ...]
    operators: Operators
    fuel: int
    reduce_seconds: float
    vary_k: bool
    vary_spiller: bool
    guided: bool

    @property
    def pace(self) -> Pace | None:
        """`None` if only fresh programs are checked."""
        return self.subject.pace if self.guided else None

    def episodes(self, shard: int, shards: int, start: int = 0) -> Iterator[range]:
        """The numbers of the shard's programs from `start` on, in the runs that the shards take in turn."""
        lengths = self.pace.episodes if self.pace else (max(_SHORTEST_EPISODE, self.subject.batch_size),)
        bounds = pairwise(accumulate(chain(lengths, repeat(lengths[-1])), initial=0))
        for first, end in islice(bounds, shard, None, shards):
            if self.programs is not None and first >= self.programs:
                return
            if numbers := range(max(first, start), min(end, self.programs or end)):
                yield numbers

    def draw(self, number: int) -> Case:
        return draw_case(self.seed, number, self.languages, self.operators, huge=self.subject.is_ours)

    def task(self, number: int, case: Case) -> Task:
        random, options = Random(f"{self.seed} {number}"), self.subject.setup.options
        k, spiller = random.choice(_BOUNDS), random.choice(_SPILLERS)
        options = replace(
            options,
            k=k if self.vary_k else options.k,
            spiller=spiller if self.vary_spiller else options.spiller,
        )
        return Task.of(case.program, case.stimuli, self.fuel, options)

    def flags(self) -> list[str]:
        """Those of `cotrace fuzz` that decide which programs there are."""
        options = self.subject.setup.options
        language = next((name for name, those in LANGUAGES.items() if those == self.languages), "all")
        return [
            f"--seed={self.seed}",
            *(["--search", "plain"] if self.subject.pace and not self.guided else []),
            *([] if language == "all" else ["--language", language]),
            *([] if self.operators is self.subject.operators else ["--operators", self.operators]),
            *([] if self.fuel == CAMPAIGN_FUEL else ["--fuel", str(self.fuel)]),
            *([] if self.vary_k else ["-k", str(options.k)]),
            *([] if self.vary_spiller or callable(options.spiller) else ["--spiller", options.spiller]),
        ]
