"""One voice's pitch, intensity and formants over any interval, as Praat's queries would give them."""

import numpy as np

from segmenter.analysis.measuring import praat_tracks
from segmenter.analysis.measuring.columns import FORMANTS
from segmenter.analysis.measuring.praat_tracks import STEP, Settings, Track
from segmenter.analysis.measuring.records import Point, Summary, Unit
from segmenter.analysis.measuring.spans import without
from segmenter.analysis.measuring.survey import Survey
from segmenter.records import Interval

_LONG_FILE = 120.0  # seconds from which workers pay for their start
_MOST_WORKERS = 16  # each holds a block
_NOTHING = Track(np.zeros(0), np.zeros(0))


class Acoustics:
    """All times are the labels'. `runs` are where the voice talks, and `shared` where another does too."""

    def __init__(
        self, survey: Survey, settings: Settings, runs: list[Interval], shared: list[Interval], jobs: int
    ) -> None:
        self.settings, self._shared = settings, shared
        recording, rate, lead = survey.recording, survey.rate, survey.lead
        work = (
            (block, settings, survey.faults)
            for block in praat_tracks.in_blocks(recording.blocks(rate), rate, survey.length, survey.peak)
            if any(
                run.end - lead > block.kept[0] - 1 and run.start - lead < block.kept[1] + 1 for run in runs
            )
        )
        jobs = min(jobs, _MOST_WORKERS) if survey.length / rate > _LONG_FILE else 1
        blocks = list(filter(None, praat_tracks.in_order(praat_tracks.analyse, work, jobs)))
        self._tracks = {}
        for name in ("f0", "intensity", *FORMANTS):
            times, values = map(
                np.concatenate, zip(_NOTHING, *(block[name] for block in blocks), strict=True)
            )
            self._tracks[name] = Track(times + lead, values)
        times, decibels = self._tracks["intensity"]
        self._energy = Track(times, 10 ** (decibels / 10))

    def describe(self, row: Unit, points: int) -> None:
        """A run is measured where the voice is alone; anything shorter only if it is alone throughout."""
        alone = without([row.span], self._shared)
        if alone != [row.span] and not row.is_long:
            return
        times, hertz = self.voiced(alone)
        row.intensity = self._intensity(alone)
        if len(hertz):
            row.f0 = float(np.median(hertz))
        if len(hertz) > 1:
            semitones, centred = 12 * np.log2(hertz), times - times.mean()
            row.f0_range = float(np.ptp(semitones))
            row.f0_slope = float(centred @ semitones / (centred @ centred))
        if vowel := row.vowel:
            _, _, row.f1, row.f2, row.f3 = self._at((vowel.start + vowel.end) / 2)
        if row.has_points:
            row.points = [self._at(row.start + row.duration * (n + 0.5) / points) for n in range(points)]

    def summarise(self, row: Summary) -> None:
        """Over minutes, the extremes are errors of the tracker, so the range is that of the middle 90 %."""
        alone = without(row.spans, self._shared)
        row.pitch_floor, row.pitch_ceiling, row.formant_ceiling = self.settings
        row.intensity = self._intensity(alone)
        if len(hertz := self.voiced(alone).values):
            low, middle, high = np.percentile(hertz, [5, 50, 95], method="hazen").tolist()
            row.f0, row.f0_range = middle, float(12 * np.log2(high / low))

    def voiced(self, spans: list[Interval]) -> Track:
        times, hertz = self._tracks["f0"]
        frames = [np.arange(times.searchsorted(s.start), times.searchsorted(s.end, "right")) for s in spans]
        inside = np.concatenate([np.zeros(0, int), *frames])
        inside = inside[np.isfinite(hertz[inside])]
        return Track(times[inside], hertz[inside])

    def _at(self, time: float) -> Point:
        return Point(time, *(_value_at(self._tracks[name], time) for name in ("f0", *FORMANTS)))

    def _intensity(self, spans: list[Interval]) -> float | None:
        """The mean energy of the interpolated curve, in dB."""
        (times, energy), total, seconds = self._energy, 0.0, 0.0
        for span in spans if len(times) else ():
            start, end = max(span.start, times[0] - STEP / 2), min(span.end, times[-1] + STEP / 2)
            first, last = times.searchsorted([start, end])
            near = slice(max(0, first - 1), last + 1)
            if end > start:
                points = np.concatenate([[start], times[first:last], [end]])
                total += float(np.trapezoid(np.interp(points, times[near], energy[near]), points))
                seconds += end - start
        return float(10 * np.log10(total / seconds)) if total > 1e-20 else None


def _value_at(track: Track, time: float) -> float | None:
    """Between the two nearest frames; that of the nearest, if the other has none."""
    after = int(track.times.searchsorted(time))
    times, values = (array[max(0, after - 1) : after + 1] for array in track)
    if not len(times):
        return None
    nearest = np.abs(times - time).argmin()
    value = np.interp(time, times, values) if np.isfinite(values).all() else values[nearest]
    return float(value) if np.isfinite(value) and abs(times[nearest] - time) <= STEP / 2 + 1e-9 else None
