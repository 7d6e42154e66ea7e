"""A campaign's statistics as bars."""

from collections.abc import Mapping
from typing import NamedTuple

from cotrace.results import Campaign


class Bar(NamedTuple):
    name: str
    programs: int
    total: int

    @property
    def share(self) -> float:
        return self.programs / self.total if self.total else 0.0

    @property
    def percentage(self) -> str:
        """Rare is not rounded to never."""
        return "<1%" if 0 < self.share < 0.01 else f"{self.share:.0%}"


def of_programs(campaign: Campaign, counts: Mapping[str, int]) -> list[Bar]:
    return [Bar(name, count, campaign.programs) for name, count in counts.items()]


def of_phases(campaign: Campaign) -> list[Bar]:
    """A phase is measured against the programs that reached it."""
    return [Bar(name, campaign.phases_changed[name], runs) for name, runs in campaign.phases_run.items()]
