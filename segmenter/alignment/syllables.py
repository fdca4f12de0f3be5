"""Regrouping aligned phones, where a syllable is not inside one word."""

from segmenter.alignment.evidence import PlacedWord
from segmenter.records import Interval, group_within


def with_hosts(syllables: list[Interval], words: list[PlacedWord]) -> list[Interval]:
    """A word with no nucleus, such as Czech "v", joins the syllable that it touches: the next if it can."""
    guests = [word.span for word in words if word.needs_host]
    bare = {own[0] for own in group_within(syllables, guests) if len(own) == 1}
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


def on_syllables(tones: list[Interval], syllables: list[Interval]) -> list[Interval]:
    """The tones with the edges of syllables that were regrouped."""
    return [
        Interval(syllable.start, syllable.end, " ".join(tone.label for tone in own))
        for syllable, own in zip(syllables, group_within(tones, syllables), strict=True)
        if own
    ]
