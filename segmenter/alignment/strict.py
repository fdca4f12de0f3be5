"""`--strict`: decoding that doubts every word, to find the stretches that do not fit."""

from bisect import bisect_left
from collections.abc import Sequence

import numpy as np

from phone_models.phoneset import UNKNOWN
from segmenter.alignment.doubts import Doubt
from segmenter.alignment.levels import TranscriptLevels, gap_level
from segmenter.decoding.best_path import SHORTFALL, BestPath
from segmenter.decoding.fillers import BRIEF, FILLER_COSTS
from segmenter.hmm.levels import Level, in_parallel, in_series
from segmenter.text.languages.words import Word

# Costs, as log probabilities, of the ways in which a transcript may be wrong.
_PAUSE, _NOISE, _UNTRANSCRIBED, _LONG_UNTRANSCRIBED = -2.0, -6.0, -14.0, -100.0
_FIRST_UNSPOKEN, _FURTHER_UNSPOKEN, _EARLY_END = -22.0, -4.0, -40.0

_POOR_FIT = 3.2  # mean shortfall of a word's frames
_UNEXPLAINED = 1.8  # the same for what lies between words
_LONGEST_PHONE = 5.0  # seconds
_NEARBY = 0.6  # seconds of good fit that still join two troubles
_MOST_WORDS, _MOST_SECONDS, _MOST_SHARE = 3, 1.2, 0.3


def sceptical(levels: TranscriptLevels, words: Sequence[Word]) -> Level:
    """Any word may go unspoken, other speech comes cheap, and the sound may end early."""
    brief, long = (levels.filler(cost) for cost in FILLER_COSTS)
    gap = gap_level(
        [levels.silence, levels.noise, brief, long], [0.0, _NOISE, _UNTRANSCRIBED, _LONG_UNTRANSCRIBED]
    )
    unspoken = in_series("unspoken", [levels.filler_state + BRIEF], "")
    mark = in_parallel("garbage", [levels.noise, brief], [0.0, 0.0])
    children, arcs = [gap], []
    for index, word in enumerate(words):
        said, skipped, after = range(len(children), len(children) + 3)
        children += [levels.word(word, index, mark), unspoken, gap]
        for source in range(max(0, said - 3), said):
            cost = _FURTHER_UNSPOKEN if source == said - 2 else _FIRST_UNSPOKEN
            arcs += [(source, said, 0.0), (source, skipped, cost)]
        arcs += [(said, after, _PAUSE), (skipped, after, 0.0)]
    ends = {i: 0.0 if i >= len(children) - 3 else _EARLY_END for i in range(len(children))}
    return Level("transcript", children, {0: 0.0, 1: 0.0, 2: _FIRST_UNSPOKEN}, arcs, ends)


def serious_troubles(
    path: BestPath, times: list[float], words: list[Word], placed: dict[int, tuple[int, int]]
) -> list[Doubt]:
    """A trouble is serious unless one missing or extra word could explain it."""
    seconds, shortfall = np.diff(times), path.evidence[:, SHORTFALL]
    in_word = np.zeros(len(seconds), bool)
    events, reached = [], times[0]
    for position, word in enumerate(words):
        if position not in placed:
            events.append(Doubt(reached, reached, unspoken=[word.text]))
            continue
        first, last = placed[position]
        own, reached = slice(first, last + 1), times[last + 1]
        in_word[own] = True
        stretched = seconds[own].max() > _LONGEST_PHONE
        if word.readings and (stretched or np.average(shortfall[own], weights=seconds[own]) > _POOR_FIT):
            events.append(Doubt(times[first], reached, poor=[word.text], serious=stretched))
    unexplained = ~in_word & (shortfall > _UNEXPLAINED) & (seconds > 0.06) & (path.units >= UNKNOWN)
    events += [Doubt(times[i], times[i + 1], untranscribed=seconds[i]) for i in np.flatnonzero(unexplained)]
    troubles = _merged(events, times, np.append(0, np.cumsum(seconds * in_word)))
    speech = seconds[in_word | unexplained].sum()
    lost_words = sum(len(t.unspoken) + len(t.poor) for t in troubles)
    lost_seconds = sum(t.untranscribed for t in troubles)
    widespread = (
        not placed
        or lost_words > max(2, _MOST_SHARE * len(words))
        or lost_words == len(words) > 1
        or lost_seconds > max(0.5, _MOST_SHARE * speech)
    )
    for trouble in troubles:
        many_words = len(trouble.unspoken) + len(trouble.poor) > _MOST_WORDS
        trouble.serious |= widespread or many_words or trouble.untranscribed > _MOST_SECONDS
    return [t for t in troubles if t.serious]


def _merged(events: list[Doubt], times: list[float], word_time: np.ndarray) -> list[Doubt]:
    """`word_time` is how many seconds of words lie before each of `times`."""

    def apart(before: Doubt, after: Doubt) -> float:
        if min(before.untranscribed, after.untranscribed) > _NEARBY:  # a pause does not end such a stretch
            return float(
                word_time[bisect_left(times, after.start)] - word_time[bisect_left(times, before.end)]
            )
        return after.start - before.end

    troubles: list[Doubt] = []
    for event in sorted(events, key=lambda event: event.start):
        if not troubles or apart(troubles[-1], event) > _NEARBY:
            troubles.append(event)
            continue
        troubles[-1].absorb(event)
    return troubles
