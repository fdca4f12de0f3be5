"""The `.json` of Whisper and its relatives."""

import json
import math
from pathlib import Path
from typing import Any

from segmenter.errors import SegmenterError
from segmenter.io.files import read_text
from segmenter.io.transcripts.cues import Cue, Transcript


def read_whisper(path: Path) -> Transcript:
    try:
        content = json.loads(read_text(path))
        if isinstance(content, dict):
            lists = (content[key] for key in ("segments", "transcription", "chunks") if key in content)
            content = next(lists, [content])
        return Transcript([_cue(segment) for segment in content], rough=True)
    except (ValueError, LookupError, TypeError, AttributeError, RecursionError, OverflowError) as error:
        raise SegmenterError(
            f"{path}: not a recogniser's JSON, with `segments` of `start`, `end` and `text` ({error})"
        ) from error


def _cue(segment: dict[str, Any]) -> Cue:
    if "offsets" in segment:  # whisper.cpp
        start, end = (segment["offsets"][edge] / 1000 for edge in ("from", "to"))
    else:  # Transformers has `timestamp`
        start, end = segment.get("timestamp") or (segment.get("start"), segment.get("end"))
    start, end = float(start or 0), math.inf if end is None else float(end)
    if not 0 <= start <= end or start == math.inf:
        raise ValueError(f"a segment runs from {start} to {end} s")
    return Cue(segment["text"].strip(), start, end, str(segment.get("speaker") or ""))
