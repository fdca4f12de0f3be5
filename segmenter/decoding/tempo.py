"""Following the speaker's tempo.

A model finds too many syllables in slow speech and too few in fast speech. So a stretch that is far from the
usual tempo is scored again, with its frames resampled to that tempo. The tempo is read off the scores,
with no decoding, so ordinary speech costs almost nothing more.
"""

from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from phone_models.frontend import FRAME_RATE
from phone_models.hmms import PhoneHmms
from phone_models.phoneset import STATES, VOWEL_ROLES, Role

USUAL_SYLLABLE = 0.21  # seconds of speech from one vowel to the next, in read English
ORDINARY = (0.8, 1.35)  # times as slow as that; the models were trained on this range
_LIMITS = (0.6, 3.0)  # beyond these, the frames would be too smooth or too few
_LONGEST_SYLLABLE = 0.7  # seconds; one drawn-out word must not set the tempo
_UNDERSTATEMENT = 1.15  # a power; the vowels that are added or missed make any tempo look more usual
_PAUSE = 25  # frames; a longer pause may be a change of speaker
_SHORTEST_VOWEL, _STEADYING = 2, 5  # frames
_ENOUGH_VOWELS = 12.0  # to know a tempo; a shorter stretch borrows from its neighbours
_NEIGHBOURHOOD = 300  # frames over which a neighbour's weight falls to a third
_ASSUMED_VOWELS = 4.0  # of the usual length, so that a few odd syllables are not a tempo


class Stretch(NamedTuple):
    first: int
    end: int
    slowness: float  # 2 is half as fast as usual


class Clock:
    """Between the frames that were scored and the recording's own time."""

    def __init__(self) -> None:
        self._scored, self._recorded = [0], [0]

    def add(self, scored: int, recorded: int) -> None:
        """The next `scored` frames stand for `recorded` frames of the recording."""
        self._scored.append(self._scored[-1] + scored)
        self._recorded.append(self._recorded[-1] + recorded)

    def time_of(self, frames: Any, duration: float) -> Any:
        """In seconds. The end of the last frame is the recording's `duration`."""
        seconds = np.round(np.interp(frames, self._scored, self._recorded) / FRAME_RATE, 6)
        return np.where(frames < self._scored[-1], seconds, duration)[()]

    def frame_at(self, seconds: Any) -> Any:
        return np.round(np.interp(seconds * FRAME_RATE, self._recorded, self._scored)).astype(int)


def stretches_by_tempo(hmms: PhoneHmms, scores: np.ndarray) -> list[Stretch]:
    """They cover all frames, and meet in pauses. Ordinary speech has a slowness of 1."""
    speech, vowels = _speech_and_vowels(hmms, scores)
    if not len(speech):
        return [Stretch(0, len(scores), 1.0)]
    pauses = np.flatnonzero(np.diff(speech) > _PAUSE)
    edges = np.array([0, *(speech[pauses] + speech[pauses + 1]) // 2, len(scores)])
    lengths = (np.diff(speech.searchsorted([*vowels, len(scores)])) / FRAME_RATE).clip(max=_LONGEST_SYLLABLE)
    owners = edges.searchsorted(vowels, "right") - 1
    sums = np.bincount(owners, lengths / USUAL_SYLLABLE, len(edges) - 1)
    counts = np.bincount(owners, minlength=len(edges) - 1)
    middles = (edges[:-1] + edges[1:]) / 2
    weights = np.exp(-np.abs(middles[:, None] - middles) / _NEIGHBOURHOOD)
    weights *= (1 - counts / _ENOUGH_VOWELS).clip(0)[:, None]
    np.fill_diagonal(weights, 1)
    sums, counts = weights @ sums, weights @ counts
    surely = (sums + _ASSUMED_VOWELS) / (counts + _ASSUMED_VOWELS)
    is_ordinary = (ORDINARY[0] < surely) & (surely < ORDINARY[1])
    slowness = np.where(
        is_ordinary, 1.0, ((sums / np.maximum(counts, 1e-9)) ** _UNDERSTATEMENT).clip(*_LIMITS)
    )
    return list(map(Stretch, edges.tolist(), edges[1:].tolist(), slowness.tolist()))


def _speech_and_vowels(hmms: PhoneHmms, scores: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The frames whose best state is speech, and those at which a vowel begins."""
    is_speech, is_vowel = _kinds_of_column(hmms)
    if hmms.scorer.kind == "gmm":  # it judges each frame alone, so its best state flickers inside a vowel
        padded = np.pad(scores, ((_STEADYING // 2,) * 2, (0, 0)), "edge")
        scores = sliding_window_view(padded, _STEADYING, axis=0).sum(axis=2)
    best = scores.argmax(axis=1)
    starts, ends = np.flatnonzero(np.diff(is_vowel[best], prepend=False, append=False)).reshape(-1, 2).T
    return np.flatnonzero(is_speech[best]), starts[ends - starts >= _SHORTEST_VOWEL]


@lru_cache(maxsize=4)
def _kinds_of_column(hmms: PhoneHmms) -> tuple[np.ndarray, np.ndarray]:
    is_speech, is_vowel = np.zeros((2, len(hmms.log_prior)), bool)
    roles = np.repeat([unit.role for unit in hmms.phoneset.units], STATES)
    is_speech[hmms.columns], is_vowel[hmms.columns] = (
        roles != Role.NON_SPEECH,
        np.isin(roles, list(VOWEL_ROLES)),
    )
    return is_speech, is_vowel


def resampled(power: np.ndarray, count: int) -> np.ndarray:
    """`count` frames over the same time, interpolated in their logarithms."""
    if not count:
        return power
    places = ((np.arange(count) + 0.5) * len(power) / count - 0.5).clip(0, len(power) - 1)
    below, logs = places.astype(int), np.log(power)
    share = (places - below).astype(np.float32)[:, None]
    return np.asarray(
        np.exp(logs[below] + share * (logs[np.minimum(below + 1, len(power) - 1)] - logs[below]))
    )
