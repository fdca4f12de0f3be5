"""What in a recording would be mistaken for the voice: mains hum, and the edge of a telephone's band."""

from collections.abc import Sequence

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

_MAINS = (50, 60)  # Hz
_HIGHEST_HUM = 600  # Hz; higher harmonics do not mislead the pitch tracker
_STEADY = 1.0  # seconds over which hum keeps its phase, and a voice does not
_HOP = 0.02  # seconds; a period of the slower mains
_COHERENT = 4.0  # how many times a line must exceed the frequencies beside it, in amplitude
_BESIDE = (-11, -7, 7, 11)  # Hz
_AUDIBLE = 0.02  # of the speech's amplitude; fainter hum is below the tracker's threshold of silence
_PAUSE_POWER = 0.25  # the most that a pause has of the loud speech's power
_SHORTEST_PAUSE = 0.1  # seconds in all, to tell hum from a held note by its going on

_LOWEST_EDGE, _EDGE_STEP = 2500, 500  # Hz
_CLIFF = 10 ** (-20 / 10)  # in power, across a step; no voice falls so steeply and stays down


def _lines(samples: np.ndarray, rate: int, hertz: float) -> np.ndarray:
    """The complex amplitude of this frequency in each hop."""
    hop = round(_HOP * rate)
    hops = len(samples) // hop
    within = np.exp(-2j * np.pi * hertz * np.arange(hop) / rate)
    starts = np.exp(-2j * np.pi * hertz * np.arange(hops) * hop / rate)
    frames = samples[: hops * hop].reshape(hops, hop)
    return np.asarray((frames @ within.real + 1j * (frames @ within.imag)) * starts * 2 / hop)


def _steadied(values: np.ndarray, weights: np.ndarray) -> np.ndarray:
    window = np.hanning(round(_STEADY / _HOP) + 1)
    middle = slice(len(window) // 2, len(window) // 2 + len(values))
    return np.asarray(np.convolve(values * weights, window)[middle] / np.convolve(weights, window)[middle])


def hum_in(samples: np.ndarray, rate: int, speech: Sequence[tuple[float, float]]) -> tuple[int, ...]:
    """The multiples of the mains' frequency that sound all the time. `speech` is in seconds."""
    if len(samples) < _STEADY * rate:
        return ()
    times = np.arange(len(samples) // round(_HOP * rate)) * _HOP
    is_pause = np.ones(len(times), bool)
    for start, end in speech:
        is_pause &= (times + _HOP < start) | (times > end)
    # Where only the middle of a held vowel is labelled, the rest is no pause.
    power = (samples[: len(times) * round(_HOP * rate)].reshape(len(times), -1) ** 2).mean(axis=1)
    is_pause &= power < _PAUSE_POWER * np.percentile(power, 90)
    if is_pause.sum() * _HOP < _SHORTEST_PAUSE:
        return ()

    def amplitude(hertz: int) -> float:
        return float(np.percentile(np.abs(_steadied(_lines(samples, rate, hertz), np.ones(len(times)))), 25))

    def is_hum(hertz: int) -> bool:
        at_line = amplitude(hertz)
        return (
            at_line > _AUDIBLE * samples.std()
            and at_line > _COHERENT * np.median([amplitude(hertz + step) for step in _BESIDE])
            and np.median(np.abs(_lines(samples, rate, hertz)[is_pause])) > at_line / 2
        )

    found = [tuple(filter(is_hum, range(mains, _HIGHEST_HUM + 1, mains))) for mains in _MAINS]
    return max(found, key=len)


def without_hum(samples: np.ndarray, rate: int, hum: Sequence[int]) -> np.ndarray:
    """Each line is followed as it drifts, most closely where the voice is quiet, and taken away."""
    hop = round(_HOP * rate)
    if not hum or len(samples) < hop:
        return samples
    clean, places = samples.astype(float), np.arange(len(samples))
    power = (clean[: len(clean) // hop * hop].reshape(-1, hop) ** 2).mean(axis=1)
    weights = 1 / (power + np.median(power) / 10 + 1e-20)
    for hertz in hum:
        line = _steadied(_lines(clean, rate, hertz), weights)
        followed = np.interp(places, (np.arange(len(line)) + 0.5) * hop, line)
        clean -= (followed * np.exp(2j * np.pi * hertz * places / rate)).real
    return clean


def band_edge(samples: np.ndarray, rate: int) -> float:
    """The frequency above which the recording has no sound, in Hz, whatever rate it is stored at."""
    size = 2 * round(rate / 100)  # bins of 50 Hz
    if len(samples) < size:
        return rate / 2
    frames = sliding_window_view(samples, size)[::size] * np.blackman(size)
    power, hertz = (np.abs(np.fft.rfft(frames)) ** 2).mean(axis=0), np.fft.rfftfreq(size, 1 / rate)
    for edge in range(_LOWEST_EDGE, int(rate / 2 - _EDGE_STEP / 2), _EDGE_STEP):
        below = np.median(power[(hertz > edge - 2 * _EDGE_STEP) & (hertz < edge - _EDGE_STEP / 2)])
        if power[hertz >= edge + _EDGE_STEP / 5].max() < _CLIFF * below:
            return float(edge)
    return rate / 2
