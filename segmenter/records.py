"""What a segmentation is made of."""

import os
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from itertools import pairwise
from typing import Any

from segmenter.doubts import Doubt, doubts_in, label_of, ranked
from segmenter.errors import SegmenterError
from segmenter.tier_names import DOUBTS, SPEECH_KINDS, TierName, Voice, tier_name

Seconds = float
GARBAGE = "<garbage>"
SILENCE_LABELS = frozenset({"", "sil", "sp", "pau", "h#", "SIL", "SP"})
NOISE_LABELS = frozenset({"spn", "nsn", "SPN", "NSN"})
PAUSES_AMONG_WORDS = SILENCE_LABELS - {"h#"}
_SHORTEST_DOUBT = 0.02  # seconds; Praat cannot show an interval of no length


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
    _origin: Any = field(default=None, compare=False, repr=False)  # its place in its ELAN file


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
    _is_recognised: bool = field(default=False, compare=False, repr=False)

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
        by_voice = tiers_of_kind(self, kind)
        if self.has_tier(kind) or not by_voice:
            return speech_in(self.tier(kind), silence)
        speech = [interval for tier in by_voice.values() for interval in speech_in(tier, silence)]
        return sorted(speech, key=lambda interval: interval.start)

    @property
    def speakers(self) -> list[str]:
        """The names of the voices that have words, syllables or phones, in the order of their tiers.

        A channel's voice is called "channel 1" and so on. A lone speaker has the empty name "".
        """
        return [voice.name for voice in voices_of(self)]

    def by_speaker(self) -> dict[str, "Segmentation"]:
        """For each name in `speakers`, a `Segmentation` of that voice alone.

        Its tiers have the plain names `words`, `syllables`, `phones` and so on, and it has the doubts that
        concern this voice.

        Examples
        --------
        >>> result = segmenter.align("interview.wav")
        >>> {name: len(voice.syllables) for name, voice in result.by_speaker().items()}
        {'Ann': 412, 'Bob': 1630}
        """
        return {voice.name: _voice_alone(self, voice) for voice in voices_of(self)}

    @property
    def doubts(self) -> list[Doubt]:
        """The stretches that should be checked by ear, in order of time. `Doubt.rank` tells the worst."""
        doubts = []
        for voice, tier in tiers_of_kind(self, DOUBTS).items():
            for doubt in doubts_in((i.start, i.end, i.label) for i in tier.intervals):
                doubts.append(replace(doubt, speaker=doubt.speaker or voice.name))
        return ranked(sorted(doubts, key=lambda doubt: doubt.start))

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


def tiers_of_kind(grid: Segmentation, kind: str) -> dict[Voice, Tier]:
    """Each voice's interval tier of this kind. A tier with our own name comes before another tool's."""
    named = [(TierName.parse(tier.name), tier) for tier in grid.tiers if not tier.is_point_tier]
    current = [(name, tier) for name, tier in named if not name.copy]
    exact = [(name, tier) for name, tier in current if name.spelling.casefold() == kind.casefold()]
    found: dict[Voice, Tier] = {}
    for name, tier in exact + [(name, tier) for name, tier in current if name.kind == kind]:
        found.setdefault(name.voice, tier)
    return found


def voices_of(grid: Segmentation) -> list[Voice]:
    names = [TierName.parse(tier.name) for tier in grid.tiers if not tier.is_point_tier]
    speech = [name for name in names if name.kind in ("words", "syllables", "phones") and not name.copy]
    return list(dict.fromkeys(name.voice for name in speech)) or [Voice()]


def _voice_alone(grid: Segmentation, voice: Voice) -> Segmentation:
    tiers = []
    for tier in grid.tiers:
        name = TierName.parse(tier.name)
        if name.voice != voice or name.kind == DOUBTS or name.copy:
            continue
        is_speech_tier = name.kind in SPEECH_KINDS and tiers_of_kind(grid, name.kind).get(voice) is tier
        tiers.append(replace(tier, name=name.kind if is_speech_tier else name.spelling))
    doubts = [replace(doubt, speaker="") for doubt in grid.doubts if doubt.speaker in ("", voice.name)]
    return with_doubts(replace(grid, tiers=tuple(tiers)), doubts)


def with_doubts(grid: Segmentation, doubts: Iterable[Doubt], always: bool = False) -> Segmentation:
    """With these doubts added to those that it has. With `always`, it gets the tier even if that is empty."""
    doubts = list(doubts)
    return with_only_doubts(grid, [*grid.doubts, *doubts], always) if doubts or always else grid


def with_only_doubts(grid: Segmentation, doubts: Iterable[Doubt], always: bool = False) -> Segmentation:
    """All speakers share one tier of doubts, but each channel has its own. A new tier comes last."""
    old = tiers_of_kind(grid, DOUBTS)
    channels = {voice.name: voice for voice in voices_of(grid) if voice.channel}
    by_tier: dict[Voice, list[Doubt]] = {voice: [] for voice in old}
    if always and not old:
        by_tier = {voice: [] for voice in list(channels.values()) or [Voice()]}
    for doubt in doubts:
        if doubt.speaker in channels:
            by_tier.setdefault(channels[doubt.speaker], []).append(replace(doubt, speaker=""))
        else:
            by_tier.setdefault(Voice(), []).append(doubt)
    tiers = list(grid.tiers)
    for voice, listed in by_tier.items():
        name = old[voice].name if voice in old else tier_name(DOUBTS, voice)
        tier = filled_tier(name, _doubted_intervals(listed, grid), grid.start, grid.end)
        if voice in old:
            tiers = [tier if other is old[voice] else other for other in tiers]
        else:
            tiers.append(tier)
    return replace(grid, tiers=tuple(tiers))


def _doubted_intervals(doubts: list[Doubt], grid: Segmentation) -> list[Interval]:
    """Where doubts overlap, the interval lists them all."""
    waiting = []
    for doubt in doubts:
        start = max(grid.start, min(doubt.start, grid.end - _SHORTEST_DOUBT))
        end = doubt.end if doubt.end > start else round(start + _SHORTEST_DOUBT, 9)
        waiting.append(replace(doubt, start=start, end=min(grid.end, end), rank=0))
    edges = sorted({time for doubt in waiting for time in (doubt.start, doubt.end)})
    waiting.sort(key=lambda doubt: -doubt.start)
    intervals, holding = [], list[Doubt]()
    for start, end in pairwise(edges):
        while waiting and waiting[-1].start <= start:
            holding.append(waiting.pop())
        if holding := [doubt for doubt in holding if doubt.end > start]:
            intervals.append(Interval(start, end, label_of(holding)))
    return intervals


def without_tier(segmentation: Segmentation, name: str | None) -> Segmentation:
    unwanted = segmentation._named(name) if name else []
    return replace(segmentation, tiers=tuple(tier for tier in segmentation.tiers if tier not in unwanted))
