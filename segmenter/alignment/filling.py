"""Syllables and phones for the speech that a text leaves out, from free segmentation."""

from bisect import bisect_right
from collections.abc import Callable
from dataclasses import replace
from itertools import pairwise

from segmenter.alignment.conversation import Alignment
from segmenter.alignment.thresholds import USUAL
from segmenter.decoding.path_reading import PathTiers
from segmenter.records import GARBAGE, Interval, group_within, is_speech
from segmenter.text.phones.runs import joined


def fill_in(
    found: Alignment, free: Callable[[], PathTiers], vowels: frozenset[str], everywhere: bool
) -> None:
    """In every gap between a lone speaker's words, or else only around what the aligner noticed."""
    for name, speech in found.speakers.items():
        gaps = _gaps_between(speech["words"], found.duration)
        if name or not everywhere:
            marks = [word for word in speech["words"] if not is_speech(word.label, frozenset())]
            noticed = sorted(found.strays.get(name, []) + marks, key=lambda span: span.start)
            gaps = [
                Interval(
                    max(gap.start, inside[0].start - USUAL.filling_margin),
                    min(gap.end, inside[-1].end + USUAL.filling_margin),
                    "",
                )
                for gap, inside in zip(gaps, group_within(noticed, gaps), strict=True)
                if inside
            ]
        if gaps:
            found.speakers[name] = _filled(speech, free(), gaps, vowels)


def _gaps_between(words: list[Interval], duration: float) -> list[Interval]:
    edges = [
        Interval(0.0, 0.0, ""),
        *(w for w in words if is_speech(w.label, frozenset())),
        Interval(duration, duration, ""),
    ]
    return [Interval(a.end, b.start, "") for a, b in pairwise(edges) if b.start > a.end]


def _filled(
    speech: dict[str, list[Interval]], free: PathTiers, gaps: list[Interval], vowels: frozenset[str]
) -> dict[str, list[Interval]]:
    """A freely found syllable is taken if its vowel lies in one of the `gaps`, and is cut to fit."""
    syllables, phones, starts = [], [], [gap.start for gap in gaps]
    for syllable, own in zip(free.syllables, group_within(free.phones, free.syllables), strict=True):
        peak = next((phone for phone in own if phone.label in vowels), syllable)
        gap = gaps[bisect_right(starts, peak.end - USUAL.shortest_phone) - 1] if gaps else None
        if gap and min(gap.end, peak.end) - max(gap.start, peak.start) > max(
            USUAL.shortest_phone, USUAL.nucleus_share * peak.duration
        ):
            cut = [replace(p, start=max(p.start, gap.start), end=min(p.end, gap.end)) for p in own]
            phones += (kept := [phone for phone in cut if phone.duration >= USUAL.shortest_phone])
            syllables.append(joined(kept, syllable.confidence))
    ends = [syllable.end for syllable in syllables]

    def is_covered(phone: Interval) -> bool:
        at = bisect_right(ends, phone.start)
        return at < len(syllables) and syllables[at].start < phone.end

    phones += [phone for phone in speech["phones"] if phone.label != GARBAGE or not is_covered(phone)]
    merged = {"syllables": speech["syllables"] + syllables, "phones": phones}
    return speech | {name: sorted(own, key=lambda interval: interval.start) for name, own in merged.items()}
