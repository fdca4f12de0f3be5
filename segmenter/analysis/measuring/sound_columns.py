"""Filling one speaker's rows with pitch, intensity and formants, voice by voice."""

from collections.abc import Sequence
from statistics import fmean, stdev

import numpy as np

from segmenter.analysis.measuring import doubting
from segmenter.analysis.measuring.acoustics import Acoustics, Asked
from segmenter.analysis.measuring.records import Tables, Unit
from segmenter.analysis.measuring.spans import united, without
from segmenter.analysis.measuring.survey import Survey
from segmenter.io.audio.recording import Recording
from segmenter.records import Interval

_WINDOW_REACH = 0.025  # seconds from which the analyses' windows hear another voice
_FEWEST_VOWELS = 10  # for Lobanov's means and deviations to stand for a speaker


def add_acoustics(
    tables: Tables, recording: Recording, lead: float, overlaps: list[Interval], asked: Asked
) -> list[str]:
    """Returns warnings. Where the tables are by labelled stretches, each label may be another voice."""
    shared = united(overlaps, _WINDOW_REACH)
    runs: dict[str, list[Interval]] = {}
    for summary in tables.summaries:
        runs.setdefault(summary.label, []).extend(without(summary.spans, shared))
    outside = [row.span for row in tables.runs if row.within not in runs]
    if outside or not runs:
        runs[""] = without(outside, shared)
    survey = Survey(recording, runs, lead)
    voices = survey.voices(asked.settings)
    for voice in voices:
        is_main = voice is voices[-1]
        runs_by_label = {
            name: [row for row in rows if row.within in voice.labels or (is_main and row.within not in runs)]
            for name, rows in tables.units.items()
        }
        speech = [span for label in voice.labels for span in runs[label]]
        sound = Acoustics(survey, voice.settings, runs_by_label, shared, asked)
        for summary in tables.summaries:
            if summary.label in voice.labels:
                sound.summarise(summary)
        usual_pitch = sound.voiced(speech).values
        for rows in runs_by_label.values():
            for row in rows:
                sound.describe(row)
            doubting.mark_pitch([row for row in rows if not row.is_long], sound)
            doubting.mark_formants(rows, sound.settings.formant_ceiling)
            _normalise(rows, float(np.median(usual_pitch)) if len(usual_pitch) else None)
        if asked.points:
            sound.add_points([*runs_by_label["syllables"], *runs_by_label["phones"]], asked.points)
    if hum := survey.faults.hum:
        return [f"mains hum at {', '.join(map(str, hum))} Hz was taken out before the sound was measured"]
    return []


def _normalise(rows: Sequence[Unit], usual_pitch: float | None) -> None:
    """Pitch from the voice's median, and formants as z-scores among its vowels that are not in doubt."""
    for row in rows:
        row.usual_pitch = usual_pitch
    for name in ("f1", "f2", "f3"):
        sure = [hertz for row in rows if (hertz := getattr(row, name)) and not row.causes]
        if len(sure) >= _FEWEST_VOWELS and (deviation := stdev(sure)):
            mean = fmean(sure)
            for row in rows:
                if hertz := getattr(row, name):
                    setattr(row, f"{name}_lobanov", (hertz - mean) / deviation)
