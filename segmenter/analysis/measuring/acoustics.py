"""One voice's pitch, intensity and formants over any interval, as Praat's queries would give them."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from segmenter import progress
from segmenter.analysis.measuring import blocks, praat_tracks
from segmenter.analysis.measuring.formants import CEILINGS, MIDDLE, SHARES, choose_ceilings
from segmenter.analysis.measuring.praat_tracks import STEP, Block, Settings, Track
from segmenter.analysis.measuring.records import Point, Summary, Unit
from segmenter.analysis.measuring.spans import without
from segmenter.analysis.measuring.survey import Survey
from segmenter.records import Interval
from segmenter.text.phones.alphabets import unstressed

_LONG_FILE = 120.0  # seconds from which workers pay for their start
_MOST_WORKERS = 16  # each holds a block
_NOTHING = Track(np.zeros(0), np.zeros(0))


class Asked(NamedTuple):
    settings: dict[str, float]  # those that the user chose
    points: int
    jobs: int


class Acoustics:
    """All times are the labels'.

    `rows` are the voice's units, and `shared` is where another voice talks too.
    """

    def __init__(
        self,
        survey: Survey,
        settings: Settings,
        rows: dict[str, list[Unit]],
        shared: list[Interval],
        asked: Asked,
    ) -> None:
        self._survey, self._shared, lead = survey, shared, survey.lead
        self._jobs = min(asked.jobs, _MOST_WORKERS) if survey.length / survey.rate > _LONG_FILE else 1
        measured = [row for row in (*rows["syllables"], *rows["phones"]) if row.vowel and self._is_alone(row)]
        vowels = {
            (row.vowel.start, row.vowel.end): unstressed(row.vowel.label) for row in measured if row.vowel
        }
        spans = np.array(list(vowels)).reshape(-1, 2)
        speech = np.array([(row.start, row.end) for row in rows["syllables"]]).reshape(-1, 2) - lead
        is_fixed = "formant_ceiling" in asked.settings
        ceilings = (settings.formant_ceiling,) if is_fixed else CEILINGS
        extend = ("pitch_floor" not in asked.settings, "pitch_ceiling" not in asked.settings)
        wanted = blocks.Wanted(settings, extend, ceilings, speech, spans - lead)
        work = ((block, wanted, survey.faults) for block in self._blocks_with(speech))
        found = list(filter(None, self._run(blocks.analyse, work)))
        self._pitch = _joined((block.pitch for block in found), lead)
        times, decibels = _joined((block.intensity for block in found), lead)
        self._energy = Track(times, 10 ** (decibels / 10))
        candidates = np.full((len(spans), len(ceilings), len(SHARES), 3), np.nan, np.float32)
        for block in found:
            candidates[block.vowels] = block.candidates
        guess = ceilings.index(settings.formant_ceiling)
        usual, chosen = choose_ceilings(candidates, list(vowels.values()), np.diff(spans)[:, 0], guess)
        self.settings = settings._replace(formant_ceiling=ceilings[usual])
        self._vowels = {
            span: (ceilings[ceiling], _or_none(tracks[ceiling, MIDDLE]))
            for span, ceiling, tracks in zip(vowels, chosen, candidates, strict=True)
        }

    def _blocks_with(self, spans: np.ndarray) -> Iterator[Block]:
        survey = self._survey
        for block in praat_tracks.in_blocks(survey.recording.blocks(survey.rate), survey.rate, survey.length):
            if ((spans[:, 1] > block.kept[0] - 1) & (spans[:, 0] < block.kept[1] + 1)).any():
                progress.reached("Measuring pitch and vowels", block.start)
                yield block

    def _run(self, function: Callable[..., Any], work: Iterable[tuple]) -> Iterator[Any]:
        return praat_tracks.in_order(function, work, self._jobs)

    def _is_alone(self, row: Unit) -> bool:
        return without([row.span], self._shared) == [row.span]

    def add_points(self, rows: Sequence[Unit], count: int) -> None:
        """In a second pass, since each row's ceiling must be known."""
        rows = [row for row in rows if row.has_points and self._is_alone(row)]
        times = np.array([row.start + row.duration * (n + 0.5) / count for row in rows for n in range(count)])
        ceilings = np.repeat([row.formant_ceiling or self.settings.formant_ceiling for row in rows], count)
        heard, formants, places = (
            times - self._survey.lead,
            np.full((len(times), 3), np.nan),
            list[np.ndarray](),
        )

        def work() -> Iterator[tuple]:
            for block in self._blocks_with(np.column_stack([heard, heard])):
                places.append(here := np.flatnonzero((heard >= block.kept[0]) & (heard < block.kept[1])))
                yield block, heard[here], ceilings[here], self._survey.faults

        for number, values in enumerate(self._run(blocks.formants_at, work())):
            formants[places[number]] = values
        points = [
            Point(time, _value_at(self._pitch, time), *_or_none(values))
            for time, values in zip(times.tolist(), formants, strict=True)
        ]
        for number, row in enumerate(rows):
            row.points = points[number * count : (number + 1) * count]

    def describe(self, row: Unit) -> None:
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
            row.formant_ceiling, (row.f1, row.f2, row.f3) = self._vowels[vowel.start, vowel.end]

    def summarise(self, row: Summary) -> None:
        """Over minutes, the extremes are errors of the tracker, so the range is that of the middle 90 %."""
        alone = without(row.spans, self._shared)
        row.pitch_floor, row.pitch_ceiling, row.formant_ceiling = self.settings
        row.intensity = self._intensity(alone)
        if len(hertz := self.voiced(alone).values):
            low, middle, high = np.percentile(hertz, [5, 50, 95], method="hazen").tolist()
            row.f0, row.f0_range = middle, float(12 * np.log2(high / low))

    def voiced(self, spans: list[Interval]) -> Track:
        times, hertz = self._pitch
        frames = [np.arange(times.searchsorted(s.start), times.searchsorted(s.end, "right")) for s in spans]
        inside = np.concatenate([np.zeros(0, int), *frames])
        inside = inside[np.isfinite(hertz[inside])]
        return Track(times[inside], hertz[inside])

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


def _joined(tracks: Iterable[Track], lead: float) -> Track:
    times, values = map(np.concatenate, zip(_NOTHING, *tracks, strict=True))
    return Track(times + lead, values)


def _or_none(values: np.ndarray) -> list[float | None]:
    return [None if np.isnan(value) else value for value in values.tolist()]


def _value_at(track: Track, time: float) -> float | None:
    """Between the two nearest frames; that of the nearest, if the other has none."""
    after = int(track.times.searchsorted(time))
    times, values = (array[max(0, after - 1) : after + 1] for array in track)
    if not len(times):
        return None
    nearest = np.abs(times - time).argmin()
    value = np.interp(time, times, values) if np.isfinite(values).all() else values[nearest]
    return float(value) if np.isfinite(value) and abs(times[nearest] - time) <= STEP / 2 + 1e-9 else None
