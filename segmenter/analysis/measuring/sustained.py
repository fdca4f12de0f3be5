"""Sustained vowels: finding them by their voicing, and the measures of voice quality in their steady
middles.
"""

import math

import numpy as np

from segmenter.analysis.measuring.praat_tracks import STEP, praat
from segmenter.analysis.measuring.records import Quality
from segmenter.analysis.measuring.voicing import voicing_of
from segmenter.io.audio.recording import Recording
from segmenter.records import Interval

VOWEL = "V"  # the label, since nobody has said which vowel it is
_LONGEST_BREAK = 0.2  # seconds without voicing inside one vowel; nobody breathes in so quickly
_SHORTEST = 0.5  # seconds; anything shorter is a word or a false start
_VOICED_SHARE = 0.8
_MOST_CHANGE = 2.2  # dB by which the spectrum changes in a tenth of a second, on average; speech changes more
_EDGE_SHARE, _LONGEST_EDGE, _LONGEST_MIDDLE = (
    0.2,
    0.5,
    3.0,
)  # of the vowel, and seconds, for its steady middle


def sustained_vowels(recording: Recording) -> list[Interval]:
    """Stretches that are voiced nearly throughout, and whose spectrum keeps its shape."""
    is_voiced, shape = voicing_of(recording)
    if not len(voiced := np.flatnonzero(is_voiced)):
        return []
    vowels = []
    for run in np.split(voiced, np.flatnonzero(np.diff(voiced) * STEP > _LONGEST_BREAK) + 1):
        first, end = run[0], run[-1] + 1
        if (end - first) * STEP >= _SHORTEST and len(run) >= _VOICED_SHARE * (end - first):
            tenths = shape[first : end - (end - first) % 10].reshape(-1, 10, shape.shape[1]).mean(axis=1)
            if np.median(np.abs(np.diff(tenths, axis=0)).mean(axis=1)) < _MOST_CHANGE:
                vowels.append(
                    Interval(round(first * STEP, 2), min(round(end * STEP, 2), recording.duration), VOWEL)
                )
    return vowels


def steady_middle(vowel: Interval) -> tuple[float, float]:
    edge = max(min(_EDGE_SHARE * vowel.duration, _LONGEST_EDGE), (vowel.duration - _LONGEST_MIDDLE) / 2)
    return round(vowel.start + edge, 2), round(vowel.end - edge, 2)


def quality_of(
    samples: np.ndarray, rate: int, span: tuple[float, float], floor: float, ceiling: float
) -> Quality:
    """With the commands and settings of `recipes/voice_quality.praat`."""
    call, sound = praat().praat.call, praat().Sound(samples.astype(float), rate)
    pitch = call(sound, "To Pitch (cc)", 0, floor, 15, "no", 0.03, 0.45, 0.01, 0.35, 0.14, ceiling)
    pulses = call([sound, pitch], "To PointProcess (cc)")
    periods = (0, 0, 0.0001, 1.25 / floor, 1.3)
    cepstrogram = call(sound, "To PowerCepstrogram", 60, 0.002, 5000, 50)
    values = (
        call(pitch, "Get mean", 0, 0, "Hertz"),
        call(pitch, "Get standard deviation", 0, 0, "Hertz"),
        100 * call(pulses, "Get jitter (local)", *periods),
        100 * call([sound, pulses], "Get shimmer (local)", *periods, 1.6),
        call(call(sound, "To Harmonicity (cc)", STEP, floor, 0.1, 1.0), "Get mean", 0, 0),
        call(
            cepstrogram,
            "Get CPPS",
            "no",
            0.01,
            0.001,
            60,
            max(330, ceiling),
            0.05,
            "Parabolic",
            0.001,
            0,
            "Straight",
            "Robust",
        ),
    )
    return Quality(*span, *(value if math.isfinite(value) else None for value in values))
