"""Between tiers named `NAME - KIND`, and one plain set of tiers for each speaker or for all."""

from dataclasses import replace

from segmenter.records import GARBAGE, Interval, Segmentation, Tier, filled_tier, is_speech, tier_kind


def by_speaker(grid: Segmentation) -> dict[str, Segmentation]:
    """Each speaker's tiers under their plain names. A grid that has no speakers comes whole, under ""."""
    names = [t.name.rpartition(" - ")[0] for t in grid.tiers if tier_kind(t.name) in ("syllables", "phones")]
    if not names or "" in names:
        return {"": grid}
    return {name: replace(grid, tiers=tuple(_tiers_of(grid, f"{name} - "))) for name in dict.fromkeys(names)}


def _tiers_of(grid: Segmentation, prefix: str) -> list[Tier]:
    return [replace(t, name=t.name.removeprefix(prefix)) for t in grid.tiers if t.name.startswith(prefix)]


def as_one_voice(grid: Segmentation) -> Segmentation:
    """All speakers in one set of tiers. What they say at once is garbage."""
    speakers = by_speaker(grid)
    if "" in speakers:
        return grid
    kinds: dict[str, list[Interval]] = {}
    for tier in (tier for own in speakers.values() for tier in own.tiers if not tier.is_point_tier):
        kinds.setdefault(tier.name, []).extend(i for i in tier.intervals if is_speech(i.label))
    tiers = (filled_tier(kind, _in_one_line(own), grid.start, grid.end) for kind, own in kinds.items())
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
