"""Carrying a user's own tiers into a result."""

from dataclasses import replace
from itertools import count

from segmenter.records import Interval, Segmentation, Tier, filled_tier
from segmenter.tier_names import TierName

_SLACK = 0.1  # seconds


def lead_of(grid: Segmentation, duration: float) -> float:
    """The grid's start, if it was cut from a longer one together with the recording; else 0."""
    fits_as_it_is = grid.start >= -_SLACK and grid.end <= duration + _SLACK
    return grid.start if not fits_as_it_is and grid.end - grid.start <= duration + _SLACK else 0.0


def shifted(grid: Segmentation, seconds: float) -> Segmentation:
    def moved(time: float) -> float:
        return round(time + seconds, 9)

    tiers = [
        replace(
            tier,
            intervals=tuple(replace(i, start=moved(i.start), end=moved(i.end)) for i in tier.intervals),
            start=moved(tier.start),
            end=moved(tier.end),
        )
        for tier in grid.tiers
    ]
    return replace(grid, tiers=tuple(tiers), start=moved(grid.start), end=moved(grid.end))


def with_own_tiers(result: Segmentation, users: Segmentation) -> Segmentation:
    """The user's tiers go on top. One that has the name of a new tier is renamed, unless it is the same."""
    if lead := lead_of(users, result.end):
        users = shifted(users, -lead)
    start, end = min(result.start, users.start), max(result.end, users.end)
    ours = {tier.name.casefold(): tier for tier in result.tiers}
    taken, kept = {tier.name for tier in users.tiers}, []
    for tier in users.tiers:
        if clash := ours.get(tier.name.strip().casefold()):
            if [i for i in clash.intervals if i.label] == [i for i in tier.intervals if i.label]:
                continue
            names = (str(replace(TierName.parse(tier.name), copy=number)) for number in count(1))
            tier = replace(tier, name=next(name for name in names if name not in taken))
            taken.add(tier.name)
        kept.append(tier)
    tiers = tuple(spanning(tier, start, end) for tier in (*kept, *result.tiers))
    return replace(result, tiers=tiers, start=start, end=end)


def spanning(tier: Tier, start: float, end: float) -> Tier:
    """Praat wants every tier to cover the grid. The user's boundaries all stay."""
    if tier.is_point_tier:
        return replace(tier, start=start, end=end)
    if not tier.intervals:
        return filled_tier(tier.name, (), start, end)
    first, last = tier.intervals[0].start, tier.intervals[-1].end
    before, after = (
        ([Interval(start, first, "")] if first > start else []),
        ([Interval(last, end, "")] if last < end else []),
    )
    return replace(tier, intervals=(*before, *tier.intervals, *after), start=start, end=end)
