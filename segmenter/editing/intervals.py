"""Moving, splitting, merging, relabelling, adding and deleting one voice's intervals.

Each edit keeps the tiers consistent: the edges of a syllable or a word stay edges of phones, every phone
stays in a syllable, and a syllable's label goes on listing its phones. An edit that cannot do so raises
`SegmenterError`, with the reason. An interval is named by its kind of tier and a time inside it.
"""

from dataclasses import replace
from itertools import pairwise

from segmenter.editing.tiers import (
    SAME_TIME,
    VoiceTiers,
    inside,
    labelled,
    overlapping,
    spliced,
    tiers_of,
    with_tiers,
)
from segmenter.errors import SegmenterError
from segmenter.records import GARBAGE, Interval, Segmentation, Tier, is_speech
from segmenter.tier_names import Voice

SHORTEST = 0.002  # seconds; ELAN keeps whole milliseconds
_OF_PHONES = ("syllables", "canonical")  # their labels list phones
_OF_SYLLABLES = ("tones", "confidence")  # each of their intervals is a syllable's


def move_boundary(grid: Segmentation, voice: Voice, kind: str, time: float, target: float) -> Segmentation:
    """Every tier that has this boundary follows. It stops short of the next boundary in any of them.

    A boundary between two syllables or words that is moved past a phone hands that phone over.
    """
    tiers = _tiers(grid, voice, kind)
    if not (sides := _sides(tiers[kind], time)):
        raise SegmenterError(f"there is no boundary at {time:.3f} s")
    time = sides[0].end
    sharing = {name: found for name, tier in tiers.items() if (found := _sides(tier, time))}
    phones = sharing.get("phones")
    is_past_a_phone = phones and kind != "phones" and not phones[0].start < target < phones[1].end
    above = {name: found for name, found in sharing.items() if name != "phones"}
    if is_past_a_phone and all(is_speech(side.label) for found in sharing.values() for side in found):
        low, high = (
            max(left.start for left, _ in above.values()),
            min(right.end for _, right in above.values()),
        )
        if (edge := _nearest_edge(tiers["phones"], low, high, target)) and abs(edge - time) > SAME_TIME:
            sharing, target = above, edge
    low, high = (
        max(left.start for left, _ in sharing.values()),
        min(right.end for _, right in sharing.values()),
    )
    if high - low < 2 * SHORTEST:
        return grid
    if "phones" in sharing or sharing is not above:
        target = round(min(max(target, low + SHORTEST), high - SHORTEST), 6)
    changed = dict(tiers)
    for name, (left, right) in sharing.items():
        moved = [replace(left, end=target), replace(right, start=target)]
        changed[name] = spliced(tiers[name], left.start, right.end, moved)
    return _finished(grid, voice, tiers, changed, low, high)


def split(grid: Segmentation, voice: Voice, kind: str, time: float) -> Segmentation:
    """A syllable is split at the nearest edge of a phone, and a word at that of a syllable, if it has one."""
    tiers = _tiers(grid, voice, kind)
    whole, changed = _labelled_at(tiers[kind], time), dict(tiers)
    finer = {"words": ("syllables", "phones"), "phones": ()}.get(kind, ("phones",))
    edges = (_nearest_edge(tiers[name], whole.start, whole.end, time) for name in finer if name in tiers)
    edge = next(filter(None, edges), None)
    time = edge or round(time, 6)
    if not whole.start + SHORTEST <= time <= whole.end - SHORTEST:
        raise SegmenterError("that is too near a boundary to split there")
    for name in (kind,) if edge else (kind, *finer):
        for old in labelled(tiers[name], time - 2 * SAME_TIME, time + 2 * SAME_TIME) if name in tiers else ():
            first, space, rest = old.label.partition(" ")
            labels = (first, rest) if space and name == "words" else (old.label, old.label)
            halves = [Interval(old.start, time, labels[0]), Interval(time, old.end, labels[1])]
            changed[name] = spliced(tiers[name], old.start, old.end, halves)
    return _finished(grid, voice, tiers, changed, whole.start, whole.end)


