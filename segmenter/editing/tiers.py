"""Finding and replacing intervals in long tiers, without going through all of them."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable
from dataclasses import replace

from segmenter.records import Interval, Segmentation, Tier, filled_tier, tiers_of_kind
from segmenter.tier_names import SPEECH_KINDS, TierName, Voice

SAME_TIME = 1e-6  # seconds; closer boundaries are one

VoiceTiers = dict[str, Tier]  # by kind


def tiers_of(grid: Segmentation, voice: Voice) -> VoiceTiers:
    found = {kind: tiers_of_kind(grid, kind).get(voice) for kind in SPEECH_KINDS}
    return {kind: tier for kind, tier in found.items() if tier}


def with_tiers(grid: Segmentation, voice: Voice, changed: VoiceTiers) -> Segmentation:
    """A tier of a kind that the voice lacked goes after its others; a new voice's go before the doubts."""
    old, tiers = tiers_of(grid, voice), list(grid.tiers)
    for kind, tier in changed.items():
        if kind in old:
            tiers = [tier if other is old[kind] else other for other in tiers]
            continue
        names = [TierName.parse(other.name) for other in tiers]
        speech = [at for at, name in enumerate(names) if name.kind in SPEECH_KINDS]
        same_voice = [at for at in speech if names[at].voice == voice]
        tiers.insert(max(same_voice or speech or [len(tiers) - 1]) + 1, tier)
    return replace(grid, tiers=tuple(tiers))


def overlapping(tier: Tier, start: float, end: float) -> slice:
    first = bisect_right(tier.intervals, start + SAME_TIME, key=lambda interval: interval.end)
    return slice(
        first, max(first, bisect_left(tier.intervals, end - SAME_TIME, key=lambda interval: interval.start))
    )


def labelled(tier: Tier, start: float, end: float) -> list[Interval]:
    """Those that have a label and overlap the stretch."""
    return [interval for interval in tier.intervals[overlapping(tier, start, end)] if interval.label.strip()]


def inside(tier: Tier, start: float, end: float) -> list[Interval]:
    """Those that have a label and their middle in the stretch."""
    return [i for i in labelled(tier, start, end) if start <= (i.start + i.end) / 2 < end]


def spliced(tier: Tier, start: float, end: float, new: Iterable[Interval]) -> Tier:
    """With only these intervals from `start` to `end`. One that reaches into the stretch is cut short."""
    within = overlapping(tier, start, end)
    old = tier.intervals[within]
    middle = list(filled_tier("", (i for i in new if i.duration > SAME_TIME), start, end).intervals)
    if old and old[0].start < start - SAME_TIME:
        middle.insert(0, replace(old[0], end=start))
    if old and old[-1].end > end + SAME_TIME:
        middle.append(replace(old[-1], start=end))
    before, after = tier.intervals[: within.start], tier.intervals[within.stop :]
    # Its edges are those of its neighbours to the last digit, and two pauses in a row become one.
    if before:
        middle[0] = replace(middle[0], start=before[-1].end)
    if after:
        middle[-1] = replace(middle[-1], end=after[0].start)
    joined: list[Interval] = []
    for interval in (*before[-1:], *middle, *after[:1]):
        if joined and not joined[-1].label and not interval.label:
            interval = Interval(joined.pop().start, interval.end, "")
        joined.append(interval)
    return replace(tier, intervals=(*before[:-1], *joined, *after[1:]))
