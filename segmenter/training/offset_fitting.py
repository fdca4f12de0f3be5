"""Learning how far a labelling convention lies from a model's own boundaries."""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterable
from statistics import median

from segmenter.decoding.boundary_times import PAUSE, pair_name
from segmenter.decoding.model import Offsets
from segmenter.records import Interval
from segmenter.text.phones.alphabets import manners_of

Boundary = tuple[float, str]  # a time, and the manners on either side

_FURTHEST = 0.1  # seconds between boundaries that may still be the same one
_DOUBT = 3  # a pair seen this often gets half of its measured offset
_ADJACENT = 0.001


def boundaries_of(intervals: list[Interval]) -> list[Boundary]:
    """The edges of phones, or of syllables labelled with their phones."""
    manners = manners_of(phone for interval in intervals for phone in interval.label.split())
    found: list[Boundary] = []
    last = PAUSE
    for interval in intervals:
        phones = interval.label.split()
        if found and interval.start - found[-1][0] < _ADJACENT:
            found.pop()
        else:
            last = PAUSE
        found.append((interval.start, pair_name(last, manners.get(phones[0], "?"))))
        last = manners.get(phones[-1], "?")
        found.append((interval.end, pair_name(last, PAUSE)))
    return found


def differences(reference: list[Boundary], found: list[Boundary], by_manner: bool = True) -> list[Boundary]:
    """For each boundary found, the way to the nearest of its kind in the reference."""
    times = [time for time, _ in reference]
    result = []
    for time, pair in found:
        near = reference[bisect_left(times, time - _FURTHEST) : bisect_right(times, time + _FURTHEST)]
        if gaps := [other - time for other, kind in near if kind == pair or not by_manner]:
            result.append((min(gaps, key=abs), pair))
    return result


def fit_offsets(gaps: Iterable[Boundary], prior: Offsets) -> Offsets:
    """Each pair's median, drawn towards the model's present offset where examples are few."""
    by_pair = defaultdict(list)
    for gap, pair in gaps:
        by_pair[pair].append(gap)
    offsets = dict(prior)
    for pair, seen in sorted(by_pair.items()):
        # Boundaries fall on a 10 ms grid, and so do some labels: the middle half is smoother.
        middle = sorted(seen)[len(seen) // 4 : len(seen) - len(seen) // 4]
        centre = (median(seen) + sum(middle) / len(middle)) / 2
        offsets[pair] = round((len(seen) * centre + _DOUBT * prior.get(pair, 0.0)) / (len(seen) + _DOUBT), 4)
    return offsets
