"""Streaming a recording through a scorer."""

from collections.abc import Iterator
from functools import lru_cache

import numpy as np

from phone_models.frontend import SAMPLE_RATE, with_context
from phone_models.hmms import PhoneHmms
from phone_models.phoneset import SILENCE, STATES
from segmenter.io.audio.recording import Recording

_BLOCK_FRAMES = 6000
_DIGITAL_SILENCE = 1e-11  # total mel power; one bit of 24 gives about as much
_DEAD_FRAMES = 25  # in a quiet 16-bit recording, a stop's closure can be digital silence too

ScoreBlock = tuple[np.ndarray, np.ndarray]


def frame_scores(hmms: PhoneHmms, recording: Recording) -> Iterator[ScoreBlock]:
    """Blocks of scores, and of each frame's log power."""
    return (_scored(hmms, *block) for block in _power_blocks(hmms, recording))


def _power_blocks(hmms: PhoneHmms, recording: Recording) -> Iterator[tuple[np.ndarray, slice]]:
    powers = hmms.scorer.bank.stream(recording.blocks(SAMPLE_RATE))
    return with_context(powers, _BLOCK_FRAMES, hmms.scorer.reach)


def _scored(hmms: PhoneHmms, power: np.ndarray, new: slice) -> ScoreBlock:
    scores, total = hmms.scorer.score(power)[new], hmms.scorer.bank.total(power)
    if (dead := total < _DIGITAL_SILENCE).any():
        silent = np.isin(np.arange(scores.shape[1]), hmms.columns[: STATES * (SILENCE + 1)])
        scores[_in_long_runs(dead)[new]] = -10 + 10 * silent
    return scores, np.log(total[new])


def _in_long_runs(flags: np.ndarray) -> np.ndarray:
    """Runs that touch either end count as long."""
    runs = np.cumsum(~flags)
    return np.asarray(flags & ((np.bincount(runs)[runs] > _DEAD_FRAMES) | (runs == 0) | (runs == runs[-1])))


class ScoreStore:
    """Any stretch of a recording's scores. It keeps the mel powers, which are far smaller, and rescores."""

    def __init__(self, hmms: PhoneHmms, recording: Recording) -> None:
        powers = [(power.copy(), new) for power, new in _power_blocks(hmms, recording)]
        self.duration, self._last_block = recording.duration, len(powers) - 1
        self.frames = sum(new.stop - new.start for _, new in powers)
        self._block = lru_cache(maxsize=2)(lambda number: _scored(hmms, *powers[number]))

    def between(self, start: int, end: int) -> Iterator[ScoreBlock]:
        start, end = max(start, 0), min(end, self.frames)
        while start < end:
            number = min(start // _BLOCK_FRAMES, self._last_block)  # which may be longer than the others
            offset = start - number * _BLOCK_FRAMES
            scores, loudness = (values[offset : offset + end - start] for values in self._block(number))
            yield scores, loudness
            start += len(loudness)
