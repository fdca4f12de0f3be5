"""Every verdict on an alignment, as a pure function of the evidence and the thresholds."""

import math
from collections.abc import Mapping, Sequence
from itertools import groupby, pairwise
from typing import NamedTuple

import numpy as np

from segmenter.alignment.evidence import Fit, PlacedWord, Placement
from segmenter.alignment.thresholds import Costs, Thresholds
from segmenter.doubts import NO_TEXT, NOT_HEARD, POOR_FIT, WRONG_WORD, Doubt, quoted
from segmenter.records import group_within

_TINY = 0.01  # seconds, in place of none
_NEGLIGIBLE_WARINESS = 0.1  # not worth a second search
_SHORTEST_TOLD = 0.06  # seconds of speech without text; less is a click or a transition
_CAUSES = {Fit.WRONG: WRONG_WORD, Fit.UNSAID: NOT_HEARD, Fit.STRAY: NO_TEXT}


def warier_costs(placement: Placement, limits: Thresholds) -> Costs | None:
    """For a placement made with the `ready` costs: those that this speech and this text call for, if others.

    An accent and a slip look like a wrong word and like speech without text. So the sound is believed
    readily only if the speech is clear and fluent, or if the text has shown errors that no speaker makes.
    """
    words = placement.words
    said = [word for word in words if word.is_read and word.fit is Fit.SAID]
    if limits.is_literal or (all(word.fit is Fit.SAID for word in words) and not placement.unspoken):
        return None  # higher costs would find the same path
    phones = max(1, sum(word.phone_count for word in said))
    pauses = sum(min(b.span.start - a.span.end, limits.nearby) for a, b in pairwise(words))
    misfit, pace = sum(word.shortfall for word in said) / phones, (_seconds(said) + pauses) / phones
    unclear = max(
        np.interp(misfit, limits.phone_misfit, (limits.least_wariness, 1)),
        np.interp(pace, limits.phone_pace, (0, 1)),
    )
    fits = [Fit.SAID, *(word.fit for word in words), Fit.SAID]
    # Beside speech without text, an unsaid word may only have been said haltingly. One may be chance,
    # and two in speech that is unclear.
    unsaid = sum(
        fit is Fit.UNSAID and Fit.STRAY not in beside
        for fit, *beside in zip(fits[1:], fits, fits[2:], strict=False)
    )
    faultless = np.interp(
        max(0, unsaid - 1 - unclear) / (len(words) + limits.assumed_words), limits.unsaid_share[::-1], (1, 0)
    )
    wariness = min(unclear if said else 1, faultless, limits.most_wariness)
    return limits.warier(float(wariness)) if wariness > _NEGLIGIBLE_WARINESS else None


def unsaid_words(placement: Placement) -> int:
    in_passages = sum(len(passage.words) for passage in placement.unspoken)
    return in_passages + sum(word.fit is Fit.UNSAID for word in placement.words)


def _mean_surprise(words: Sequence[PlacedWord], limits: Thresholds) -> tuple[float, int]:
    """For each phone; and the number of phones."""
    said = [word for word in words if word.is_read and word.fit is Fit.SAID]
    replaced = [] if limits.is_literal else [word for word in words if word.fit is not Fit.SAID]
    wrong_phones = sum(len(word.token.word.usual_phones) for word in replaced)
    phones = max(1, sum(word.phone_count for word in said) + wrong_phones)
    return (sum(word.surprise for word in said) + limits.wrong_surprise * wrong_phones) / phones, phones


def excess_surprise(words: Sequence[PlacedWord], limits: Thresholds) -> float:
    """Above 0, the words fit no better than any others would."""
    mean, phones = _mean_surprise(words, limits)
    return mean - limits.chance_surprise - limits.text_luck / math.sqrt(phones)


