"""Adds up what the shards report, in memory that does not grow with the campaign."""

import re
from collections import Counter
from collections.abc import Iterable, Mapping

from cotrace.campaign.shard import Message
from cotrace.results import Campaign
from generators.building.features import FEATURES, ON_REQUEST

_MOST_REMARKS = 10
_FILTER_BITS = 1 << 26
_SIZE_RANGES = [f"{low}-{low + 9}" for low in range(0, 150, 10)] + ["150+"]


def empty_campaign(seed: int) -> Campaign:
    """Every usual feature is listed from the start, so that one that never occurs shows."""
    features = {name: 0 for name in FEATURES if name not in ON_REQUEST}
    return Campaign(seed, features=features, sizes=dict.fromkeys(_SIZE_RANGES, 0))


class Tally:
    def __init__(self, seed: int, phase: str = "") -> None:
        """`phase` is that of the pass under test, if there is one."""
        self.campaign, self._phase = empty_campaign(seed), phase
        self.campaign.changed_programs = 0 if phase else None
        self._seen = bytearray(_FILTER_BITS // 8)
        self._doubts: Counter[str] = Counter()

    def note(self, message: str) -> None:
        _remark(self.campaign.notes, message)

    def error(self, message: str) -> None:
        _remark(self.campaign.errors, message)

    def explain_doubts(self) -> None:
        """Names the causes that keep a campaign from passing, and any lack of memory."""
        campaign = self.campaign
        too_few = 2 * campaign.conclusive_programs < campaign.programs + campaign.unchecked
        for doubt, count in self._doubts.most_common():
            if "memory" in doubt or (too_few and 10 * count >= self._doubts.total()):
                self.note(f"inconclusive on {count:,} of {campaign.programs:,} programs: {doubt}")

    def _is_new(self, digest: bytes) -> bool:
        """A Bloom filter. It errs only toward counting too few, by 0.001% at a million programs."""
        new = False
        for start in range(0, len(digest), 4):
            byte, bit = divmod(int.from_bytes(digest[start : start + 4]) % _FILTER_BITS, 8)
            new |= not self._seen[byte] >> bit & 1
            self._seen[byte] |= 1 << bit
        return new

    def add(self, checked: Message) -> None:
        for error in checked["errors"]:
            self.error(error)
        _narrow(self.campaign.unreached, checked.get("unreached", {}))
        if not self._is_new(checked["digest"]):
            return
        campaign = self.campaign
        campaign.programs += 1
        campaign.statements += checked["statements"]
        if campaign.changed_programs is not None:
            campaign.changed_programs += checked["changed"].get(self._phase, False)
        campaign.conclusive_programs += checked["conclusive"]
        if not checked["conclusive"]:  # without its phase and its numbers, a doubt is one of a few
            self._doubts[re.sub(r"^[\w-]+: | after [\d,]+ steps", "", checked["doubt"])[:200]] += 1
        campaign.sizes[_SIZE_RANGES[min(checked["statements"] // 10, len(_SIZE_RANGES) - 1)]] += 1
        _add(campaign.languages, {checked["language"]: 1})
        _add(campaign.features, dict.fromkeys(checked["features"], 1))
        if not checked["changed"].keys() <= campaign.phases_run.keys():
            _insert_phases(campaign, checked["changed"])
        _add(campaign.phases_run, dict.fromkeys(checked["changed"], 1))
        _add(campaign.phases_changed, checked["changed"])


def _remark(remarks: list[str], message: str) -> None:
    if message not in remarks and len(remarks) <= _MOST_REMARKS:
        remarks.append(message if len(remarks) < _MOST_REMARKS else "(and more)")


def _add(totals: dict[str, int], counts: Mapping[str, int]) -> None:
    for name, count in counts.items():
        totals[name] = totals.get(name, 0) + count


def _narrow(unreached: dict[str, list[int]], elsewhere: Mapping[str, list[int]]) -> None:
    """A line has never run only if it has run in no worker."""
    for file, lines in elsewhere.items():
        unreached[file] = sorted({*lines}.intersection(unreached.get(file, lines)))


def _insert_phases(campaign: Campaign, names: Iterable[str]) -> None:
    """Keeps the phases in the pipeline's order, although not every program goes through them all."""
    order, position = list(campaign.phases_run), 0
    for name in names:
        if name not in order:
            order.insert(position, name)
        position = order.index(name) + 1
    campaign.phases_run = {name: campaign.phases_run.get(name, 0) for name in order}
    campaign.phases_changed = {name: campaign.phases_changed.get(name, 0) for name in order}


def merge(parts: list[Campaign]) -> Campaign:
    """The statistics of a campaign whose shards ran apart, as tests do."""
    whole = empty_campaign(parts[0].seed)
    for part in parts:
        whole.programs += part.programs
        whole.statements += part.statements
        whole.conclusive_programs += part.conclusive_programs
        whole.seconds = max(whole.seconds, part.seconds)
        whole.notes += part.notes
        whole.errors += part.errors
        whole.unchecked += part.unchecked
        whole.interrupted |= part.interrupted
        if part.changed_programs is not None:
            whole.changed_programs = (whole.changed_programs or 0) + part.changed_programs
        _narrow(whole.unreached, part.unreached)
        _insert_phases(whole, part.phases_run)
        for counts in ("languages", "sizes", "features", "phases_run", "phases_changed"):
            _add(getattr(whole, counts), getattr(part, counts))
    return whole
