"""Working on every speaker's tiers in turn, or on all of them as one plain set."""

from collections.abc import Callable
from dataclasses import replace

from segmenter.records import GARBAGE, Interval, Segmentation, Tier, filled_tier, is_speech, tiers_of_kind
from segmenter.tier_names import Voice, tier_name


def each_voice(grid: Segmentation, tier: str) -> list[Segmentation]:
    """The grid itself, if it has a tier of this very name; or else each speaker's tiers."""
    return [grid] if grid.has_tier(tier) else list(grid.by_speaker().values())


def with_tiers_above(
    grid: Segmentation, below: str, make: Callable[[Segmentation], dict[str, list[Interval]]]
) -> Segmentation:
    """`make` gets each voice that has a tier `below`, and gives the new tiers that go above that one."""
    if grid.has_tier(below) or not (found := tiers_of_kind(grid, below)):
        found, voices = {Voice(): grid.tier(below)}, {"": grid}
    else:
        voices = grid.by_speaker()
    tiers = list(grid.tiers)
    for voice, lower in found.items():
        made = make(voices[voice.name]).items()
        at = next(at for at, tier in enumerate(tiers) if tier is lower)
        tiers[at:at] = [
            filled_tier(tier_name(kind, voice), new, lower.start, lower.end) for kind, new in made
        ]
    return replace(grid, tiers=tuple(tiers))


def as_one_voice(grid: Segmentation) -> Segmentation:
    """All speakers in one set of tiers. What they say at once is garbage."""
    speakers = grid.by_speaker()
    if "" in speakers:
        return speakers[""]
    kinds: dict[str, list[Interval]] = {}
    for tier in (tier for voice in speakers.values() for tier in voice.tiers):
        if not tier.is_point_tier:
            kinds.setdefault(tier.name, []).extend(i for i in tier.intervals if is_speech(i.label))
    tiers = (
        filled_tier(kind, _in_one_line(intervals), grid.start, grid.end) for kind, intervals in kinds.items()
    )
    return replace(grid, tiers=tuple(tiers))


def tier_of_all(grid: Segmentation, name: str) -> Tier:
    """The tier of this name, or else all speakers' tiers of this kind as one."""
    return (grid if grid.has_tier(name) else as_one_voice(grid)).tier(name)


def _in_one_line(intervals: list[Interval]) -> list[Interval]:
    line: list[Interval] = []
    for interval in sorted(intervals, key=lambda interval: interval.start):
        if line and interval.start < line[-1].end:
            line[-1] = Interval(line[-1].start, max(line[-1].end, interval.end), GARBAGE)
        else:
            line.append(interval)
    return line
