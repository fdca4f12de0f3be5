"""What a segmentation is made of."""

import os
import re
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from typing import Any

from segmenter.errors import SegmenterError

Seconds = float
GARBAGE = "<garbage>"
SILENCE_LABELS = frozenset({"", "sil", "sp", "pau", "h#", "SIL", "SP"})
NOISE_LABELS = frozenset({"spn", "nsn", "SPN", "NSN"})
_OUR_TIERS = re.compile(
    r"(?:.* - )?(words|syllables|canonical|phones|confidence|doubts)(?:-\d+)?(?: \(kept[ \d]*\))?", re.I
)


@dataclass(frozen=True, slots=True)
class Interval:
    """A labelled stretch. `confidence`, from 0 to 1, is set on syllables that a model found."""

    start: Seconds
    end: Seconds
    label: str
    confidence: float | None = field(default=None, compare=False)

    @property
    def duration(self) -> Seconds:
        return self.end - self.start


@dataclass(frozen=True, slots=True)
class Tier:
    """Intervals in time order. In a point tier, each starts and ends at its point."""

    name: str
    intervals: tuple[Interval, ...] = field(repr=False)
    start: Seconds
    end: Seconds
    is_point_tier: bool = False


def tier_name(kind: str, speaker: str) -> str:
    return f"{speaker} - {kind}" if speaker else kind


def tier_kind(name: str) -> str | None:
    """Which of our tiers this is, whoever's or whichever channel's: `phones` for `Ann - phones`."""
    match = _OUR_TIERS.fullmatch(name.strip())
    return match[1].lower() if match else None


def is_noise(label: str) -> bool:
    return label in NOISE_LABELS or label[:1] + label[-1:] in ("<>", "[]", "{}")


def is_speech(label: str, silence: frozenset[str] = SILENCE_LABELS) -> bool:
    label = label.strip()
    return bool(label) and label not in silence and not is_noise(label)


def speech_in(tier: Tier, silence: frozenset[str] = SILENCE_LABELS) -> list[Interval]:
    return [interval for interval in tier.intervals if is_speech(interval.label, silence)]


def filled_tier(name: str, intervals: Iterable[Interval], start: Seconds, end: Seconds) -> Tier:
    """A tier with every gap, and every run of empty labels, as one empty interval."""
    filled, reached = [], start
    for interval in intervals:
        if interval.label:
            if interval.start > reached:
                filled.append(Interval(reached, interval.start, ""))
            filled.append(interval)
            reached = interval.end
    if reached < end:
        filled.append(Interval(reached, end, ""))
    return Tier(name, tuple(filled), start, end)


def group_within(inner: list[Interval], outer: Iterable[Interval]) -> list[list[Interval]]:
    """For each outer interval, the inner ones whose middles lie in it. Both are in time order."""
    groups, position = [], 0
    for span in outer:
        while position < len(inner) and inner[position].start + inner[position].end < 2 * span.start:
            position += 1
        first = position
        while position < len(inner) and inner[position].start + inner[position].end < 2 * span.end:
            position += 1
        groups.append(inner[first:position])
    return groups


@dataclass(frozen=True)
class Segmentation:
    """Tiers over one recording: what a TextGrid holds.

    `words`, `syllables`, `canonical` and `phones` list a tier's speech, without silence or garbage;
    with several speakers, that of them all.
    """

    tiers: tuple[Tier, ...]
    start: Seconds
    end: Seconds
    source: str = field(default="", compare=False)
    """The file that it was read or made from, if any."""
    warnings: tuple[str, ...] = field(default=(), compare=False)
    guessed_words: tuple[str, ...] = field(default=(), compare=False, repr=False)
    """Words of the transcript that no dictionary had."""

    def tier(self, name: str) -> Tier:
        """The one interval tier of this name; failing that, of this name in another case."""
        found = self._named(name)
        if len(found) == 1 and not found[0].is_point_tier:
            return found[0]
        problem = f"{len(found)} tiers are named" if len(found) > 1 else "no interval tier is named"
        names = ", ".join(repr(tier.name) for tier in self.tiers) or "none"
        raise SegmenterError(f"{self.source or 'segmentation'}: {problem} {name!r}; tiers: {names}")

    def has_tier(self, name: str) -> bool:
        return bool(self._named(name))

    def _named(self, name: str) -> list[Tier]:
        return [tier for tier in self.tiers if tier.name == name] or [
            tier for tier in self.tiers if tier.name.strip().casefold() == name.casefold()
        ]

    def _speech(self, kind: str, silence: frozenset[str] = SILENCE_LABELS) -> list[Interval]:
        speakers = [tier for tier in self.tiers if tier.name.endswith(f" - {kind}")]
        if self.has_tier(kind) or not speakers:
            return speech_in(self.tier(kind), silence)
        return sorted((i for tier in speakers for i in speech_in(tier, silence)), key=lambda i: i.start)

    @property
    def words(self) -> list[Interval]:
        return self._speech("words", frozenset())

    @property
    def syllables(self) -> list[Interval]:
        return self._speech("syllables")

    @property
    def canonical(self) -> list[Interval]:
        return self._speech("canonical")

    @property
    def phones(self) -> list[Interval]:
        return self._speech("phones")

    def save(self, path: str | os.PathLike[str], *, overwrite: bool = False) -> None:
        """Write a Praat TextGrid, or for `.eaf` an ELAN file. Only `overwrite` replaces an existing one."""
        from segmenter.io.labels import write_labels

        write_labels(self, path, overwrite)

    def to_textgrid(self) -> Any:
        """A `textgrid.TextGrid`, for programs that use that package."""
        from segmenter.io.textgrid_objects import to_textgrid

        return to_textgrid(self)

    def _repr_png_(self) -> bytes | None:
        from segmenter.display.plotting import notebook_picture

        return notebook_picture(self)


def with_tier_above(segmentation: Segmentation, tier: Tier, below: Tier) -> Segmentation:
    at = next(i for i, other in enumerate(segmentation.tiers) if other is below)
    return replace(segmentation, tiers=(*segmentation.tiers[:at], tier, *segmentation.tiers[at:]))


def without_tier(segmentation: Segmentation, name: str | None) -> Segmentation:
    unwanted = segmentation._named(name) if name else []
    return replace(segmentation, tiers=tuple(tier for tier in segmentation.tiers if tier not in unwanted))