def doubts_in(placement: Placement, limits: Thresholds) -> list[Doubt]:
    """Neighbours with one cause and one speaker are told as one."""
    # A short text that a longer one would be refused for is doubted as a whole.
    is_all_poor = is_too_short_to_judge(placement.words, limits) and _seems_to_belong_elsewhere(
        [placement], limits
    )
    runs: list[tuple[str | None, list[PlacedWord]]] = []
    for word in placement.words:
        cause = _cause(word, limits) or (POOR_FIT if is_all_poor and word.is_read else None)
        last = runs[-1][1][-1] if runs and runs[-1][0] == cause else None
        if (
            last
            and last.token.speaker == word.token.speaker
            and word.span.start - last.span.end <= limits.nearby
        ):
            runs[-1][1].append(word)
        else:
            runs.append((cause, [word]))
    doubts = [Doubt(time, time, NOT_HEARD, detail=quoted(words)) for time, words in placement.unspoken]
    doubts += [
        Doubt(span.start, span.end, NO_TEXT, detail=f"{span.duration:.1f} s")
        for span in placement.hidden
        if span.duration > _SHORTEST_TOLD
    ]
    for cause, words in runs:
        if cause:
            detail = (
                f"{_seconds(words):.1f} s"
                if cause == NO_TEXT
                else quoted([word.span.label for word in words])
            )
            doubts.append(
                Doubt(words[0].span.start, words[-1].span.end, cause, words[0].token.speaker, detail)
            )
    return sorted(doubts, key=lambda doubt: doubt.start)


def _cause(word: PlacedWord, limits: Thresholds) -> str | None:
    is_poor = word.is_read and word.surprise > limits.poor_word * word.phone_count + limits.word_luck
    return _CAUSES.get(word.fit) or (POOR_FIT if is_poor else None)


def _seconds(words: Sequence[PlacedWord]) -> float:
    return sum(word.span.duration for word in words)


def _strays(words: Sequence[PlacedWord]) -> list[PlacedWord]:
    return [word for word in words if word.fit is Fit.STRAY]


def why_refused(placements: Sequence[Placement], limits: Thresholds) -> str | None:
    words = [word for placement in placements for word in placement.words]
    passages = [len(passage.words) for placement in placements for passage in placement.unspoken]
    written = sum(passages) + len(words) - len(_strays(words))
    untranscribed, transcribed = _seconds_without_and_with_text(placements)
    share = f"over {100 * limits.refused_share:.0f} %"
    if sum(map(unsaid_words, placements)) > limits.refused_share * written:
        return f"{share} of its words were not said"
    if untranscribed > max(
        limits.fewest_seconds_refused, limits.refused_share * (untranscribed + transcribed)
    ):
        return f"{share} of the speech has no text"
    if _seems_to_belong_elsewhere(placements, limits) and not is_too_short_to_judge(words, limits):
        return "it seems to belong to another recording"
    runs = [
        list(run) for is_doubted, run in groupby(words, lambda word: bool(_cause(word, limits))) if is_doubted
    ]
    if max([0, *passages, *(len(run) - len(_strays(run)) for run in runs)]) > limits.most_words_in_a_doubt:
        return f"over {limits.most_words_in_a_doubt:.0f} words in a row do not fit"
    hidden = [span.duration for placement in placements for span in placement.hidden]
    if max([0, *hidden, *(_seconds(_strays(run)) for run in runs)]) > limits.most_seconds_in_a_doubt:
        return f"over {limits.most_seconds_in_a_doubt} s of speech in a row have no text"
    return None


def is_too_short_to_judge(words: Sequence[PlacedWord], limits: Thresholds) -> bool:
    read = [word.token.word for word in words if word.is_read]
    return len(read) < 2 or sum(len(word.usual_phones) for word in read) < limits.fewest_phones_judged


def _seconds_without_and_with_text(placements: Sequence[Placement]) -> tuple[float, float]:
    words = [word for placement in placements for word in placement.words]
    hidden = sum(span.duration for placement in placements for span in placement.hidden)
    in_words = sum(
        span.duration
        for placement in placements
        for inside in group_within(placement.hidden, (word.span for word in placement.words))
        for span in inside
    )
    return _seconds(_strays(words)) + hidden, _seconds(words) - _seconds(_strays(words)) - in_words


def _seems_to_belong_elsewhere(placements: Sequence[Placement], limits: Thresholds) -> bool:
    """Wrong words also leave speech over, where they could not be stretched to cover it."""
    words = [word for placement in placements for word in placement.words]
    untranscribed, transcribed = _seconds_without_and_with_text(placements)
    return excess_surprise(words, limits) + min(1.0, untranscribed / max(transcribed, _TINY)) > 0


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
        return (
            _mean_surprise(tiers[name].words, limits)[0]
            if read and 2 * read >= tiers[name].written
            else math.inf
        )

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
