"""Putting tiers together as users get them: in order, for each channel, in the alphabet asked for."""

import os
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Literal

from segmenter.decoding.path_reading import with_garbage
from segmenter.errors import SegmenterError
from segmenter.io.audio.recording import Audio, Recording
from segmenter.io.files import beside
from segmenter.io.textgrid_reader import read_textgrid
from segmenter.records import Interval, Segmentation, Tier, filled_tier, tier_name
from segmenter.text.phones.ipa_labels import ipa_writer

Channel = int | Literal["each"] | None
_PHONE_TIERS = ("syllables", "canonical", "phones")


def assemble(
    speech: dict[str, list[Interval]], duration: float, *, ipa: bool, confidence_tier: bool, speaker: str = ""
) -> list[Tier]:
    """`speech` has the tiers from the top down; garbage is copied up from `phones`."""
    tiers, in_ipa = [], ipa_writer(speech["phones"]) if ipa else None
    for name, intervals in speech.items():
        if name in ("syllables", "canonical"):
            intervals = with_garbage(intervals, speech["phones"])
        if in_ipa and name in _PHONE_TIERS:
            intervals = in_ipa(intervals)
        tiers.append(filled_tier(tier_name(name, speaker), intervals, 0.0, duration))
    if confidence_tier:
        shown = [Interval(s.start, s.end, f"{s.confidence:.2f}") for s in speech["syllables"]]
        tiers.append(filled_tier(tier_name("confidence", speaker), shown, 0.0, duration))
    return tiers


def by_channel(
    audio: Audio, sample_rate: float | None, channel: Channel, run: Callable[[Recording], Segmentation]
) -> Segmentation:
    source = str(audio) if isinstance(audio, str | os.PathLike) else ""
    if channel != "each":
        if isinstance(channel, str):
            raise SegmenterError(f"channel must be a number from 1 or 'each', not {channel!r}")
        result = run(whole := Recording(audio, sample_rate, channel))
        return replace(result, source=source, warnings=(*whole.notes, *result.warnings))
    whole = Recording(audio, sample_rate)
    results = {number: run(recording) for number, recording in enumerate(whole.each_channel(), 1)}
    tiers: list[Tier] = [
        replace(tier, name=f"{tier.name}-{number}") for number, r in results.items() for tier in r.tiers
    ]
    warnings = [f"channel {number}: {text}" for number, r in results.items() for text in r.warnings]
    guessed = tuple(dict.fromkeys(word for r in results.values() for word in r.guessed_words))
    return replace(
        results[1],
        tiers=tuple(tiers),
        source=source,
        warnings=(*whole.notes, *warnings),
        guessed_words=guessed,
    )


def grid_beside(audio: Audio) -> Segmentation | None:
    path = beside(Path(audio), ".TextGrid") if isinstance(audio, str | os.PathLike) else None
    return read_textgrid(path) if path else None
