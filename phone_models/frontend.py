"""Samples to features.

Frame `t` stands for the time from `t / 100` to `(t + 1) / 100` seconds, and its 20 ms window is
centred on that span. A boundary before frame `t` therefore lies at exactly `t / 100` seconds.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import starmap

import numpy as np

from phone_models.kernels import kernel

SAMPLE_RATE = 16_000
FRAME_RATE = 100
HOP = 160
WINDOW = 320
FFT_SIZE = 512
PRE_EMPHASIS = 0.97
NORMALISATION_REACH = 200  # frames on either side
DELTA_REACH = 2
POWER_FLOOR = 1e-14
WIDEST_WINDOW = 400  # samples; Whisper's

_LEAD = (WIDEST_WINDOW - HOP) // 2
_NARROWING = (WIDEST_WINDOW - WINDOW) // 2 - 1  # one sample less, for the pre-emphasis
_SCALED_HANN = FFT_SIZE * np.hanning(WINDOW + 1)[:-1].astype(np.float32)
_FRAMES_AT_ONCE = 64  # stay in cache
_QUIETEST_LEVEL = -16.0
_VALUE_FLOOR = 16.0  # nepers of power below the level
_MEAN_FLOOR = 11.0  # keeps the empty bands of telephone speech from being lifted to speech level


def frame_runs(blocks: Iterable[np.ndarray]) -> Iterator[tuple[np.ndarray, int]]:
    """16 kHz blocks of any sizes, as samples that start with a frame's widest window, and their frames."""
    pending: np.ndarray | None = None
    for block in blocks:
        if not len(block):
            continue
        if pending is None:
            pending = np.full(_LEAD, block[0], np.float32)
        pending = np.concatenate([pending, block], dtype=np.float32)
        count = (len(pending) - WIDEST_WINDOW) // HOP + 1
        if count > 0:
            yield pending, count
            pending = pending[count * HOP :]
    if pending is not None and len(pending) - _LEAD >= HOP:
        yield np.pad(pending, (0, HOP), mode="edge"), 1


def power_spectra(blocks: Iterable[np.ndarray]) -> Iterator[np.ndarray]:
    """Pre-emphasised power spectra, (frames, 257), of 16 kHz blocks of any sizes."""
    return starmap(spectra_of_run, frame_runs(blocks))


