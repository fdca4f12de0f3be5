"""Pitch, intensity and formants by Praat's own algorithms, in blocks that share the whole file's frames."""

from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ProcessPoolExecutor
from multiprocessing import get_context
from typing import Any, NamedTuple

import numpy as np

from segmenter.analysis.measuring.interference import without_hum
from segmenter.extras import require_extra

STEP = 0.01  # seconds
_BLOCK, _OVERLAP = 60, 1  # whole seconds, so that a block's frames fall where the file's would
_SILENCE_THRESHOLD = 0.03  # Praat's standard, as a share of the file's peak
_WINDOW_PERIODS = 6.4  # of the pitch floor, for intensity


class Settings(NamedTuple):
    pitch_floor: float
    pitch_ceiling: float
    formant_ceiling: float


class Faults(NamedTuple):
    hum: tuple[int, ...]  # Hz
    band_edge: float


class Track(NamedTuple):
    """Undefined values are NaN."""

    times: np.ndarray
    values: np.ndarray


class Block(NamedTuple):
    samples: np.ndarray
    rate: int
    start: float
    kept: tuple[float, float]  # the seconds that are not overlap
    peak: float  # the whole file's


def praat() -> Any:
    require_extra("acoustics", ["parselmouth"], "measuring pitch and formants")
    import parselmouth

    return parselmouth


def pitch_track(sound: Any, floor: float, ceiling: float, silence: float = _SILENCE_THRESHOLD) -> Track:
    if sound.duration <= _WINDOW_PERIODS / floor:
        return Track(np.zeros(0), np.zeros(0))
    pitch = sound.to_pitch_ac(STEP, floor, pitch_ceiling=ceiling, silence_threshold=silence)
    hertz = pitch.selected_array["frequency"]
    return Track(pitch.xs(), np.where((hertz > 0) & (hertz < ceiling), hertz, np.nan))


def wide_pitch(samples: np.ndarray, rate: int) -> np.ndarray:
    """The voiced frames of a first pass, whose range holds any voice."""
    if not len(samples):
        return np.zeros(0)
    hertz = pitch_track(praat().Sound(samples.astype(float), rate), 60, 700).values
    return np.asarray(hertz[np.isfinite(hertz)])


def settings_for(voiced: np.ndarray) -> Settings:
    """The pitch range from the quartiles of `wide_pitch`, and the ceiling from how high the voice is."""
    if len(voiced) < 10:
        return Settings(75.0, 600.0, 5500.0)
    low, middle, high = np.percentile(voiced, [25, 50, 75])
    ceiling = 5000.0 if middle < 160 else 5500.0 if middle < 260 else 6500.0
    return Settings(max(50.0, 5.0 * round(0.7 * low / 5)), 10.0 * round(2 * high / 10), ceiling)


def in_blocks(samples: Iterable[np.ndarray], rate: int, length: int, peak: float) -> Iterator[Block]:
    """Every block is longer than whole seconds by as much as the file is, since Praat centres its frames."""
    held, first, stream = np.zeros(0, np.float32), 0, iter(samples)
    count = max(1, round(length / rate / _BLOCK))
    for number in range(count):
        is_last = number == count - 1
        start = max(0, number * _BLOCK - _OVERLAP) * rate
        end = length if is_last else ((number + 1) * _BLOCK + _OVERLAP) * rate + length % rate
        parts = [held[start - first :]]
        while start + sum(map(len, parts)) < end and (more := next(stream, None)) is not None:
            parts.append(more)
        held, first = np.concatenate(parts), start
        kept = (number * _BLOCK, np.inf if is_last else (number + 1) * _BLOCK)
        yield Block(held[: end - start], rate, start / rate, kept, peak)


def analyse(block: Block, settings: Settings, faults: Faults) -> dict[str, Track]:
    sound = praat().Sound(without_hum(block.samples, block.rate, faults.hum).astype(float), block.rate)
    own_peak = float(np.abs(block.samples - block.samples.mean()).max())
    if sound.duration <= _WINDOW_PERIODS / settings.pitch_floor or not own_peak:
        return {}
    silence = _SILENCE_THRESHOLD * block.peak / own_peak
    tracks = {"f0": pitch_track(sound, settings.pitch_floor, settings.pitch_ceiling, silence)}
    intensity = sound.to_intensity(settings.pitch_floor, STEP)
    tracks["intensity"] = Track(intensity.xs(), intensity.values[0])
    # A telephone's band holds fewer than five formants.
    ceiling = min(settings.formant_ceiling, faults.band_edge)
    formant = sound.to_formant_burg(STEP, round(10 * ceiling / settings.formant_ceiling) / 2, ceiling)
    for number in (1, 2, 3):
        hertz = praat().praat.call(formant, "To Matrix", number).values[0]
        tracks[f"f{number}"] = Track(formant.xs(), np.where(hertz > 0, hertz, np.nan))
    for name, (times, values) in tracks.items():
        times = times + block.start
        inside = (times >= block.kept[0] - 1e-6) & (times < block.kept[1] - 1e-6)
        tracks[name] = Track(times[inside], values[inside])
    return tracks


def in_order(function: Callable[..., Any], work: Iterable[tuple], jobs: int) -> Iterator[Any]:
    """Few blocks are in flight at once, so memory does not grow with the file."""
    if jobs == 1:
        yield from (function(*arguments) for arguments in work)
        return
    with ProcessPoolExecutor(jobs, get_context("spawn")) as pool:
        running: deque[Future] = deque()
        for arguments in work:
            running.append(pool.submit(function, *arguments))
            if len(running) > jobs:
                yield running.popleft().result()
        yield from (future.result() for future in running)
