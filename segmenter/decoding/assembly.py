"""Putting tiers together as users get them: in order, for each channel, in the alphabet asked for."""

import os
from collections.abc import Callable
from dataclasses import replace
from typing import Literal

from segmenter.decoding.path_reading import with_garbage
from segmenter.errors import SegmenterError
from segmenter.io.audio import Audio, Recording
from segmenter.records import Interval, Segmentation, Tier, filled_tier
from segmenter.text.phones.alphabets import label_in_ipa

Channel = int | Literal["each"] | None
_PHONE_TIERS = ("syllables", "canonical", "phones")


def assemble(
    recording: Recording, speech: dict[str, list[Interval]], *, ipa: bool, confidence_tier: bool
) -> Segmentation:
    """`speech` has the tiers from the top down; garbage is copied up from `phones`."""
    tiers = []
    for name, intervals in speech.items():
        if name in ("syllables", "canonical"):
            intervals = with_garbage(intervals, speech["phones"])
        if ipa and name in _PHONE_TIERS:
            intervals = [Interval(i.start, i.end, label_in_ipa(i.label), i.confidence) for i in intervals]
        tiers.append(filled_tier(name, intervals, 0.0, recording.duration))
    if confidence_tier:
        shown = [Interval(s.start, s.end, f"{s.confidence:.2f}") for s in speech["syllables"]]
        tiers.append(filled_tier("confidence", shown, 0.0, recording.duration))
    return Segmentation(tuple(tiers), 0.0, recording.duration)


def by_channel(
    audio: Audio, sample_rate: float | None, channel: Channel, run: Callable[[Recording], Segmentation]
) -> Segmentation:
    source = str(audio) if isinstance(audio, str | os.PathLike) else ""
    if channel != "each":
        if isinstance(channel, str):
            raise SegmenterError(f"channel must be a number from 1 or 'each', not {channel!r}")
        return replace(run(Recording(audio, sample_rate, channel)), source=source)
    numbers = range(1, Recording(audio, sample_rate).channels + 1)
    results = {number: run(Recording(audio, sample_rate, number)) for number in numbers}
    tiers: list[Tier] = [
        replace(tier, name=f"{tier.name}-{number}") for number, r in results.items() for tier in r.tiers
    ]
    warnings = [f"channel {number}: {text}" for number, r in results.items() for text in r.warnings]
    return replace(results[1], tiers=tuple(tiers), source=source, warnings=tuple(warnings))
