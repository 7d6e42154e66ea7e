"""What a campaign is to do. Program number i depends on nothing but the plan, whichever shard checks it."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import count
from random import Random
from typing import NamedTuple

from cotrace.examining.trial import Setup, Trial
from cotrace.subjects.placement import reaches
from cotrace.subjects.user_pass import Pass
from generators.building.cases import build_case
from generators.drawing.strategies import BATCH_SIZE, draw_choices
from semantics.abi import MAX_REGISTER_BOUND
from semantics.languages import Language
from semantics.text.errors import InputError

# Most allocation bugs need few registers, and the calling convention's need many.
_BOUNDS = (2, 2, 3, 3, 4, 5, 6, 8, 10, 12, 18, MAX_REGISTER_BOUND, MAX_REGISTER_BOUND, MAX_REGISTER_BOUND)
_SPILLERS = ("simple", "split", "split", "belady", "belady", "belady")


class Generated(NamedTuple):
    number: int
    trial: Trial
    features: frozenset[str]


@dataclass(frozen=True)
class Plan:
    setup: Setup
    seed: int
    programs: int | None
    seconds: float | None
    languages: tuple[Language, ...]
    fuel: int
    reduce_seconds: float
    vary_k: bool
    vary_spiller: bool

    def usable_languages(self) -> tuple[Language, ...]:
        """Those whose programs come by the user's pass."""
        subject = self.setup.under_test
        if not isinstance(subject, Pass):
            return self.languages
        if usable := tuple(language for language in self.languages if reaches(language, subject)):
            return usable
        raise InputError(f"no {' or '.join(self.languages)} program goes through {subject.anchor}")

    def batches(self, shard: int, shards: int, start: int) -> Iterator[list[Generated]]:
        """The shard's programs from number `start` on."""
        languages = self.usable_languages()
        for batch in count(shard, shards):
            numbers = range(batch * BATCH_SIZE, (batch + 1) * BATCH_SIZE)
            if self.programs is not None and numbers[0] >= self.programs:
                return
            if numbers[-1] >= start:
                drawn = list(zip(numbers, draw_choices(self.seed, batch), strict=True))
                wanted = range(start, numbers.stop if self.programs is None else self.programs)
                yield [
                    self._generate(number, choices, languages)
                    for number, choices in drawn
                    if number in wanted
                ]

    def _generate(self, number: int, choices: bytes, languages: tuple[Language, ...]) -> Generated:
        case, random, options = build_case(choices, languages), Random(choices), self.setup.options
        k, spiller = random.choice(_BOUNDS), random.choice(_SPILLERS)
        options = replace(
            options,
            k=k if self.vary_k else options.k,
            spiller=spiller if self.vary_spiller else options.spiller,
        )
        return Generated(number, Trial.of(case.program, case.stimuli, self.fuel, options), case.features)
