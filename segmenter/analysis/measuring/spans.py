"""Sets of time, as lists of intervals in order."""

from bisect import bisect_right
from collections.abc import Iterable
from dataclasses import replace

from segmenter.records import Interval

_TOUCHING = 1e-3  # seconds that two intervals may share by rounding alone


def united(spans: Iterable[Interval], margin: float = 0.0) -> list[Interval]:
    """Each widened by `margin` seconds, and those that meet as one."""
    union: list[Interval] = []
    for span in sorted(spans, key=lambda span: span.start):
        if union and span.start - margin <= union[-1].end:
            union[-1] = Interval(union[-1].start, max(union[-1].end, span.end + margin), "")
        else:
            union.append(Interval(span.start - margin, span.end + margin, ""))
    return union


def in_both(spans: Iterable[Interval], union: list[Interval]) -> list[Interval]:
    """The parts of `spans` that lie in `union`, which is from `united`."""
    parts = []
    for span in spans:
        at = bisect_right(union, span.start, key=lambda other: other.end)
        while at < len(union) and union[at].start < span.end:
            start, end = max(span.start, union[at].start), min(span.end, union[at].end)
            if end - start > _TOUCHING:
                parts.append(replace(span, start=start, end=end))
            at += 1
    return parts


def without(spans: Iterable[Interval], union: list[Interval]) -> list[Interval]:
    """The parts of `spans` that lie outside `union`."""
    parts = []
    for span in spans:
        cuts = [span.start, *(t for part in in_both([span], union) for t in (part.start, part.end)), span.end]
        parts += [replace(span, start=a, end=b) for a, b in zip(cuts[::2], cuts[1::2], strict=True) if b > a]
    return parts


def seconds_in(spans: Iterable[Interval]) -> float:
    return sum(span.duration for span in spans)
