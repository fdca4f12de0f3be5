"""Runs, pauses and rates, after de Jong and Wempe (2009): gaps too short to be pauses count as phonation."""

from bisect import bisect_left
from collections.abc import Sequence
from itertools import pairwise
from statistics import fmean, stdev
from typing import Any, NamedTuple

from segmenter.records import Interval

# With less, one misplaced boundary changes a rate by a fifth or more.
FEWEST_SYLLABLES, FEWEST_SECONDS = 3, 0.3
_TURN_SHARE, _LONGEST_BACKCHANNEL = (
    1 / 3,
    1.0,
)  # of a gap, or in seconds: another voice has then taken the turn


class Run(NamedTuple):
    """`pause_after` is None at the end, and where another speaker takes the turn."""

    syllables: list[Interval]
    pause_after: float | None
    uncounted: tuple[Interval, ...] = ()  # words whose syllables are not known

    @property
    def span(self) -> Interval:
        ends = [*self.syllables[:1], *self.syllables[-1:], *self.uncounted]
        return Interval(min(part.start for part in ends), max(part.end for part in ends), "")

    @property
    def counted_seconds(self) -> float:
        return self.span.duration - sum(word.duration for word in self.uncounted)


def ratio(above: float, below: float) -> float | None:
    return above / below if below else None


def npvi(lengths: list[float]) -> float | None:
    return fmean(200 * abs(a - b) / (a + b) for a, b in pairwise(lengths)) if len(lengths) > 1 else None


def varco(lengths: list[float]) -> float | None:
    return 100 * stdev(lengths) / fmean(lengths) if len(lengths) > 1 else None


def find_runs(
    syllables: list[Interval], others: list[Interval], min_pause: float, uncounted: Sequence[Interval] = ()
) -> list[Run]:
    """`others` are the other speakers' syllables, in order. `uncounted` words are speech, and so no pause."""
    runs, first, words = [], 0, set(uncounted)
    syllables = sorted([*syllables, *uncounted], key=lambda part: part.start)

    def run_of(parts: list[Interval], pause: float | None) -> Run:
        return Run([p for p in parts if p not in words], pause, tuple(p for p in parts if p in words))

    for at, (before, after) in enumerate(pairwise(syllables), 1):
        if (gap := after.start - before.end) >= max(min_pause - 1e-9, 1e-6):
            inside = slice(
                *(bisect_left(others, t, key=lambda s: s.start) for t in (before.end, after.start))
            )
            is_turn = sum(min(s.end, after.start) - s.start for s in others[inside]) > min(
                _TURN_SHARE * gap, _LONGEST_BACKCHANNEL
            )
            runs.append(run_of(syllables[first:at], None if is_turn else gap))
            first = at
    if syllables:
        runs.append(run_of(syllables[first:], None))
    return runs


def tempo(runs: list[Run], duration: float) -> dict[str, Any]:
    count, phonation = sum(len(run.syllables) for run in runs), sum((run.span.duration for run in runs), 0.0)
    pauses = [run.pause_after for run in runs if run.pause_after is not None]
    speaking_time = phonation + sum(pauses)
    counted = sum(run.counted_seconds for run in runs)
    rates = {
        "speech_rate": ratio(count, duration),
        "articulation_rate": ratio(count, counted),
        "turn_rate": ratio(count, speaking_time),
        "mean_syllable_duration": ratio(counted, count),
        "pauses_per_minute": ratio(60 * len(pauses), speaking_time),
    }
    return {
        "syllables": count,
        "pauses": len(pauses),
        "phonation_time": phonation,
        "speaking_time": speaking_time,
        "turns": len(runs) - len(pauses),
        "mean_length_of_run": ratio(count, len(runs)),
        "mean_pause": ratio(sum(pauses), len(pauses)),
    } | (rates if is_enough(runs) or not runs else dict.fromkeys(rates))  # silence has a true rate of 0


def is_enough(runs: list[Run]) -> bool:
    """For a rate or a measure of rhythm."""
    count, seconds = sum(len(run.syllables) for run in runs), sum(run.span.duration for run in runs)
    return count >= FEWEST_SYLLABLES and seconds >= FEWEST_SECONDS - 1e-9


def regularity(beats: list[float]) -> tuple[float | None, float | None]:
    """How unevenly these times follow each other: the coefficient of variation, and the nPVI."""
    steps = [later - earlier for earlier, later in pairwise(beats) if later > earlier]
    return varco(steps), npvi(steps)