def merge(grid: Segmentation, voice: Voice, kind: str, time: float) -> Segmentation:
    """Joins the two intervals that meet at `time`. Two phones take their syllables and words with them."""
    tiers = _tiers(grid, voice, kind)
    sides, changed = _sides(tiers[kind], time), dict(tiers)
    if not sides or not all(side.label.strip() for side in sides):
        raise SegmenterError(
            "only two intervals that touch can be merged; move the boundary to close a pause"
        )
    for name in tiers if kind == "phones" else (kind,):
        if name in _OF_SYLLABLES or not (found := _sides(tiers[name], time)):
            continue
        left, right = found
        words = [side.label for side in found if side.label.strip() and side.label != GARBAGE]
        label = (words[0] if name == "phones" else " ".join(words)) if words else GARBAGE
        if not (left.label.strip() and right.label.strip()):  # a word beside a pause grows by the phone
            left, right = (left, sides[1]) if left.label.strip() else (sides[0], right)
        changed[name] = spliced(tiers[name], left.start, right.end, [Interval(left.start, right.end, label)])
    return _finished(grid, voice, tiers, changed, sides[0].start, sides[1].end)


def relabel(grid: Segmentation, voice: Voice, kind: str, time: float, label: str) -> Segmentation:
    """A syllable's label gives its phones, apart by spaces.

    They keep their times if their number is the same.
    """
    if not (label := " ".join(label.split())):
        return delete(grid, voice, kind, time)
    tiers = _tiers(grid, voice, kind)
    old, changed = _labelled_at(tiers[kind], time), dict(tiers)
    changed[kind] = spliced(tiers[kind], old.start, old.end, [Interval(old.start, old.end, label)])
    if kind in (*_OF_PHONES, "phones") and "phones" in tiers:
        phones, names = inside(tiers["phones"], old.start, old.end), label.split()
        if len(phones) != len(names):
            phones = _evenly(old, len(names), _coarser_edges(tiers, old))
        renamed = [Interval(phone.start, phone.end, name) for phone, name in zip(phones, names, strict=True)]
        changed["phones"] = spliced(tiers["phones"], old.start, old.end, renamed)
    return _finished(grid, voice, tiers, changed, old.start, old.end)


def add_syllable(grid: Segmentation, voice: Voice, start: float, end: float, label: str) -> Segmentation:
    """One that was missed, in a pause or in garbage. Where no word covers it, the word is `<garbage>`."""
    tiers, names = _tiers(grid, voice, "syllables"), label.split()
    start, end, changed = round(max(start, grid.start), 6), round(min(end, grid.end), 6), dict(tiers)
    if not names or end - start < SHORTEST * len(names):
        raise SegmenterError("a new syllable needs a stretch and its phones")
    if any(is_speech(i.label) for i in labelled(tiers["syllables"], start, end)):
        raise SegmenterError("there is a syllable there already; split or relabel it")
    syllable = Interval(start, end, " ".join(names))
    edges = _coarser_edges({kind: tiers[kind] for kind in ("words",) if kind in tiers}, syllable)
    phones = [
        replace(p, label=name) for p, name in zip(_evenly(syllable, len(names), edges), names, strict=True)
    ]
    for kind, new in {"syllables": [syllable], "canonical": [syllable], "phones": phones}.items():
        if kind in tiers:
            changed[kind] = spliced(tiers[kind], start, end, new)
    if "words" in tiers and not labelled(tiers["words"], start, end):
        changed["words"] = spliced(tiers["words"], start, end, [Interval(start, end, GARBAGE)])
    return with_tiers(grid, voice, changed)


def delete(grid: Segmentation, voice: Voice, kind: str, time: float) -> Segmentation:
    """A word or a syllable becomes a pause, with its phones. A phone's time goes to its neighbour.

    A typed word stays when its syllables are deleted, so that no text is lost.
    """
    tiers = _tiers(grid, voice, kind)
    old, changed = _labelled_at(tiers[kind], time), dict(tiers)
    if kind == "phones" and "syllables" in tiers:
        for edge in (old.start, old.end):
            sides = _sides(tiers[kind], edge)
            if sides and all(side.label for side in sides) and not _sides(tiers["syllables"], edge):
                other = sides[0] if edge == old.start else sides[1]
                middle = (sides[0].start + sides[1].end) / 2
                return relabel(merge(grid, voice, kind, edge), voice, kind, middle, other.label)
    changed[kind] = spliced(tiers[kind], old.start, old.end, ())
    if kind not in _OF_SYLLABLES:
        for name in ("phones", *_OF_PHONES):
            for part in inside(tiers[name], old.start, old.end) if name in tiers else ():
                if name == "phones" or "phones" not in tiers:
                    changed[name] = spliced(changed[name], part.start, part.end, ())
        for word in inside(tiers["words"], old.start, old.end) if "words" in tiers else ():
            if word.label == GARBAGE and old.start <= word.start and word.end <= old.end:
                changed["words"] = spliced(changed["words"], word.start, word.end, ())
    return _finished(grid, voice, tiers, changed, old.start, old.end)


