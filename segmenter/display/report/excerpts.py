"""A few seconds of a recording with their labels, small enough for a page to hold many."""

import base64
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np

from segmenter.display.report.shown import shown_doubt
from segmenter.doubts import Doubt, seconds_at_stake
from segmenter.editing.tiers import labelled, tiers_of
from segmenter.errors import SegmenterError
from segmenter.io.audio.recording import Recording
from segmenter.records import GARBAGE, Interval, Segmentation, Tier, tiers_of_kind, voices_of

EXCERPT_SECONDS = 4.0
_RATE = 16_000  # Hz
_MOST_SOUND = 900.0  # seconds of a page's doubts; a second takes 21 kB
AROUND_A_DOUBT, _AROUND_ITS_WORDS = 0.7, 2.0  # seconds of sound, and of words
_MOST_WORDS, _LONGEST_LABEL = 20, 200

Span = tuple[float, float]
Marks = dict[Interval, str]
Excerpt = dict[str, Any]


def around(time: float, last: float) -> Span:
    start = max(0.0, min(time - EXCERPT_SECONDS / 2, last - EXCERPT_SECONDS))
    return start, min(last, start + EXCERPT_SECONDS)


def excerpts(
    audio: Path | None,
    channel: int | None,
    tiers: Sequence[tuple[Tier, Marks]],
    spans: list[Span],
    lead: float = 0,
) -> list[Excerpt]:
    """The recording is read once. `lead` is how far the labels' clock is ahead of its own."""
    found: list[Excerpt] = [
        {"start": start, "end": end, "tiers": [_part_of(tier, marks, start, end) for tier, marks in tiers]}
        for start, end in spans
    ]
    if audio is None:
        return [
            excerpt | {"note": "No recording was found; --audio says where they are."} for excerpt in found
        ]
    try:
        heard = [(start - lead, end - lead) for start, end in spans]
        sounds = Recording(audio, channel=channel).read_spans(_RATE, heard) if spans else []
    except SegmenterError as error:
        return [excerpt | {"note": str(error)} for excerpt in found]
    return [
        excerpt | ({"sound": _encoded(samples), "rate": _RATE} if len(samples) else {})
        for excerpt, samples in zip(found, sounds, strict=True)
    ]


def speech_tiers(grid: Segmentation, speaker: str | None = None) -> list[tuple[Tier, Marks]]:
    by_voice = [tiers_of(grid, voice) for voice in voices_of(grid) if speaker in (None, voice.name)]
    return [(tiers[kind], {}) for tiers in by_voice for kind in ("words", "syllables") if kind in tiers]


def _part_of(tier: Tier, marks: Marks, start: float, end: float) -> dict[str, Any]:
    items = [[i.start, i.end, i.label[:_LONGEST_LABEL], marks.get(i, "")] for i in labelled(tier, start, end)]
    return {"name": tier.name, "kind": "", "speaker": "", "items": items}


def _encoded(samples: np.ndarray) -> str:
    """µ-law bytes: half the size of a WAV, and no browser lacks a codec for them."""
    centred = samples - samples.mean()
    scaled = centred / max(float(np.abs(centred).max()), 1e-4)
    codes = np.sign(scaled) * np.log1p(255 * np.abs(scaled)) / np.log(256)
    return base64.b64encode(np.rint(127 * codes + 128).astype(np.uint8).tobytes()).decode()


def doubts_with_words(grid: Segmentation) -> list[dict[str, Any]]:
    return [
        shown_doubt(doubt) | {"sentence": _sentence(grid, doubt), "at_stake": seconds_at_stake(doubt)}
        for doubt in grid.doubts
    ]


def _sentence(grid: Segmentation, doubt: Doubt) -> list[str]:
    """The words before it, in it and after it."""
    tiers = [t for voice, t in tiers_of_kind(grid, "words").items() if doubt.speaker in ("", voice.name)]
    span = doubt.start - _AROUND_ITS_WORDS, doubt.end + _AROUND_ITS_WORDS
    parts: list[list[str]] = [[], [], []]
    for word in sorted((w for tier in tiers for w in labelled(tier, *span)), key=lambda word: word.start):
        middle = (word.start + word.end) / 2
        parts[(middle >= doubt.start) + (middle > doubt.end)].append(
            "…" if word.label == GARBAGE else word.label
        )
    if len(parts[1]) > _MOST_WORDS:
        parts[1:] = [*parts[1][:_MOST_WORDS], "…"], []
    return [" ".join(part) for part in parts]


def worst_first(doubts: list[dict[str, Any]]) -> list[dict[str, Any]]:
    """Across files. Those for which the page has room get the `span` that is to be heard."""
    ranked, seconds_left = sorted(doubts, key=lambda doubt: -doubt["at_stake"]), _MOST_SOUND
    for doubt in ranked:
        start = max(0.0, doubt["start"] - AROUND_A_DOUBT)
        end = min(doubt["end"] + AROUND_A_DOUBT, start + EXCERPT_SECONDS)
        if (seconds_left := seconds_left - (end - start)) >= 0:
            doubt["span"] = start, end
    return ranked


def add_sounds(
    doubts: list[dict[str, Any]], grid: Segmentation, audio: Path | None, channel: int | None
) -> None:
    """To those of one file's doubts that have a `span`."""
    heard = [doubt for doubt in doubts if "span" in doubt]
    found = excerpts(audio, channel, speech_tiers(grid), [doubt["span"] for doubt in heard])
    for doubt, excerpt in zip(heard, found, strict=True):
        doubt["excerpt"] = excerpt
