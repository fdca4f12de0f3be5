"""`measure`: tempo, rhythm and the parts of each syllable."""

import math
import os
from dataclasses import dataclass
from itertools import groupby, pairwise
from pathlib import Path
from statistics import fmean, stdev
from typing import TYPE_CHECKING, Any

from segmenter.errors import SegmenterError
from segmenter.io.audio import Audio
from segmenter.io.files import PathLike
from segmenter.io.labels import LABEL_SUFFIXES, read_labels
from segmenter.records import Interval, Segmentation, group_within, speech_in
from segmenter.text.phones.alphabets import MANNERS, label_in_ipa, manners_of
from segmenter.text.phones.runs import clean_label, stretches, with_phone_labels

if TYPE_CHECKING:
    from segmenter.decoding.model import Model

SUMMARY_COLUMNS = (
    "file", "duration", "syllables", "pauses", "phonation_time", "speech_rate", "articulation_rate",
    "mean_syllable_duration", "percent_v", "delta_c", "varco_v", "npvi_v",
)  # fmt: skip
SYLLABLE_COLUMNS = (
    "file", "syllable", "start", "end", "duration", "nucleus_time", "label", "onset", "nucleus", "coda",
    "structure", "confidence", "word",
)  # fmt: skip


@dataclass(frozen=True)
class Measurements:
    """One row for the recording, and one for each syllable. Times are seconds; None is undefined."""

    summary: dict[str, Any]
    syllables: list[dict[str, Any]]


def measure(
    source: Segmentation | Audio,
    *,
    sample_rate: float | None = None,
    model: "Model | PathLike" = "en",
    channel: int | None = None,
    syllable_tier: str = "syllables",
    phone_tier: str = "phones",
    min_pause: float = 0.3,
    ipa: bool = False,
) -> Measurements:
    """Measure a `Segmentation`, a TextGrid, or a recording, which `model` then segments first.

    A pause is a gap between syllables of `min_pause` seconds or more.
    """
    if not 0 <= min_pause < math.inf:
        raise SegmenterError("min_pause must be seconds, zero or more")
    if isinstance(source, Segmentation):
        grid = source
    elif isinstance(source, str | os.PathLike) and Path(source).suffix.lower() in LABEL_SUFFIXES:
        grid = read_labels(source)
    else:
        from segmenter.decoding.segmenting import segment

        tagger = "auto" if syllable_tier.casefold() == "canonical" else None
        grid = segment(source, sample_rate=sample_rate, model=model, channel=channel, syllabifier=tagger)
    phones = speech_in(grid.tier(phone_tier)) if grid.has_tier(phone_tier) or phone_tier != "phones" else []
    syllables = speech_in(grid.tier(syllable_tier))
    timed = group_within(phones, syllables)
    found = with_phone_labels(syllables, timed if grid.has_tier(phone_tier) else None)
    manners = manners_of({p for _, own in found for p in own} | {clean_label(p.label) for p in phones})
    summary = {"file": grid.source} | _tempo(syllables, grid.end - grid.start, min_pause)
    rows = _syllable_rows(grid, found, timed, manners, ipa)
    return Measurements(_rounded(summary | _rhythm(phones, manners)), list(map(_rounded, rows)))


def _rounded(row: dict[str, Any]) -> dict[str, Any]:
    return {name: round(value, 4) if isinstance(value, float) else value for name, value in row.items()}


def _ratio(above: float, below: float) -> float | None:
    return above / below if below else None


def _tempo(syllables: list[Interval], duration: float, min_pause: float) -> dict[str, Any]:
    """After de Jong and Wempe (2009): gaps too short to be pauses count as phonation."""
    gaps = [b.start - a.end for a, b in pairwise(syllables)]
    pauses = [gap for gap in gaps if gap >= max(min_pause - 1e-9, 1e-6)]
    phonation = syllables[-1].end - syllables[0].start - sum(pauses) if syllables else 0.0
    return {
        "duration": duration,
        "syllables": len(syllables),
        "pauses": len(pauses),
        "phonation_time": phonation,
        "speech_rate": _ratio(len(syllables), duration),
        "articulation_rate": _ratio(len(syllables), phonation),
        "mean_syllable_duration": _ratio(phonation, len(syllables)),
    }


def _rhythm(phones: list[Interval], manners: dict[str, str]) -> dict[str, float | None]:
    """On vocalic and consonantal intervals: runs of adjacent vowels, or of adjacent consonants."""
    vocalic: list[float] = []
    consonantal: list[float] = []
    for run in stretches([phone for phone in phones if phone.duration > 0]):
        for is_vowel, same in groupby(run, lambda phone: manners.get(clean_label(phone.label)) == "vowel"):
            (vocalic if is_vowel else consonantal).append(sum(phone.duration for phone in same))
    several = len(vocalic) > 1
    return {
        "percent_v": 100 * sum(vocalic) / sum(vocalic + consonantal) if vocalic else None,
        "delta_c": stdev(consonantal) if vocalic and len(consonantal) > 1 else None,
        "varco_v": 100 * stdev(vocalic) / fmean(vocalic) if several else None,
        "npvi_v": fmean(200 * abs(a - b) / (a + b) for a, b in pairwise(vocalic)) if several else None,
    }


def _nucleus(phones: list[str], manners: dict[str, str]) -> slice | None:
    """The vowels; without one, the most sonorous consonant. None if the labels are not phones."""
    order = list(MANNERS)
    ranks = {at: order.index(manners[phone]) for at, phone in enumerate(phones) if phone in manners}
    if not ranks:
        return None
    peaks = [at for at, rank in ranks.items() if rank == min(ranks.values())]
    return slice(peaks[0] if ranks[peaks[0]] == 0 else peaks[-1], peaks[-1] + 1)


def _label_at(grid: Segmentation, tier: str, syllables: list[Interval]) -> list[str]:
    labels = dict.fromkeys(syllables, "")
    if grid.has_tier(tier):
        spans = grid.tier(tier).intervals
        for span, inside in zip(spans, group_within(syllables, spans), strict=True):
            labels |= dict.fromkeys(inside, span.label.strip())
    return [labels[syllable] for syllable in syllables]


def _syllable_rows(
    grid: Segmentation,
    found: list[tuple[Interval, list[str]]],
    timed: list[list[Interval]],
    manners: dict[str, str],
    ipa: bool,
) -> list[dict[str, Any]]:
    syllables = [syllable for syllable, _ in found]
    words, noted = _label_at(grid, "words", syllables), _label_at(grid, "confidence", syllables)
    shown = label_in_ipa if ipa else str
    rows = []
    for index, (syllable, phones) in enumerate(found):
        row: dict[str, Any] = dict.fromkeys(SYLLABLE_COLUMNS)
        row |= {"file": grid.source, "syllable": index + 1, "start": syllable.start, "end": syllable.end}
        row |= {"duration": syllable.duration, "label": shown(syllable.label), "word": words[index]}
        is_number = noted[index].replace(".", "", 1).isdecimal()
        row["confidence"] = float(noted[index]) if is_number else syllable.confidence
        if peak := _nucleus(phones, manners):
            parts = {"onset": phones[: peak.start], "nucleus": phones[peak], "coda": phones[peak.stop :]}
            row |= {name: shown(" ".join(part)) for name, part in parts.items()}
            row["structure"] = "".join(
                "V" if manners.get(phone) == "vowel" or at == peak.start else "C"
                for at, phone in enumerate(phones)
            )
            if own := timed[index][peak]:
                row["nucleus_time"] = (own[0].start + own[-1].end) / 2
        rows.append(row)
    return rows
