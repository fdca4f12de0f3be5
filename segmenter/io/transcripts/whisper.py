"""The `.json` of Whisper and its relatives."""

import json
import math
from pathlib import Path
from typing import Any

from segmenter.errors import SegmenterError
from segmenter.io.files import read_text
from segmenter.io.transcripts.cues import Cue, Transcript, all_timed

_LISTS = ("segments", "transcription", "chunks")
_DAMAGE = (ValueError, LookupError, TypeError, AttributeError, RecursionError, OverflowError)


def why_no_transcript(path: Path) -> str | None:
    """It may hold a recording's metadata. Damaged JSON may well be a transcript, and is reported as one."""
    try:
        return None if any(map(_has_text, _segments(path))) else "it has no `segments` with `text`"
    except _DAMAGE:
        return None


def read_whisper(path: Path) -> Transcript:
    try:
        segments = _segments(path)
        if segments and not any(map(_has_text, segments)):
            raise ValueError("no segment has text")
    except _DAMAGE as error:
        raise SegmenterError(
            f"{path}: not a recogniser's JSON, with `segments` of `start`, `end` and `text` ({error})"
        ) from error
    cues, warnings = [], []
    for number, segment in enumerate(segments, 1):
        if not _has_text(segment):
            warnings.append(f"segment {number} of {path.name} has no text, and was passed over")
            continue
        try:
            cues.append(_cue(segment))
        except _DAMAGE:
            cues.append(Cue(segment["text"].strip(), math.nan, math.nan, str(segment.get("speaker") or "")))
            warnings.append(f"segment {number} of {path.name} has wrong times, so its neighbours place it")
    return Transcript(all_timed(cues), rough=True, warnings=tuple(warnings))


def _segments(path: Path) -> list[Any]:
    content = json.loads(read_text(path))
    if isinstance(content, dict):
        return next((content[key] for key in _LISTS if isinstance(content.get(key), list)), [content])
    return content if isinstance(content, list) else [content]


def _has_text(segment: Any) -> bool:
    return isinstance(segment, dict) and isinstance(segment.get("text"), str)


def _cue(segment: dict[str, Any]) -> Cue:
    if "offsets" in segment:  # whisper.cpp
        start, end = (segment["offsets"][edge] / 1000 for edge in ("from", "to"))
    else:  # Transformers has `timestamp`
        start, end = segment.get("timestamp") or (segment.get("start"), segment.get("end"))
    start, end = float(start or 0), math.inf if end is None else float(end)
    if not 0 <= start <= end or start == math.inf:
        raise ValueError(f"a segment runs from {start} to {end} s")
    return Cue(segment["text"].strip(), start, end, str(segment.get("speaker") or ""))
