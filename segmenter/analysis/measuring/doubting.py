"""Which rows are in doubt, and why. The causes are fixed words, for users to filter on."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from segmenter.analysis.measuring.acoustics import Acoustics
from segmenter.analysis.measuring.records import Tables, Unit
from segmenter.analysis.measuring.spans import in_both, seconds_in, united
from segmenter.doubts import (
    GUESSED,
    HARD_SOUND,
    NO_TEXT,
    NOT_HEARD,
    NOTE,
    OVERLAP,
    POOR_FIT,
    UNSURE_SPEAKER,
    WRONG_WORD,
)
from segmenter.records import Interval, Segmentation
from segmenter.text.phones.alphabets import unstressed

PITCH_JUMP, UNLIKELY_FORMANT, TOO_LITTLE = "a pitch jump", "an unlikely formant", "too little speech"
UNKNOWN_WORD = "an unknown word"
CAUSES = (
    POOR_FIT, WRONG_WORD, GUESSED, NO_TEXT, OVERLAP, UNSURE_SPEAKER, HARD_SOUND, UNKNOWN_WORD,
    PITCH_JUMP, UNLIKELY_FORMANT, TOO_LITTLE,
)  # fmt: skip

_LEAST_CONFIDENCE = 0.5  # below it, a syllable is likelier to have a wrong edge than not
_JUMP = 7.0  # semitones between frames that touch; no larynx is so quick, and an octave's error is 12
_ASTRAY, _AROUND = 9.0, 0.5  # semitones from the median of this many seconds on either side
_TOUCHING_FRAMES = 0.025  # seconds
_POSSIBLE = {"f1": (0.03, 0.22), "f2": (0.10, 0.62), "f3": (0.30, 0.78)}  # as shares of the formant ceiling
_FEWEST_ALIKE = 8  # tokens of a vowel, to say what is usual for it
_OUTLYING_DEVIATIONS, _OUTLYING_RATIO = 3.5, 1.3  # a value must be beyond both


def doubted_in(grid: Segmentation, speaker: str) -> list[Interval]:
    """Labelled with their causes. The rows beside words that were not heard count as a poor fit."""
    return [
        Interval(doubt.start, doubt.end, POOR_FIT if doubt.cause == NOT_HEARD else doubt.cause)
        for doubt in grid.doubts
        if doubt.speaker in ("", speaker) and doubt.cause != NOTE
    ]


def mark_spans(tables: Tables, doubted: list[Interval]) -> None:
    """`doubted` are labelled with their causes."""
    unsure = [
        row for row in tables.syllables if row.confidence is not None and row.confidence < _LEAST_CONFIDENCE
    ]
    doubted = doubted + [Interval(row.start, row.end, POOR_FIT) for row in unsure]
    for cause in {span.label for span in doubted}:
        union = united(span for span in doubted if span.label == cause)
        for row in (row for rows in tables.units.values() for row in rows):
            if in_both([row.span], union):
                row.causes.add(cause)
        for summary in tables.summaries:
            if in_both([summary.span], union):
                summary.causes.add(cause)


def mark_pitch(rows: Sequence[Unit], sound: Acoustics) -> None:
    for row in (row for row in rows if row.f0):
        times, hertz = sound.voiced([row.span])
        steps = np.abs(np.diff(12 * np.log2(hertz)))[np.diff(times) < _TOUCHING_FRAMES]
        around = sound.voiced([Interval(row.start - _AROUND, row.end + _AROUND, "")]).values
        if steps.max(initial=0) > _JUMP or abs(12 * np.log2(row.f0 / np.median(around))) > _ASTRAY:
            row.causes.add(PITCH_JUMP)


def mark_formants(rows: Sequence[Unit], ceiling: float) -> None:
    """Those that no vowel has, and those far from the voice's other tokens of this vowel."""
    for name, (low, high) in _POSSIBLE.items():
        by_vowel: dict[str, list[Unit]] = defaultdict(list)
        for row in rows:
            if (hertz := getattr(row, name)) and row.vowel:
                by_vowel[unstressed(row.vowel.label)].append(row)
                if not low < hertz / ceiling < high:
                    row.causes.add(UNLIKELY_FORMANT)
        for alike in (same_vowel for same_vowel in by_vowel.values() if len(same_vowel) >= _FEWEST_ALIKE):
            logs = np.log([getattr(row, name) for row in alike])
            distances = np.abs(logs - np.median(logs))
            deviation = 1.48 * np.median(distances)  # that of a normal distribution with this median
            for at in np.flatnonzero(
                distances > max(_OUTLYING_DEVIATIONS * deviation, np.log(_OUTLYING_RATIO))
            ):
                alike[at].causes.add(UNLIKELY_FORMANT)


def sum_up(tables: Tables) -> None:
    """Each summary gets the share of its syllables' time that is in doubt, and those causes."""
    for summary in tables.summaries:
        inside = [row for row in tables.syllables if summary.start <= (row.start + row.end) / 2 < summary.end]
        summary.causes.update(*(row.causes for row in inside))
        if total := seconds_in(row.span for row in inside):
            summary.doubt_share = seconds_in(row.span for row in inside if row.causes) / total


def in_words(causes: set[str]) -> str:
    return "; ".join(cause for cause in CAUSES if cause in causes)
