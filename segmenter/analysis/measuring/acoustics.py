"""A speaker's pitch, intensity and formants over any interval, as Praat's queries would give them."""

import numpy as np

from segmenter.analysis.measuring import praat_tracks
from segmenter.analysis.measuring.columns import FORMANTS
from segmenter.analysis.measuring.praat_tracks import STEP, Settings, Track
from segmenter.analysis.measuring.records import Summary, Unit
from segmenter.errors import SegmenterError
from segmenter.io.audio.recording import Recording
from segmenter.records import Interval

_SECONDS_TO_FIT = 30.0
_LONG_FILE = 120.0  # seconds from which workers pay for their start
_MOST_WORKERS = 16  # each holds a block
_NOTHING = Track(np.zeros(0), np.zeros(0))


class Acoustics:
    """`runs` are where the speaker talks. `given` has the settings that the user chose."""

    def __init__(
        self, recording: Recording, runs: list[Interval], given: dict[str, float], jobs: int
    ) -> None:
        rate = recording.rate
        length, peak, sample = _survey(recording, rate, runs)
        self.settings = _checked(praat_tracks.fitted_settings(sample, rate), given, rate, recording.name)
        work = (
            (block, self.settings)
            for block in praat_tracks.in_blocks(recording.blocks(rate), rate, length, peak)
            if any(run.end > block.kept[0] - 1 and run.start < block.kept[1] + 1 for run in runs)
        )
        jobs = min(jobs, _MOST_WORKERS) if length / rate > _LONG_FILE else 1
        blocks = list(filter(None, praat_tracks.in_order(praat_tracks.analyse, work, jobs)))
        self._tracks = {
            name: Track(*map(np.concatenate, zip(_NOTHING, *(block[name] for block in blocks), strict=True)))
            for name in ("f0", "intensity", *FORMANTS)
        }
        times, decibels = self._tracks["intensity"]
        self._energy = Track(times, 10 ** (decibels / 10))

    def describe(self, row: Unit, lead: float) -> None:
        """`lead` is how far the row's clock is ahead of the recording's."""
        start, end = row.start - lead, row.end - lead
        times, hertz = self._voiced(start, end)
        row.intensity = self._intensity([(start, end)])
        if len(hertz):
            row.f0 = float(np.median(hertz))
        if len(hertz) > 1:
            semitones, centred = 12 * np.log2(hertz), times - times.mean()
            row.f0_range, row.f0_slope = (
                float(np.ptp(semitones)),
                float(centred @ semitones / (centred @ centred)),
            )
        if vowel := row.vowel:
            middle = (vowel.start + vowel.end) / 2 - lead
            row.f1, row.f2, row.f3 = (_value_at(self._tracks[name], middle) for name in FORMANTS)

    def summarise(self, row: Summary, spans: list[Interval]) -> None:
        """Over minutes, the extremes are errors of the tracker, so the range is that of the middle 90 %."""
        hertz = np.concatenate([np.zeros(0), *(self._voiced(span.start, span.end).values for span in spans)])
        row.pitch_floor, row.pitch_ceiling, row.formant_ceiling = self.settings
        row.intensity = self._intensity([(span.start, span.end) for span in spans])
        if len(hertz):
            low, middle, high = np.percentile(hertz, [5, 50, 95], method="hazen").tolist()
            row.f0, row.f0_range = middle, float(12 * np.log2(high / low))

    def _voiced(self, start: float, end: float) -> Track:
        times, hertz = self._tracks["f0"]
        inside = slice(times.searchsorted(start), times.searchsorted(end, "right"))
        voiced = np.isfinite(hertz[inside])
        return Track(times[inside][voiced], hertz[inside][voiced])

    def _intensity(self, spans: list[tuple[float, float]]) -> float | None:
        """The mean energy of the interpolated curve, in dB."""
        (times, energy), total, seconds = self._energy, 0.0, 0.0
        for start, end in spans if len(times) else ():
            start, end = max(start, times[0] - STEP / 2), min(end, times[-1] + STEP / 2)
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


def _survey(recording: Recording, rate: int, runs: list[Interval]) -> tuple[int, float, np.ndarray]:
    """The length, the peak, and some speech from all along the recording."""
    every = max(1, round(sum(min(run.duration, 5) for run in runs) / _SECONDS_TO_FIT))
    wanted = [(round(run.start * rate), round(min(run.end, run.start + 5) * rate)) for run in runs[::every]]
    length, total, low, high, sample = 0, 0.0, np.inf, -np.inf, [np.zeros(0, np.float32)]
    for block in recording.blocks(rate):
        sample += [block[max(0, a - length) : max(0, b - length)].copy() for a, b in wanted]
        low, high = block.min(initial=low), block.max(initial=high)
        length, total = length + len(block), total + block.sum(dtype=float)
    return length, float(max(high - total / length, total / length - low)), np.concatenate(sample)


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
