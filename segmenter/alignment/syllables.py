"""Regrouping aligned phones, where a syllable is not inside one word."""

from collections.abc import Sequence

from segmenter.alignment.evidence import PlacedWord, Placement
from segmenter.records import Interval, group_within
from segmenter.text.syllabifiers.convention import Chooser, recut


def regrouped_tiers(placement: Placement, choosers: Sequence[Chooser]) -> dict[str, list[Interval]]:
    """By their kinds. Each of the `choosers` in turn may move the cuts between syllables."""
    words, syllables = (
        [word.span for word in placement.words],
        with_hosts(placement.syllables, placement.words),
    )
    tones = [" ".join(tone.label for tone in inside) for inside in group_within(placement.tones, syllables)]
    for choose in choosers:
        syllables = recut(syllables, placement.phones, words, choose)
    return {
        "words": words,
        "syllables": syllables,
        "tones": [Interval(s.start, s.end, tone) for s, tone in zip(syllables, tones, strict=True) if tone],
        "phones": placement.phones,
    }


def with_hosts(syllables: list[Interval], words: list[PlacedWord]) -> list[Interval]:
    """A word with no nucleus, such as Czech "v", joins the syllable that it touches: the next if it can."""
    guests = [word.span for word in words if word.needs_host]
    bare = {inside[0] for inside in group_within(syllables, guests) if len(inside) == 1}
    if not bare:
        return syllables
    result: list[Interval] = []
    is_waiting = False
    for syllable, following in zip(syllables, [*syllables[1:], None], strict=True):
        leans_on_next = syllable in bare and following is not None and following.start == syllable.end
        touches = bool(result) and result[-1].end == syllable.start
        if is_waiting or (syllable in bare and touches and not leans_on_next):
            last = result.pop()
            confidence = (last if syllable in bare else syllable).confidence
            result.append(Interval(last.start, syllable.end, f"{last.label} {syllable.label}", confidence))
        elif leans_on_next or syllable not in bare:
            result.append(syllable)
        is_waiting = leans_on_next
    return result
