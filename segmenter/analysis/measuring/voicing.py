"""How periodic and how loud each frame is, for finding sustained vowels. It needs no model and no extra."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from phone_models.frontend import with_context
from segmenter.io.audio.recording import Recording

_RATE, _HOP, _WINDOW = 8000, 80, 400  # samples; the window holds three periods at 60 Hz
_LAGS = slice(_RATE // 800, _RATE // 60)
_FRAMES_AT_ONCE = 3000
_PERIODIC = 0.4  # correlation; a hoarse voice is little above it
_QUIET = 30.0  # dB below the loud periodic frames
_BANDS = np.array([5, 12, 20, 30, 42, 58, 80, 110, 150])  # bins of 20 Hz, for the shape of the spectrum


class Voicing(NamedTuple):
    """A value for every 10 ms. Levels are in dB."""

    is_voiced: np.ndarray
    shape: np.ndarray  # the levels of some bands, less their mean


def voicing_of(recording: Recording) -> Voicing:
    frames = np.concatenate([np.zeros((0, len(_BANDS) + 1)), *_frames(recording)])
    is_periodic, level, bands = frames[:, 0] > _PERIODIC, frames[:, 1], frames[:, 2:]
    loud = np.percentile(level[is_periodic], 95) if is_periodic.any() else 0.0
    return Voicing(is_periodic & (level > loud - _QUIET), bands - bands.mean(axis=1, keepdims=True))


def _frames(recording: Recording) -> Iterator[np.ndarray]:
    """Rows of the best correlation at a voice's period, the level in dB, and the levels of the bands."""
    window, reach = np.hanning(_WINDOW), (_WINDOW - _HOP) // 2
    of_window = np.fft.irfft(np.abs(np.fft.rfft(window, 2 * _WINDOW)) ** 2)
    for samples, new in with_context(recording.blocks(_RATE), _FRAMES_AT_ONCE * _HOP, reach):
        padded = np.pad(samples, (reach - new.start, reach + _HOP))
        frames = sliding_window_view(padded, _WINDOW)[::_HOP][: (new.stop - new.start) // _HOP]
        power = np.abs(np.fft.rfft((frames - frames.mean(axis=1, keepdims=True)) * window, 2 * _WINDOW)) ** 2
        lagged = np.fft.irfft(power)
        correlation = (
            (lagged[:, _LAGS] / of_window[_LAGS]).max(axis=1) * of_window[0] / (lagged[:, 0] + 1e-20)
        )
        level = (frames[:, reach - _HOP // 2 : _HOP // 2 - reach].astype(float)).var(axis=1)
        bands = np.add.reduceat(power, 2 * _BANDS, axis=1)[:, :-1]
        yield np.column_stack([correlation, 10 * np.log10(np.column_stack([level, bands]) + 1e-20)])
