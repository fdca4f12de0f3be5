"""The tier `doubts`: writing it, and reading its causes back.

A label is doubts apart by " | ". Each is a speaker's name and ": " if it is one speaker's, and then causes
apart by "; ", with any words in quotes.
"""

import re
from collections.abc import Iterable, Iterator
from dataclasses import replace

from segmenter.records import Interval, Segmentation, filled_tier, tier_kind, without_tier

DOUBTS = "doubts"
POOR_FIT, GUESSED, NO_TEXT = "a poor fit", "a guessed pronunciation", "speech without text"
OVERLAP, UNSURE_SPEAKER = "overlap", "an unsure speaker"
NOT_HEARD, NOT_WRITTEN = "not heard", "of speech is not in the transcript"

_CAUSES = {cause: cause for cause in (POOR_FIT, GUESSED, OVERLAP, UNSURE_SPEAKER)}
_CAUSES |= {NOT_HEARD: POOR_FIT, NOT_WRITTEN: NO_TEXT}
_OPENING = re.compile(rf"(?:^|; |: )(?:[\d.]+ s )?({'|'.join(_CAUSES)})(?=$|[:;])")
_SHORTEST_SHOWN = 0.02  # seconds; Praat cannot show an interval of no length


def with_doubts(grid: Segmentation, doubts: Iterable[Interval], always: bool = False) -> Segmentation:
    """With these doubts added to any that it has, in its last tier. Doubts that overlap share an interval."""
    old = [i for i in grid.tier(DOUBTS).intervals if i.label] if grid.has_tier(DOUBTS) else []
    intervals: list[Interval] = []
    for doubt in sorted([*old, *doubts], key=lambda doubt: doubt.start):
        start = max(grid.start, min(doubt.start, grid.end - _SHORTEST_SHOWN))
        end, label = min(grid.end, max(doubt.end, start + _SHORTEST_SHOWN)), doubt.label
        if intervals and start < intervals[-1].end:
            last = intervals.pop()
            parts = dict.fromkeys([*last.label.split(" | "), label])
            start, end, label = last.start, max(last.end, end), " | ".join(parts)
        intervals.append(Interval(start, end, label))
    if not (intervals or always or grid.has_tier(DOUBTS)):
        return grid
    tier = filled_tier(DOUBTS, intervals, grid.start, grid.end)
    return replace(grid, tiers=(*without_tier(grid, DOUBTS).tiers, tier))


def doubts_of(grid: Segmentation) -> list[Interval]:
    """Every channel's, in order."""
    tiers = [tier for tier in grid.tiers if tier_kind(tier.name) == DOUBTS and not tier.name.endswith(")")]
    return sorted((i for tier in tiers for i in tier.intervals if i.label.strip()), key=lambda i: i.start)


def causes_for(grid: Segmentation, speaker: str, channel: int | None) -> Iterator[Interval]:
    """Labelled with one of the fixed causes each. What a user wrote in the tier is none of them."""
    name = f"{DOUBTS}-{channel}" if channel else DOUBTS
    for tier in (tier for tier in grid.tiers if tier.name == name):
        for interval in tier.intervals:
            for doubt in re.sub(r'"[^"]*"', "", interval.label).split(" | "):
                found = list(_OPENING.finditer(doubt))
                if found and doubt[: found[0].start()] in ("", speaker):
                    yield from (replace(interval, label=_CAUSES[cause[1]]) for cause in found)
