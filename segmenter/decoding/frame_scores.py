"""Streaming a recording through a scorer."""

from collections.abc import Iterator

import numpy as np

from phone_models.frontend import SAMPLE_RATE, power_spectra, with_context
from phone_models.hmms import PhoneHmms
from phone_models.phoneset import SILENCE, STATES
from segmenter.io.audio import Recording

_BLOCK_FRAMES = 6000
_DIGITAL_SILENCE = 1e-11  # total mel power; one bit of 24 gives about as much
_DEAD_FRAMES = 25  # in a quiet 16-bit recording, a stop's closure can be digital silence too

ScoreBlock = tuple[np.ndarray, np.ndarray]


def frame_scores(hmms: PhoneHmms, recording: Recording) -> Iterator[ScoreBlock]:
    """Blocks of scores, and of each frame's log power."""
    scorer = hmms.scorer
    powers = map(scorer.bank.power, power_spectra(recording.blocks(SAMPLE_RATE)))
    for power, new in with_context(powers, _BLOCK_FRAMES, scorer.reach):
        scores, total = scorer.score(power)[new], power.sum(axis=1)
        if (dead := total < _DIGITAL_SILENCE).any():
            silent = np.isin(np.arange(scores.shape[1]), hmms.columns[: STATES * (SILENCE + 1)])
            scores[_in_long_runs(dead)[new]] = -10 + 10 * silent
        yield scores, np.log(total[new])


def _in_long_runs(flags: np.ndarray) -> np.ndarray:
    """Runs that touch either end count as long."""
    runs = np.cumsum(~flags)
    return np.asarray(flags & ((np.bincount(runs)[runs] > _DEAD_FRAMES) | (runs == 0) | (runs == runs[-1])))


class FrameCursor:
    """Hands out stretches of a stream of scores, in time order."""

    def __init__(self, blocks: Iterator[ScoreBlock]) -> None:
        self._blocks = blocks
        self._block: ScoreBlock = (np.zeros(0), np.zeros(0))
        self._first = 0  # the frame with which `_block` starts

    def between(self, start: int, end: int) -> Iterator[ScoreBlock]:
        while self._first < end:
            scores, loudness = self._block
            rows = slice(max(0, start - self._first), end - self._first)
            if len(loudness[rows]):
                yield scores[rows], loudness[rows]
            if self._first + len(scores) >= end or (following := next(self._blocks, None)) is None:
                return
            self._block, self._first = following, self._first + len(scores)
