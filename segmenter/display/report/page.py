"""Filling the page. Users' text travels as JSON, and the script shows it only as text."""

import base64
import io
import json
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np

from segmenter.display.spectrogram import SAMPLE_RATE, darkness
from segmenter.errors import SegmenterError
from segmenter.io.audio.recording import Recording
from segmenter.io.files import write_bytes
from segmenter.records import Interval, Tier

WORST_FILES = 8
EXCERPT_SECONDS = 4.0
_MOST_PROBLEMS = 500
_HERE = Path(__file__).parent

Marks = dict[Interval, str]


def write_page(path: Path, content: dict[str, Any]) -> None:
    """`content` has the keys that `page.js` reads."""
    problems = content["problems"]
    more = [f"and {len(problems) - _MOST_PROBLEMS} more"] if len(problems) > _MOST_PROBLEMS else []
    data = json.dumps(content | {"problems": problems[:_MOST_PROBLEMS] + more}, separators=(",", ":"))
    page = (_HERE / "page.html").read_text(encoding="utf-8")
    page = page.replace("/*SCRIPT*/", (_HERE / "page.js").read_text(encoding="utf-8"))
    write_bytes(path, page.replace("/*DATA*/", data.replace("<", "\\u003c")).encode())


def excerpt(
    title: str, audio: Path | None, channel: int | None, tiers: Sequence[tuple[Tier, Marks]], around: float
) -> dict[str, Any]:
    """A few seconds of one file: tiers and, where there is a recording, its picture and sound."""
    last = max(tier.end for tier, _ in tiers)
    start = max(0.0, min(around - EXCERPT_SECONDS / 2, last - EXCERPT_SECONDS))
    end = min(last, start + EXCERPT_SECONDS)
    result: dict[str, Any] = {"title": title, "start": start, "end": end, "tiers": []}
    for tier, marks in tiers:
        inside = [i for i in tier.intervals if i.label.strip() and i.end > start and i.start < end]
        items = [[i.start, i.end, i.label[:200], marks.get(i, "")] for i in inside]
        result["tiers"].append({"name": tier.name, "items": items})
    if audio is None:
        return result | {"note": "No recording was found; --audio says where they are."}
    try:
        samples = Recording(audio, channel=channel).read(SAMPLE_RATE, start, end)
    except SegmenterError as error:
        return result | {"note": str(error)}
    return result | ({"picture": _picture(samples), "sound": _sound(samples)} if len(samples) else {})


def sounds_of(audio: Path, channel: int | None, spans: list[tuple[float, float]]) -> list[str | None]:
    try:
        found = Recording(audio, channel=channel).read_spans(SAMPLE_RATE, spans) if spans else []
    except SegmenterError:
        return []
    return [_sound(samples) if len(samples) else None for samples in found]


def _picture(samples: np.ndarray) -> str:
    from matplotlib.image import imsave

    picture = io.BytesIO()
    imsave(picture, darkness(samples, 1200), vmin=0, vmax=1, cmap="Greys", format="jpeg", origin="lower")
    return base64.b64encode(picture.getvalue()).decode()


def _sound(samples: np.ndarray) -> str:
    """16 kHz µ-law bytes: half the size of a WAV, and no browser lacks a codec for them."""
    centred = samples - samples.mean()
    scaled = centred / max(float(np.abs(centred).max()), 1e-4)
    codes = np.sign(scaled) * np.log1p(255 * np.abs(scaled)) / np.log(256)
    return base64.b64encode(np.rint(127 * codes + 128).astype(np.uint8).tobytes()).decode()
