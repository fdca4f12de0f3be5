"""What is doubtful in an alignment, and whether the transcript belongs to the recording at all."""

import math
from bisect import bisect_left

from segmenter.decoding.alignment.placement import PlacedWord, Placement
from segmenter.decoding.alignment.troubles import Trouble
from segmenter.records import Interval

_NEARBY = 0.15  # seconds between doubts that are told as one
_SHORTEST_STRAY = 0.06
_SHORTEST_SHOWN = 0.02
_POOR_WORD, _CHANCE_SURPRISE = 4.0, 3.8  # the mean surprise of a word's phones, and of a whole text's
_WORD_LUCK = 2.25  # allowed once for each word, so that one odd phone does not condemn a short one
_LUCK = 4.0  # a short text may fit badly by chance: this over the root of its phones is added to the limit


def doubts_in(placement: Placement) -> list[Trouble]:
    spoken = [word for word in placement.words if word.token.word.readings]
    events = [Trouble(t.start, t.end, list(t.unspoken)) for t in placement.unspoken]
    events += [
        Trouble(w.span.start, w.span.end, poor=[w.span.label])
        for w in spoken
        if w.surprise > _POOR_WORD * w.phone_count + _WORD_LUCK
    ]
    events += [
        Trouble(stray.start, stray.end, untranscribed=stray.duration)
        for stray in placement.strays
        if stray.duration >= _SHORTEST_STRAY
    ]
    troubles: list[Trouble] = []
    for event in sorted(events, key=lambda event: (event.start, event.end)):
        if troubles and _belongs_with(troubles[-1], event, placement):
            troubles[-1].absorb(event)
        else:
            troubles.append(event)
    return troubles


def _belongs_with(before: Trouble, after: Trouble, placement: Placement) -> bool:
    """A pause does not end a stretch without text; a word does."""
    if after.start - before.end <= _NEARBY:
        return True
    following = bisect_left(placement.words, before.end, key=lambda word: word.span.start)
    has_word = following < len(placement.words) and placement.words[following].span.start < after.start
    return bool(before.untranscribed and after.untranscribed) and not has_word


def excess_misfit(words: list[PlacedWord]) -> float:
    """Above 0, the words fit no better than any others would."""
    spoken = [word for word in words if word.token.word.readings]
    phones = max(1, sum(word.phone_count for word in spoken))
    return sum(word.surprise for word in spoken) / phones - _CHANCE_SURPRISE - _LUCK / math.sqrt(phones)


def why_refused(placements: list[Placement]) -> str | None:
    words = [word for placement in placements for word in placement.words]
    unspoken = sum(len(passage.unspoken) for placement in placements for passage in placement.unspoken)
    untranscribed = sum(stray.duration for placement in placements for stray in placement.strays)
    if unspoken > len(words):
        return "over half of its words were not said"
    said = sum(word.span.duration for word in words)
    if untranscribed > max(1.0, said):
        return "over half of the speech has no text"
    # Wrong words also leave speech over, where they could not be stretched to cover it.
    is_foreign = excess_misfit(words) + min(1.0, untranscribed / max(said, 0.01)) > 0
    return "it seems to belong to another recording" if is_foreign else None


def doubt_intervals(troubles: list[tuple[str, Trouble]], duration: float) -> list[Interval]:
    """One tier serves all speakers, so doubts that overlap share an interval."""
    intervals: list[Interval] = []
    for speaker, trouble in sorted(troubles, key=lambda item: item[1].start):
        start = max(0.0, min(trouble.start, duration - _SHORTEST_SHOWN))
        end = min(duration, max(trouble.end, start + _SHORTEST_SHOWN))
        label = f"{speaker}: {trouble.causes}" if speaker else trouble.causes
        if intervals and start < intervals[-1].end:
            last = intervals.pop()
            start, end, label = last.start, max(last.end, end), f"{last.label} | {label}"
        intervals.append(Interval(start, end, label))
    return intervals
