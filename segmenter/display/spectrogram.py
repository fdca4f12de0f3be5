"""The wide-band spectrogram that pictures show."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

SAMPLE_RATE = 16_000
_PRE_EMPHASIS = 0.97
_WINDOW, _FFT_SIZE = 128, 384  # 8 ms resolves formants, not harmonics
_RANGE_DB = 55


def darkness(samples: np.ndarray, columns: int) -> np.ndarray:
    """(frequencies from 0 to half the rate, columns), from 0 for quiet to 1 for the loudest."""
    padded = np.pad(samples - samples.mean() if len(samples) else samples, _WINDOW // 2 + 1)
    emphasised = padded[1:] - _PRE_EMPHASIS * padded[:-1]
    starts = ((np.arange(columns) + 0.5) / columns * len(samples)).astype(int)
    frames = sliding_window_view(emphasised, _WINDOW)[starts] * np.hanning(_WINDOW)
    level = 20 * np.log10(np.abs(np.fft.rfft(frames, _FFT_SIZE)).T + 1e-9)
    return np.asarray(np.clip(1 + (level - max(level.max(), -100)) / _RANGE_DB, 0, 1))
