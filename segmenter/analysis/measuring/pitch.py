"""Pitch that follows the voice: Praat's autocorrelation, with three corrections.

Silence is judged by the level of the speech nearby, and not by the file's peak. Stretches above and below the
fitted range are tracked too. A stretch that is no more periodic than a whispered formant has no pitch.
"""

from typing import Any

import numpy as np

from segmenter.analysis.measuring.praat_tracks import STEP, WINDOW_PERIODS, Settings, Track

SILENCE_THRESHOLD = 0.03  # Praat's standard, as a share of the peak
_HEADROOM = 2.0  # over the loud syllables' peaks; a louder sound is not the voice's
_LOUD_SYLLABLES = 75  # the percentile of their peaks
_HIGHEST, _LOWEST = 1000.0, 40.0  # Hz: a shriek, and creak
_OCTAVE_COST, _LEAP_COST = 0.02, 0.1  # Praat's are 0.01 and 0.35, which would rather halve a leap
_CLEARLY_PERIODIC = 0.8  # correlation that a stretch above the range needs
_FEWEST_FRAMES = 3  # of a stretch outside the range
_CREAK_CEILING = 1.3  # times the floor
_CREAK_MARGIN = 0.06  # seconds that the longer window needs on either side of a vowel
_JUMP = 1.4  # between two frames, as a ratio; a stretch ends there
_NARROWEST_FORMANT = 45.0  # Hz; noise through it correlates by exp(-pi * this / pitch) at a pitch's period
_CHANCE_CORRELATION = 0.14  # that a short window adds to that
_ALWAYS_VOICED = 0.85  # correlation


def voice_pitch(
    sound: Any, settings: Settings, speech: np.ndarray, vowels: np.ndarray, extend: tuple[bool, bool]
) -> Track:
    """`speech` and `vowels` have rows of a start and an end.

    `extend` allows pitch below, and above, the range.
    """
    if sound.duration <= WINDOW_PERIODS / settings.pitch_floor:
        return Track(np.zeros(0), np.zeros(0))
    level = _speech_level(sound, speech)
    silence = SILENCE_THRESHOLD * level / _peak(sound)
    pitch = sound.to_pitch_ac(
        STEP, settings.pitch_floor, pitch_ceiling=settings.pitch_ceiling, silence_threshold=silence
    )
    times, (hertz, strengths) = pitch.xs(), _voiced(pitch, settings.pitch_ceiling)
    if extend[1] and settings.pitch_ceiling < _HIGHEST:
        pitch.path_finder(silence, octave_cost=_OCTAVE_COST, octave_jump_cost=_LEAP_COST, ceiling=_HIGHEST)
        wide, wide_strengths = _voiced(pitch, _HIGHEST)
        for stretch in _stretches(wide):
            is_above = (wide[stretch] > settings.pitch_ceiling).sum() >= _FEWEST_FRAMES
            needed = max(_CLEARLY_PERIODIC, np.median(strengths[stretch]) - 0.01)
            if is_above and np.median(wide_strengths[stretch]) >= needed:
                hertz[stretch] = wide[stretch]
    for start, end in vowels if extend[0] and settings.pitch_floor > _LOWEST else ():
        frames = slice(*times.searchsorted([start, end]))
        if np.isnan(hertz[frames]).sum() >= _FEWEST_FRAMES:
            creak = _creak(sound, times[frames], settings.pitch_floor * _CREAK_CEILING, level)
            hertz[frames] = np.where(np.isnan(hertz[frames]), creak, hertz[frames])
    return Track(times, hertz)


def wide_pitch(sound: Any) -> np.ndarray:
    """The voiced frames of a first pass, whose range holds any ordinary voice."""
    if sound.duration <= WINDOW_PERIODS / 60:
        return np.zeros(0)
    hertz, _ = _voiced(sound.to_pitch_ac(2 * STEP, 60, pitch_ceiling=700), 700)
    return np.asarray(hertz[np.isfinite(hertz)])


def settings_for(voiced: np.ndarray) -> Settings:
    """The range from the quartiles of `wide_pitch`; and a first guess at the formant ceiling, from the
    median.
    """
    if len(voiced) < 5:
        return Settings(75.0, 600.0, 5500.0)
    low, middle, high = np.percentile(voiced, [25, 50, 75])
    ceiling = 5000.0 if middle < 160 else 5500.0 if middle < 260 else 6500.0
    return Settings(max(50.0, 5.0 * round(0.7 * low / 5)), 10.0 * round(2 * high / 10), ceiling)


def _peak(sound: Any) -> float:
    return max(float(np.abs(sound.values[0] - sound.values[0].mean()).max()), 1e-30)


def _speech_level(sound: Any, speech: np.ndarray) -> float:
    samples, spans = sound.values[0], (speech * sound.sampling_frequency).astype(int).clip(0, sound.n_samples)
    peaks = [np.ptp(samples[first:end]) / 2 for first, end in spans if end > first]
    return min(_peak(sound), _HEADROOM * np.percentile(peaks, _LOUD_SYLLABLES)) if peaks else _peak(sound)


def _voiced(pitch: Any, ceiling: float) -> tuple[np.ndarray, np.ndarray]:
    """Each frame's pitch or NaN, and its correlation."""
    chosen = pitch.selected_array
    hertz = np.where((chosen["frequency"] > 0) & (chosen["frequency"] < ceiling), chosen["frequency"], np.nan)
    for stretch in _stretches(hertz):
        ringing = np.exp(-np.pi * _NARROWEST_FORMANT / np.median(hertz[stretch]))
        if chosen["strength"][stretch].mean() < min(ringing + _CHANCE_CORRELATION, _ALWAYS_VOICED):
            hertz[stretch] = np.nan
    return hertz, np.where(np.isnan(hertz), 0.0, chosen["strength"])


def _stretches(hertz: np.ndarray) -> list[slice]:
    """Of voiced frames, with no jump inside."""
    goes_on = np.abs(np.diff(np.log(hertz))) < np.log(_JUMP)
    edges = [0, *np.flatnonzero(~goes_on) + 1, len(hertz)]
    return [slice(a, b) for a, b in zip(edges, edges[1:], strict=False) if b > a and np.isfinite(hertz[a])]


def _creak(sound: Any, times: np.ndarray, ceiling: float, level: float) -> np.ndarray:
    part = sound.extract_part(times[0] - _CREAK_MARGIN, times[-1] + _CREAK_MARGIN, preserve_times=True)
    silence = SILENCE_THRESHOLD * level / _peak(part)
    pitch = part.to_pitch_ac(STEP, _LOWEST, pitch_ceiling=ceiling, silence_threshold=min(silence, 1))
    hertz, _ = _voiced(pitch, ceiling)
    for stretch in _stretches(hertz):
        if stretch.stop - stretch.start < _FEWEST_FRAMES:
            hertz[stretch] = np.nan
    return np.asarray(hertz[np.round((times - pitch.x1) / STEP).astype(int).clip(0, len(hertz) - 1)])
