"""Runs, pauses and rates, after de Jong and Wempe (2009): gaps too short to be pauses count as phonation."""

from bisect import bisect_left
from itertools import pairwise
from statistics import fmean, stdev
from typing import Any, NamedTuple

from segmenter.records import Interval


class Run(NamedTuple):
    """`pause_after` is None at the end, and where another speaker takes the turn."""

    syllables: list[Interval]
    pause_after: float | None

    @property
    def span(self) -> Interval:
        return Interval(self.syllables[0].start, self.syllables[-1].end, "")


def ratio(above: float, below: float) -> float | None:
    return above / below if below else None


def npvi(lengths: list[float]) -> float | None:
    return fmean(200 * abs(a - b) / (a + b) for a, b in pairwise(lengths)) if len(lengths) > 1 else None


def varco(lengths: list[float]) -> float | None:
    return 100 * stdev(lengths) / fmean(lengths) if len(lengths) > 1 else None


def find_runs(syllables: list[Interval], others: list[Interval], min_pause: float) -> list[Run]:
    """`others` are the other speakers' syllables, in order. A gap that they fill by a third is a turn."""
    runs, first = [], 0
    for at, (before, after) in enumerate(pairwise(syllables), 1):
        if (gap := after.start - before.end) >= max(min_pause - 1e-9, 1e-6):
            inside = slice(
                *(bisect_left(others, t, key=lambda s: s.start) for t in (before.end, after.start))
            )
            is_turn = sum(min(s.end, after.start) - s.start for s in others[inside]) > gap / 3
            runs.append(Run(syllables[first:at], None if is_turn else gap))
            first = at
    if syllables:
        runs.append(Run(syllables[first:], None))
    return runs


def tempo(runs: list[Run], duration: float) -> dict[str, Any]:
    count, phonation = sum(len(run.syllables) for run in runs), sum((run.span.duration for run in runs), 0.0)
    pauses = [run.pause_after for run in runs if run.pause_after is not None]
    return {
        "syllables": count,
        "pauses": len(pauses),
        "phonation_time": phonation,
        "speech_rate": ratio(count, duration),
        "articulation_rate": ratio(count, phonation),
        "mean_syllable_duration": ratio(phonation, count),
        "mean_length_of_run": ratio(count, len(runs)),
        "mean_pause": ratio(sum(pauses), len(pauses)),
        "pauses_per_minute": ratio(60 * len(pauses), phonation + sum(pauses)),
    }


def regularity(beats: list[float]) -> tuple[float | None, float | None]:
    """How unevenly these times follow each other: the coefficient of variation, and the nPVI."""
    steps = [later - earlier for earlier, later in pairwise(beats) if later > earlier]
    return varco(steps), npvi(steps)
