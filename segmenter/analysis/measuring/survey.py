"""A first pass over a recording: its faults, which stretches are one voice, and the settings for each."""

from typing import NamedTuple

import numpy as np

from segmenter.analysis.measuring.interference import band_edge, hum_in, without_hum
from segmenter.analysis.measuring.pitch import settings_for, wide_pitch
from segmenter.analysis.measuring.praat_tracks import Faults, Settings, praat
from segmenter.errors import SegmenterError
from segmenter.io.audio.recording import Recording
from segmenter.records import Interval

_SECONDS_TO_FIT, _LONGEST_SAMPLE = 30.0, 5.0  # of each voice, and of each of its runs
_SECONDS_FOR_HUM = 30.0  # from just before the first speech
_ONE_VOICE = 4.0  # semitones between the medians of stretches; one voice's tasks and turns stay within it


class Voice(NamedTuple):
    labels: list[str]  # of the stretches that are its
    settings: Settings


class Survey:
    """`runs` has the speech of each label's stretches, on a clock that is `lead` ahead of the sound's."""

    def __init__(self, recording: Recording, runs: dict[str, list[Interval]], lead: float) -> None:
        self.recording, self.rate, self.lead = recording, recording.rate, lead
        speech = sorted((run.start - lead, run.end - lead) for of_label in runs.values() for run in of_label)
        first = max(0.0, speech[0][0] - 1) if speech else 0.0
        wanted = [self._sampled(of_label) for of_label in runs.values()]
        spans = [(first, first + _SECONDS_FOR_HUM), *(span for of_label in wanted for span in of_label)]
        read = iter(recording.read_spans(self.rate, spans))
        opening = next(read)
        pieces = [[next(read) for _ in of_label] for of_label in wanted]
        self.length = sum(map(len, recording.blocks(self.rate)))
        hum = hum_in(opening, self.rate, [(start - first, end - first) for start, end in speech])
        self._samples = {
            label: np.concatenate([np.zeros(0), *(without_hum(piece, self.rate, hum) for piece in of_label)])
            for label, of_label in zip(runs, pieces, strict=True)
        }
        self.faults = Faults(
            hum, band_edge(np.concatenate([np.zeros(0), *self._samples.values()]), self.rate)
        )

    def voices(self, given: dict[str, float]) -> list[Voice]:
        """`given` has the settings that the user chose."""
        pitches = {
            label: wide_pitch(praat().Sound(of_label, self.rate)) if len(of_label) else of_label
            for label, of_label in self._samples.items()
        }
        heights = {
            label: 12 * np.log2(np.median(of_label)) for label, of_label in pitches.items() if len(of_label)
        }
        groups: list[list[str]] = []
        for label in sorted(heights, key=heights.__getitem__):
            if not groups or heights[label] - heights[groups[-1][0]] > _ONE_VOICE:
                groups.append([])
            groups[-1].append(label)
        groups = sorted(groups, key=lambda alike: sum(len(pitches[label]) for label in alike)) or [[]]
        groups[-1] += [label for label in pitches if label not in heights]  # whispered, or empty
        pooled = (np.concatenate([np.zeros(0), *(pitches[label] for label in alike)]) for alike in groups)
        fitted = (_checked(settings_for(hertz), given, self.rate, self.recording.name) for hertz in pooled)
        return list(map(Voice, groups, fitted))

    def _sampled(self, runs: list[Interval]) -> list[tuple[float, float]]:
        """Some speech from all along the recording."""
        every = max(1, round(sum(min(run.duration, _LONGEST_SAMPLE) for run in runs) / _SECONDS_TO_FIT))
        return [
            (r.start - self.lead, min(r.end, r.start + _LONGEST_SAMPLE) - self.lead) for r in runs[::every]
        ]


def _checked(fitted: Settings, given: dict[str, float], rate: int, name: str) -> Settings:
    settings = fitted._replace(**given)
    if "pitch_ceiling" not in given:
        settings = settings._replace(pitch_ceiling=max(settings.pitch_ceiling, 2 * settings.pitch_floor))
    elif "pitch_floor" not in given:
        settings = settings._replace(pitch_floor=min(settings.pitch_floor, settings.pitch_ceiling / 2))
    if (
        not 10 <= settings.pitch_floor < min(settings.pitch_ceiling, rate / 8)
        or not 2000 <= settings.formant_ceiling <= 12_000
    ):
        raise SegmenterError(
            f"{name}: the pitch floor must be 10 Hz or more and below the pitch ceiling, and the formant "
            "ceiling from 2,000 to 12,000 Hz"
        )
    return settings
