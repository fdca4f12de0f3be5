"""Streaming a recording through a scorer."""

import math
import tempfile
import weakref
from collections.abc import Iterator
from itertools import groupby
from typing import Any

import numpy as np

from phone_models.frontend import SAMPLE_RATE, with_context
from phone_models.hmms import PhoneHmms
from phone_models.phoneset import SILENCE, STATES
from segmenter import progress
from segmenter.decoding.tempo import Clock, Stretch, resampled, stretches_by_tempo
from segmenter.errors import SegmenterError
from segmenter.io.audio.recording import Recording

_BLOCK_FRAMES = 6000
_CONTEXT_FRAMES = 150  # on either side of a stretch that is scored again
_MOST_BYTES_IN_MEMORY = 1 << 26  # five to nine minutes
_DIGITAL_SILENCE = 1e-11  # total mel power; one bit of 24 gives about as much
_DEAD_FRAMES = 25  # in a quiet 16-bit recording, a stop's closure can be digital silence too

ScoreBlock = tuple[np.ndarray, np.ndarray]


def frame_scores(hmms: PhoneHmms, recording: Recording, clock: Clock | None = None) -> Iterator[ScoreBlock]:
    """Blocks of scores, and of each frame's log power.

    With a `clock`, which it sets, they follow the tempo.
    """
    powers = hmms.scorer.bank.stream(recording.blocks(SAMPLE_RATE))
    for power, new in with_context(powers, _BLOCK_FRAMES, hmms.scorer.reach):
        progress.reached("Listening", recording.duration)
        if clock is None:
            yield _scored(hmms, power, new)
        else:
            yield _at_the_usual_tempo(hmms, power, new, clock)


def _at_the_usual_tempo(hmms: PhoneHmms, power: np.ndarray, new: slice, clock: Clock) -> ScoreBlock:
    scores, loudness = _scored(hmms, power, slice(0, len(power)))
    blocks = []
    for is_ordinary, run in groupby(stretches_by_tempo(hmms, scores), lambda stretch: stretch.slowness == 1):
        inside = [
            Stretch(max(first, new.start), min(end, new.stop), slowness) for first, end, slowness in run
        ]
        if not (inside := [stretch for stretch in inside if stretch.first < stretch.end]):
            continue
        first, end = inside[0].first, inside[-1].end
        if is_ordinary:
            clock.add(end - first, end - first)
            blocks.append((scores[first:end], loudness[first:end]))
            continue
        before = Stretch(max(0, first - _CONTEXT_FRAMES), first, inside[0].slowness)
        after = Stretch(end, min(len(power), end + _CONTEXT_FRAMES), inside[-1].slowness)
        parts = [
            resampled(power[a:b], math.ceil((b - a) / slowness))
            for a, b, slowness in (before, *inside, after)
        ]
        for stretch, part in zip(inside, parts[1:], strict=False):
            clock.add(len(part), stretch.end - stretch.first)
        changed = np.concatenate(parts)
        blocks.append(_scored(hmms, changed, slice(len(parts[0]), len(changed) - len(parts[-1]))))
    if len(blocks) == 1:
        return blocks[0]
    return np.concatenate([block[0] for block in blocks]), np.concatenate([block[1] for block in blocks])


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
    """Any stretch of a recording's scores, each frame scored once. Those of a long one wait on disk."""

    def __init__(self, hmms: PhoneHmms, recording: Recording) -> None:
        self._file = tempfile.SpooledTemporaryFile(_MOST_BYTES_IN_MEMORY)  # noqa: SIM115
        weakref.finalize(self, self._file.close)
        self._width, self.frames = len(hmms.log_prior) + 1, 0
        self._clock = Clock()
        for scores, loudness in frame_scores(hmms, recording, self._clock):
            try:
                self._file.write(np.column_stack([scores, loudness]).astype(np.float32, copy=False).tobytes())
            except OSError as error:
                raise SegmenterError(
                    f"{recording.name}: no room for its scores in {tempfile.gettempdir()} "
                    f"({error.strerror}); set TMPDIR to a folder that has more"
                ) from error
            self.frames += len(scores)
        self.duration = recording.duration

    def time_of(self, frames: Any) -> Any:
        """In seconds, for one frame's start or an array of them."""
        return self._clock.time_of(frames, self.duration)

    def frame_at(self, seconds: Any) -> Any:
        return self._clock.frame_at(seconds)

    def between(self, start: int, end: int) -> Iterator[ScoreBlock]:
        start, end, row_bytes = max(start, 0), min(end, self.frames), 4 * self._width
        while start < end:
            count = min(end, (start // _BLOCK_FRAMES + 1) * _BLOCK_FRAMES) - start
            self._file.seek(start * row_bytes)
            rows = np.frombuffer(self._file.read(count * row_bytes), np.float32).reshape(count, -1)
            yield rows[:, :-1], rows[:, -1].copy()
            start += count
