"""How many syllables are wrong, from a random sample that somebody has listened to."""

import random
from dataclasses import dataclass
from typing import NamedTuple

from segmenter import __version__
from segmenter.errors import SegmenterError
from segmenter.io.ledger import digest
from segmenter.records import Segmentation, speech_in, tiers_of_kind

Syllable = tuple[float, float, str, str]  # start, end, label and speaker


@dataclass
class Sample:
    """In the order drawn, so that any first part of it is a random sample too."""

    syllables: list[Syllable]
    verdicts: list[str]  # "right", "wrong", or empty
    population: int
    drawn_from: str  # a digest of all the syllables


class Estimate(NamedTuple):
    judged: int
    wrong: int
    rate: float  # per cent, like the bounds of its 95 % confidence interval
    low: float
    high: float


def _syllables(grid: Segmentation) -> list[Syllable]:
    tiers = tiers_of_kind(grid, "syllables")
    return [(s.start, s.end, s.label, voice.name) for voice, tier in tiers.items() for s in speech_in(tier)]


def _digest(syllables: list[Syllable]) -> str:
    return digest(f"{start:.3f} {end:.3f} {label}".encode() for start, end, label, _ in syllables)


def draw(grid: Segmentation, size: int) -> Sample:
    if not (syllables := _syllables(grid)):
        raise SegmenterError("these labels have no syllables to draw from")
    chosen = random.sample(syllables, min(size, len(syllables)))
    return Sample(chosen, [""] * len(chosen), len(syllables), _digest(syllables))


def estimate(sample: Sample) -> Estimate | None:
    """By Wilson's interval, which holds for small samples and for rates near zero."""
    from scipy.stats import binomtest  # slow to import

    judged, wrong = sum(map(bool, sample.verdicts)), sample.verdicts.count("wrong")
    if not judged:
        return None
    low, high = binomtest(wrong, judged).proportion_ci(method="wilson")
    return Estimate(judged, wrong, 100 * wrong / judged, 100 * float(low), 100 * float(high))


def sentence(sample: Sample, grid: Segmentation) -> str:
    """For a methods section."""
    if not (found := estimate(sample)):
        return ""
    has_changed = _digest(_syllables(grid)) != sample.drawn_from
    return (
        f"Syllables were segmented with segmenter {__version__}. In a random sample of {found.judged} of the "
        f"{sample.population:,} syllables, checked by ear and eye, {found.wrong} "
        f"{'was' if found.wrong == 1 else 'were'} judged wrong: an error rate of {found.rate:.1f} % "
        f"(95 % Wilson confidence interval, {found.low:.1f} to {found.high:.1f} %)."
        + (" The labels were changed after the sample was drawn." if has_changed else "")
    )
