"""Every verdict on an alignment, as a pure function of the evidence and the thresholds."""

import math
from bisect import bisect_left
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from segmenter.alignment.doubts import Doubt
from segmenter.alignment.evidence import PlacedWord, Placement, Stretch
from segmenter.alignment.thresholds import Thresholds

_TINY = 0.01  # seconds, in place of none


def misfit(words: Sequence[PlacedWord]) -> float:
    read = [word for word in words if word.is_read]
    return sum(word.shortfall for word in read) / max(1, sum(word.frames for word in read))


def excess_surprise(words: Sequence[PlacedWord], limits: Thresholds) -> float:
    """Above 0, the words fit no better than any others would."""
    read = [word for word in words if word.is_read]
    phones = max(1, sum(word.phone_count for word in read))
    mean = sum(word.surprise for word in read) / phones
    return mean - limits.chance_surprise - limits.text_luck / math.sqrt(phones)


# Whether to search again


def may_have_lost_its_place(placement: Placement, stretch: Stretch, limits: Thresholds) -> bool:
    words, size = placement.words, limits.suspect_run
    runs = (words[at : at + size] for at in range(len(words) - size + 1))
    return (
        not placement.complete
        or any(token.word.unintelligible for token in stretch.tokens)
        or has_long_stray(placement, limits)
        or any(misfit(run) > limits.suspect_misfit for run in runs)
    )


def has_long_stray(placement: Placement, limits: Thresholds) -> bool:
    return any(stray.duration > limits.suspect_stray for stray in placement.strays)


def is_like_chance(placement: Placement, limits: Thresholds) -> bool:
    return misfit(placement.words) > limits.chance_misfit


def has_too_much_text(heard: int, written: int, limits: Thresholds) -> bool:
    return written > limits.plain_excess * heard + limits.spare_written


def has_too_much_speech(heard: int, written: int, limits: Thresholds) -> bool:
    return heard > limits.plain_excess * written + limits.spare_heard


def seems_replaced(placement: Placement, limits: Thresholds) -> bool:
    poor = sum(word.shortfall > limits.chance_misfit * word.frames for word in placement.words)
    return poor > limits.replaced_share * len(placement.words)


# What to tell the user


def doubts_in(placement: Placement, limits: Thresholds) -> list[Doubt]:
    events = [Doubt(time, time, list(words)) for time, words in placement.unspoken]
    # A short text that a longer one would be refused for is doubted as a whole.
    untranscribed = sum(stray.duration for stray in placement.strays)
    is_all_poor = is_too_short_to_judge(placement.words, limits) and _seems_to_belong_elsewhere(
        placement.words, untranscribed, limits
    )
    for word in placement.words:
        if word.is_read and (
            is_all_poor or word.surprise > limits.poor_word * word.phone_count + limits.word_luck
        ):
            events.append(Doubt(word.span.start, word.span.end, poor=[word.span.label]))
    for stray in placement.strays:
        if stray.duration >= limits.shortest_stray:
            events.append(Doubt(stray.start, stray.end, untranscribed=stray.duration))
    doubts: list[Doubt] = []
    for event in sorted(events, key=lambda event: (event.start, event.end)):
        if doubts and _belongs_with(doubts[-1], event, placement, limits):
            doubts[-1].absorb(event)
        else:
            doubts.append(event)
    return doubts


def _belongs_with(before: Doubt, after: Doubt, placement: Placement, limits: Thresholds) -> bool:
    """A pause does not end a stretch without text; a word does."""
    if after.start - before.end <= limits.nearby:
        return True
    following = bisect_left(placement.words, before.end, key=lambda word: word.span.start)
    has_word = following < len(placement.words) and placement.words[following].span.start < after.start
    return bool(before.untranscribed and after.untranscribed) and not has_word


def why_refused(placements: Sequence[Placement], limits: Thresholds) -> str | None:
    words = [word for placement in placements for word in placement.words]
    unspoken = sum(len(passage.words) for placement in placements for passage in placement.unspoken)
    untranscribed = sum(stray.duration for placement in placements for stray in placement.strays)
    said = sum(word.span.duration for word in words)
    share = f"over {100 * limits.refused_share:.0f} %"
    if unspoken > limits.refused_share * (unspoken + len(words)):
        return f"{share} of its words were not said"
    if untranscribed > max(limits.fewest_seconds_refused, limits.refused_share * (untranscribed + said)):
        return f"{share} of the speech has no text"
    if _seems_to_belong_elsewhere(words, untranscribed, limits) and not is_too_short_to_judge(words, limits):
        return "it seems to belong to another recording"
    for doubt in (doubt for placement in placements for doubt in doubts_in(placement, limits)):
        if len(doubt.unspoken) + len(doubt.poor) > limits.most_words_in_a_doubt:
            return f"over {limits.most_words_in_a_doubt:.0f} words in a row do not fit"
        if doubt.untranscribed > limits.most_seconds_in_a_doubt:
            return f"over {limits.most_seconds_in_a_doubt} s of speech in a row have no text"
    return None


def is_too_short_to_judge(words: Sequence[PlacedWord], limits: Thresholds) -> bool:
    read = [word for word in words if word.is_read]
    return len(read) < 2 or sum(word.phone_count for word in read) < limits.fewest_phones_judged


def _seems_to_belong_elsewhere(words: Sequence[PlacedWord], untranscribed: float, limits: Thresholds) -> bool:
    """Wrong words also leave speech over, where they could not be stretched to cover it."""
    said = sum(word.span.duration for word in words)
    return excess_surprise(words, limits) + min(1.0, untranscribed / max(said, _TINY)) > 0


class TierEvidence(NamedTuple):
    """About a tier that nobody has said is speech."""

    words: list[PlacedWord]
    written: int  # words, without marks
    words_an_interval: float
    times: set[tuple[float, float]]  # of its intervals


def tiers_that_are_not_speech(tiers: Mapping[str, TierEvidence], limits: Thresholds) -> list[str]:
    """Those that fit no better than chance, or that repeat a better tier's times, as a translation does."""

    def unfitness(name: str) -> float:
        read = sum(word.is_read for word in tiers[name].words)
        return misfit(tiers[name].words) if read and 2 * read >= tiers[name].written else math.inf

    best, *rest = sorted(tiers, key=unfitness)
    times_of_speech, notes = set(tiers[best].times), []
    for name in rest:
        tier, limit = tiers[name], math.inf
        if len(tier.times & times_of_speech) > limits.parallel_share * len(tier.times):
            limit = limits.parallel_excess
        elif tier.words_an_interval >= limits.words_in_a_note:
            limit = limits.note_excess
        if unfitness(name) == math.inf or excess_surprise(tier.words, limits) > limit:
            notes.append(name)
        else:
            times_of_speech |= tier.times
    return notes