def _tiers(grid: Segmentation, voice: Voice, kind: str) -> VoiceTiers:
    if kind not in (tiers := tiers_of(grid, voice)):
        raise SegmenterError(f"{voice.name or 'the speaker'} has no tier of {kind}")
    return tiers


def _sides(tier: Tier, time: float) -> tuple[Interval, Interval] | None:
    """The two intervals that meet at this time."""
    found = tier.intervals[overlapping(tier, time - 3 * SAME_TIME, time + 3 * SAME_TIME)]
    return (found[0], found[1]) if len(found) == 2 else None


def _labelled_at(tier: Tier, time: float) -> Interval:
    if not (found := labelled(tier, time - 2 * SAME_TIME, time + 2 * SAME_TIME)):
        raise SegmenterError(f"there is only a pause at {time:.3f} s")
    return found[-1]


def _nearest_edge(tier: Tier, start: float, end: float, time: float) -> float | None:
    """Of the boundaries well inside a stretch."""
    edges = [interval.start for interval in tier.intervals[overlapping(tier, start, end)]]
    return min(
        (e for e in edges if start + SHORTEST <= e <= end - SHORTEST),
        key=lambda e: abs(e - time),
        default=None,
    )


def _coarser_edges(tiers: VoiceTiers, span: Interval) -> list[float]:
    """The boundaries inside a stretch, in the tiers above the phones."""
    above = (
        tier.intervals[overlapping(tier, span.start, span.end)]
        for kind, tier in tiers.items()
        if kind != "phones"
    )
    return sorted({i.start for intervals in above for i in intervals if span.start + SAME_TIME < i.start})


def _evenly(span: Interval, count: int, needed: list[float]) -> list[Interval]:
    """`count` parts of about equal length, which have the `needed` edges."""
    if len(needed) >= count or span.duration < SHORTEST * count:
        raise SegmenterError("these phones do not fit there; merge or move the words first")
    pieces = list(pairwise([span.start, *needed, span.end]))
    shares = [1] * len(pieces)
    while sum(shares) < count:
        shares[max(range(len(pieces)), key=lambda at: (pieces[at][1] - pieces[at][0]) / shares[at])] += 1
    starts = [
        a + (b - a) * n / share for (a, b), share in zip(pieces, shares, strict=True) for n in range(share)
    ]
    return [Interval(a, b, "") for a, b in pairwise([*starts, span.end])]


def _finished(
    grid: Segmentation, voice: Voice, before: VoiceTiers, after: VoiceTiers, start: float, end: float
) -> Segmentation:
    """Brings the syllables near an edit into line with their phones, and tones with their syllables."""
    for kind in _OF_PHONES if "phones" in after else ():
        for old in labelled(after[kind], start, end) if kind in after else ():
            phones = inside(after["phones"], old.start, old.end)
            names = [phone.label for phone in phones if is_speech(phone.label)]
            # Where a user's syllables are spelled, and do not list phones, their labels stay.
            known = {p.label for p in labelled(before["phones"], min(start, old.start), max(end, old.end))}
            was = labelled(before[kind], old.start, old.end)
            lists_phones = (
                all(set(i.label.split()) & known or not is_speech(i.label) for i in was) or len(was) != 1
            )
            label = (" ".join(names) or GARBAGE) if lists_phones else old.label
            new = [replace(old, start=phones[0].start, end=phones[-1].end, label=label)] if phones else []
            if new != [old]:
                after[kind] = spliced(after[kind], old.start, old.end, new)
    for kind in _OF_SYLLABLES if "syllables" in after else ():
        for old in labelled(after[kind], start, end) if kind in after else ():
            was_a_syllables = any(
                (s.start, s.end) == (old.start, old.end)
                for s in labelled(before["syllables"], old.start, old.end)
            )
            now = labelled(after["syllables"], old.start, old.end)
            if was_a_syllables and [(s.start, s.end) for s in now] != [(old.start, old.end)]:
                after[kind] = spliced(after[kind], old.start, old.end, ())
                if kind == "tones" and now:  # a confidence is void once its syllable has changed
                    after[kind] = spliced(
                        after[kind], now[0].start, now[0].end, [replace(now[0], label=old.label)]
                    )
    return with_tiers(grid, voice, after)
