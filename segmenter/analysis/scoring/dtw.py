"""Nel and du Preez's DTW alignment of two syllable tiers (their section 5.1).

Both tiers are tiled with tokens of two identities, syllable and garbage (all that is not speech).
Overlap is the time two tokens share over the time they span together, negative when they are apart.
"""

from bisect import bisect_left, bisect_right
from typing import Literal, NamedTuple

from segmenter.records import Interval

EPSILON = 0.020
_ERROR_STEP = 0.1
_BAND = 3  # tokens beyond those that overlap; each step out there costs at least 10
_SHORTEST_GAP = 0.001

Kind = Literal["correct", "substitution", "deletion", "insertion"]


class Pairing(NamedTuple):
    kind: Kind
    reference: Interval | None
    hypothesis: Interval | None


def is_shifted(time: float, other: float) -> bool:
    return abs(time - other) >= EPSILON - 1e-9


def overlap(a: Interval, b: Interval) -> float:
    spanned = max(a.end, b.end) - min(a.start, b.start)
    return (min(a.end, b.end) - max(a.start, b.start)) / spanned if spanned > 0 else 1.0


def local_distance(a: Interval, b: Interval) -> float:
    """Equations 3 and 4. Garbage has an empty label."""
    shared = overlap(a, b)
    misses = is_shifted(a.start, b.start) + is_shifted(a.end, b.end)
    distance = 1 + 2 * misses - shared if shared > 0 else 10
    return distance + (5 if bool(a.label) != bool(b.label) else 0)


def tiled(syllables: list[Interval], start: float, end: float) -> list[Interval]:
    tokens, reached = [], start
    for syllable in syllables:
        if syllable.start - reached > _SHORTEST_GAP:
            tokens.append(Interval(reached, syllable.start, ""))
        tokens.append(syllable)
        reached = max(reached, syllable.end)
    if end - reached > _SHORTEST_GAP or not tokens:
        tokens.append(Interval(reached, end, ""))
    return tokens


def warping_path(reference: list[Interval], hypothesis: list[Interval]) -> list[tuple[int, int]]:
    """The cheapest path, searched in a band around the tokens that overlap in time."""
    starts = [token.start for token in hypothesis]
    cells: dict[tuple[int, int], tuple[float, tuple[int, int]]] = {(-1, -1): (0.0, (-1, -1))}
    high = 1
    for i, token in enumerate(reference):
        low = max(0, min(bisect_right(starts, token.start) - 1 - _BAND, high - 1)) if i else 0
        high = max(high, bisect_left(starts, token.end) + _BAND) if i < len(reference) - 1 else len(starts)
        for j in range(low, high := min(high, len(starts))):
            diagonal = _ERROR_STEP if bool(token.label) != bool(hypothesis[j].label) else 0
            steps = (((i - 1, j - 1), diagonal), ((i - 1, j), _ERROR_STEP), ((i, j - 1), _ERROR_STEP))
            cost, source = min((cells[cell][0] + step, cell) for cell, step in steps if cell in cells)
            cells[i, j] = (cost + local_distance(token, hypothesis[j]), source)
    path = [(len(reference) - 1, len(hypothesis) - 1)]
    while path[-1] != (0, 0):
        path.append(cells[path[-1]][1])
    return path[::-1]


def pair_syllables(
    reference: list[Interval], hypothesis: list[Interval], start: float, end: float
) -> list[Pairing]:
    """Where the path matches one token with several, the nearest is its partner; the rest are errors."""
    ours, theirs = tiled(reference, start, end), tiled(hypothesis, start, end)
    partner: dict[int, int] = {}
    taken: set[int] = set()
    for i, j in sorted(warping_path(ours, theirs), key=lambda c: local_distance(ours[c[0]], theirs[c[1]])):
        if i not in partner and j not in taken and overlap(ours[i], theirs[j]) > 0:
            partner[i] = j
            taken.add(j)
    pairings = []
    for i, token in enumerate(ours):
        other = theirs[partner[i]] if i in partner else None
        if token.label:
            kind: Kind = "deletion" if other is None else "correct" if other.label else "substitution"
            pairings.append(Pairing(kind, token, other))
        elif other:
            taken.remove(partner[i])
    return pairings + [
        Pairing("insertion", None, t) for j, t in enumerate(theirs) if t.label and j not in taken
    ]