def spectra_of_run(samples: np.ndarray, count: int) -> np.ndarray:
    power = np.empty((count, FFT_SIZE // 2 + 1), np.float32)
    padded = np.zeros((min(count, _FRAMES_AT_ONCE), FFT_SIZE), np.float32)
    for first in range(0, count, _FRAMES_AT_ONCE):
        frames = padded[: count - first]
        _fill_frames(samples[first * HOP + _NARROWING :], _SCALED_HANN, frames)
        # Only a scaled transform stays in single precision, which is several times quicker.
        _fill_power(np.fft.rfft(frames, norm="forward"), power[first:])
    return power


@kernel(nogil=True, fastmath=True)
def _fill_frames(samples: np.ndarray, window: np.ndarray, frames: np.ndarray) -> None:
    for row in range(len(frames)):
        own, frame, total = samples[row * HOP :], frames[row], np.float32(0)
        for at in range(WINDOW):
            frame[at] = own[at + 1] - np.float32(PRE_EMPHASIS) * own[at]
            total += frame[at]
        mean = total / np.float32(WINDOW)
        for at in range(WINDOW):
            frame[at] = (frame[at] - mean) * window[at]


@kernel(nogil=True)
def _fill_power(spectra: np.ndarray, power: np.ndarray) -> None:
    for row in range(len(spectra)):
        for at in range(spectra.shape[1]):
            value = spectra[row, at]
            power[row, at] = value.real * value.real + value.imag * value.imag


@dataclass(frozen=True)
class MelBank:
    """Triangular filters, evenly spaced on the HTK mel scale."""

    bands: int
    low_hz: float
    high_hz: float

    @cached_property
    def edges_hz(self) -> np.ndarray:
        low, high = np.log1p(np.array([self.low_hz, self.high_hz]) / 700)
        return 700 * np.expm1(np.linspace(low, high, self.bands + 2))

    @cached_property
    def filters(self) -> np.ndarray:
        bins = np.fft.rfftfreq(FFT_SIZE, 1 / SAMPLE_RATE)
        triangles = [np.interp(bins, self.edges_hz[band : band + 3], [0, 1, 0]) for band in range(self.bands)]
        return np.stack(triangles, axis=1).astype(np.float32)

    def power(self, spectra: np.ndarray) -> np.ndarray:
        return np.asarray(spectra @ self.filters + np.float32(POWER_FLOOR))

    def stream(self, blocks: Iterable[np.ndarray]) -> Iterator[np.ndarray]:
        return map(self.power, power_spectra(blocks))

    def total(self, power: np.ndarray) -> np.ndarray:
        return np.asarray(power.sum(axis=1))


PAPER_BANK = MelBank(22, 100.0, 7500.0)
NETWORK_BANK = MelBank(40, 60.0, 7600.0)
CEPSTRA = 18


def normalised_log_mel(power: np.ndarray) -> np.ndarray:
    """Log mel power less its moving mean, which removes both gain and channel.

    Loud frames weigh more in the mean, so the share of silence in the window matters little.
    """
    log_power = np.log(power)
    total = power.sum(axis=1, keepdims=True)
    weight = total**0.25
    weighted = np.concatenate([weight, weight * np.log(total), weight * log_power], axis=1)
    sums = _moving_sum(weighted, NORMALISATION_REACH)
    means = (sums[:, 1:] / sums[:, :1]).astype(np.float32)
    level = np.maximum(means[:, :1], np.float32(_QUIETEST_LEVEL))
    floored = np.maximum(log_power, level - np.float32(_VALUE_FLOOR))
    return np.asarray(floored - np.maximum(means[:, 1:], level - np.float32(_MEAN_FLOOR)))


def _moving_sum(values: np.ndarray, reach: int) -> np.ndarray:
    running = np.zeros((len(values) + 1, values.shape[1]))
    np.cumsum(values, axis=0, dtype=np.float64, out=running[1:])
    frames = np.arange(len(values))
    upper = running[np.minimum(frames + reach + 1, len(values))]
    return np.asarray(upper - running[np.maximum(frames - reach, 0)])


def cepstra(log_mel: np.ndarray) -> np.ndarray:
    """The first 18 coefficients of the orthonormal DCT-II, c0 included."""
    bands = log_mel.shape[1]
    basis = np.cos(np.pi / bands * np.outer(np.arange(bands) + 0.5, np.arange(CEPSTRA)))
    basis[:, 0] /= np.sqrt(2)
    return np.asarray(log_mel @ (basis * np.sqrt(2 / bands)).astype(np.float32))


def deltas(values: np.ndarray) -> np.ndarray:
    """Slope of the least-squares line through five frames."""
    padded = values[np.clip(np.arange(-DELTA_REACH, len(values) + DELTA_REACH), 0, len(values) - 1)]
    return np.asarray((padded[3:-1] - padded[1:-3] + 2 * (padded[4:] - padded[:-4])) / 10)


def mfcc_with_deltas(power: np.ndarray) -> np.ndarray:
    """(frames, 54): normalised MFCCs, their deltas and their double deltas."""
    static = cepstra(normalised_log_mel(power))
    slope = deltas(static)
    return np.concatenate([static, slope, deltas(slope)], axis=1)


def with_context(blocks: Iterable[np.ndarray], size: int, reach: int) -> Iterator[tuple[np.ndarray, slice]]:
    """Regroup rows into stretches of `size`, each with `reach` rows of context on either side.

    Yields the padded stretch and the slice of it that is new. A function that looks no further
    than `reach` rows gives the same values on these as on the whole.
    """
    pending: list[np.ndarray] = []
    rows = done = 0
    for block in blocks:
        pending.append(block)
        rows += len(block)
        while rows >= done + size + reach:
            joined = np.concatenate(pending)
            yield joined[: done + size + reach], slice(done, done + size)
            dropped = max(0, done + size - reach)
            pending, rows, done = [joined[dropped:]], rows - dropped, done + size - dropped
    if rows > done:
        yield np.concatenate(pending), slice(done, rows)
