"""One-to-one matching of boundaries, and the edit distance of phone strings."""

from bisect import bisect_left

from rapidfuzz.distance import Levenshtein

from segmenter.records import Interval

_PHONES_AT_ONCE = 5000
_ANCHOR_TOLERANCE = 0.02


def edges(tokens: list[Interval]) -> list[float]:
    """Every start and end; a boundary that two tokens share counts once."""
    return sorted({round(time, 4) for token in tokens for time in (token.start, token.end)})


def matched(reference: list[float], hypothesis: list[float], tolerance: float) -> list[tuple[float, float]]:
    """A largest matching: on a line, pairing each boundary with the earliest free one finds it."""
    pairs, free = [], 0
    for time in reference:
        free = bisect_left(hypothesis, time - tolerance - 1e-9, free)
        if free < len(hypothesis) and hypothesis[free] <= time + tolerance + 1e-9:
            pairs.append((time, hypothesis[free]))
            free += 1
    return pairs


def phone_error_times(reference: list[Interval], hypothesis: list[Interval]) -> list[float]:
    """When each edit of a cheapest alignment happens.

    Very long strings are cut where both have the same phone at the same time, to stay linear.
    """
    starts = [phone.start for phone in hypothesis]
    times: list[float] = []
    i = j = 0
    while i < len(reference) or j < len(hypothesis):
        next_i, next_j = _next_anchor(reference, hypothesis, starts, i + _PHONES_AT_ONCE, j)
        ours, theirs = reference[i:next_i], hypothesis[j:next_j]
        for edit in Levenshtein.editops([p.label for p in ours], [p.label for p in theirs]):
            times.append((theirs[edit.dest_pos] if edit.tag == "insert" else ours[edit.src_pos]).start)
        i, j = next_i, next_j
    return times


def _next_anchor(
    reference: list[Interval], hypothesis: list[Interval], starts: list[float], first: int, used: int
) -> tuple[int, int]:
    for i in range(first, len(reference)):
        j = bisect_left(starts, reference[i].start - _ANCHOR_TOLERANCE, used)
        near = j < len(starts) and starts[j] <= reference[i].start + _ANCHOR_TOLERANCE
        if (near and hypothesis[j].label == reference[i].label) or i >= first + _PHONES_AT_ONCE:
            return i, j
    return len(reference), len(hypothesis)
