"""Finding the stretches where a transcript does not fit its recording."""

from bisect import bisect_left
from dataclasses import dataclass, field

import numpy as np

from phone_models.phoneset import UNKNOWN
from segmenter.decoding.best_path import SHORTFALL, BestPath
from segmenter.text.languages.vocabulary import Word

_POOR_FIT = 3.2  # mean shortfall of a word's frames
_UNEXPLAINED = 1.8  # the same for what lies between words
_LONGEST_PHONE = 5.0  # seconds
_NEARBY = 0.6  # seconds of good fit that still join two troubles
_WORTH_A_WARNING = 0.25  # seconds; shorter poor fits are mostly reduced words
_MOST_WORDS, _MOST_SECONDS, _MOST_SHARE = 3, 1.2, 0.3


@dataclass
class Trouble:
    start: float
    end: float
    unspoken: list[str] = field(default_factory=list)
    poor: list[str] = field(default_factory=list)
    untranscribed: float = 0.0
    serious: bool = False

    def __str__(self) -> str:
        causes = []
        if self.untranscribed:
            causes.append(f"{self.untranscribed:.1f} s of speech is not in the transcript")
        if self.unspoken:
            causes.append(f"not heard: {_quoted(self.unspoken)}")
        if self.poor:
            causes.append(f"a poor fit: {_quoted(self.poor)}")
        return f"{self.start:.2f}-{self.end:.2f} s: {'; '.join(causes)}"


def _quoted(words: list[str]) -> str:
    if len(words) <= 8:
        return f'"{" ".join(words)}"'
    return f'"{" ".join(words[:4])} ... {" ".join(words[-3:])}" ({len(words)} words)'


def find_troubles(
    path: BestPath, times: list[float], words: list[Word], placed: dict[int, tuple[int, int]]
) -> list[Trouble]:
    """A trouble is serious unless one missing or extra word could explain it."""
    seconds, shortfall = np.diff(times), path.evidence[:, SHORTFALL]
    in_word = np.zeros(len(seconds), bool)
    events, reached = [], times[0]
    for position, word in enumerate(words):
        if position not in placed:
            events.append(Trouble(reached, reached, unspoken=[word.text]))
            continue
        first, last = placed[position]
        own, reached = slice(first, last + 1), times[last + 1]
        in_word[own] = True
        stretched = seconds[own].max() > _LONGEST_PHONE
        if word.readings and (stretched or np.average(shortfall[own], weights=seconds[own]) > _POOR_FIT):
            events.append(Trouble(times[first], reached, poor=[word.text], serious=stretched))
    unexplained = ~in_word & (shortfall > _UNEXPLAINED) & (seconds > 0.06) & (path.units >= UNKNOWN)
    events += [Trouble(times[i], times[i + 1], untranscribed=seconds[i]) for i in np.flatnonzero(unexplained)]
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
    return [t for t in troubles if t.serious or t.unspoken or t.end - t.start >= _WORTH_A_WARNING]


def _merged(events: list[Trouble], times: list[float], word_time: np.ndarray) -> list[Trouble]:
    """`word_time` is how many seconds of words lie before each of `times`."""

    def apart(before: Trouble, after: Trouble) -> float:
        if min(before.untranscribed, after.untranscribed) > _NEARBY:  # a pause does not end such a stretch
            return float(
                word_time[bisect_left(times, after.start)] - word_time[bisect_left(times, before.end)]
            )
        return after.start - before.end

    troubles: list[Trouble] = []
    for event in sorted(events, key=lambda event: event.start):
        if not troubles or apart(troubles[-1], event) > _NEARBY:
            troubles.append(event)
            continue
        last = troubles[-1]
        last.end = max(last.end, event.end)
        last.unspoken += event.unspoken
        last.poor += event.poor
        last.untranscribed += event.untranscribed
        last.serious |= event.serious
    return troubles
