"""A recording's transcript: plain text, or the utterances of a TextGrid."""

import math
from pathlib import Path

from segmenter.errors import SegmenterError
from segmenter.io.corpus import read_transcript
from segmenter.io.files import beside
from segmenter.io.textgrid_reader import read_textgrid
from segmenter.records import Interval, Segmentation

TRANSCRIPT_SUFFIXES = (".txt", ".lab", ".TextGrid")
_USUAL_TIERS = ("utterances", "utterance", "transcript", "transcription", "sentences", "sentence", "text")


def transcript_beside(audio: Path, tier: str | None) -> Path:
    suffixes = TRANSCRIPT_SUFFIXES[2:] if tier else TRANSCRIPT_SUFFIXES
    if found := beside(audio, *suffixes):
        return found
    if not audio.exists():
        raise SegmenterError(f"{audio}: no such file")
    raise SegmenterError(f"{audio}: no transcript beside it ({', '.join(suffixes)})")


def whole_recording(text: str) -> list[Interval]:
    return [Interval(0.0, math.inf, text)]


def read_utterances(path: Path, tier: str | None) -> list[Interval]:
    if path.suffix.lower() != ".textgrid":
        return whole_recording(read_transcript(path))
    return utterances_in(read_textgrid(path), tier)


def utterances_in(grid: Segmentation, tier: str | None) -> list[Interval]:
    names = [other.name for other in grid.tiers if not other.is_point_tier]
    name = tier or next(filter(grid.has_tier, _USUAL_TIERS), None)
    if name is None and len(names) != 1:
        listed = ", ".join(map(repr, names))
        raise SegmenterError(f"{grid.source}: choose the transcript with --transcript-tier; tiers: {listed}")
    return [interval for interval in grid.tier(name or names[0]).intervals if interval.label.strip()]
