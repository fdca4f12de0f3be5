"""ELAN's `.eaf`."""

import contextlib
import io
import warnings
from pathlib import Path
from typing import Any

from segmenter.errors import SegmenterError
from segmenter.io.files import read_bytes
from segmenter.records import Interval, Segmentation, filled_tier

_DEEPEST = 20  # tiers under tiers; a file that claims more runs in a circle


def read_elan(path: Path) -> tuple[Segmentation, list[str]]:
    """Every tier with times, and the names of those that depend on another, such as translations."""
    from pympi import Eaf

    if b"<!ENTITY" in read_bytes(path).replace(b"\0", b""):
        raise SegmenterError(f"{path}: not an ELAN file: it defines XML entities")
    try:
        with warnings.catch_warnings(), contextlib.redirect_stdout(io.StringIO()):
            warnings.simplefilter("ignore")
            document = Eaf(str(path), suppress_version_warning=True)
        spans = _spans(document)
        found = {
            name: [(key, text) for key, (_, _, text, _) in aligned.items()]
            + [(key, text) for key, (_, text, _, _) in referring.items()]
            for name, (aligned, referring, _, _) in document.tiers.items()
        }
        media = document.media_descriptors
        origin = int(
            next(
                (m["TIME_ORIGIN"] for m in media if "audio" in m.get("MIME_TYPE", "") and "TIME_ORIGIN" in m),
                0,
            )
        )
    except Exception as error:  # pympi raises plain exceptions
        raise SegmenterError(f"{path}: damaged, or not an ELAN file ({error})") from error
    intervals = {name: _intervals(items, spans, origin) for name, items in found.items()}
    end = max((own[-1].end for own in intervals.values() if own), default=0.0)
    tiers = tuple(filled_tier(name, own, 0.0, end) for name, own in intervals.items() if own)
    dependent = [name for name, tier in document.tiers.items() if tier[2].get("PARENT_REF") in _filled(found)]
    return Segmentation(tiers, 0.0, end, str(path)), dependent


def _filled(found: dict[str, list[tuple[str, str]]]) -> set[str]:
    """A parent that only numbers the utterances has no speech of its own."""
    return {
        name
        for name, items in found.items()
        if any(text and not any(map(str.isdigit, text)) for _, text in items)
    }


def _spans(document: Any) -> dict[str, tuple[int, int]]:
    """In milliseconds, by annotation."""
    spans = {}
    parents: dict[str, str] = {}
    for aligned, referring, _, _ in document.tiers.values():
        for key, (first, last, _, _) in aligned.items():
            if None not in (times := (document.timeslots[first], document.timeslots[last])):
                spans[key] = times
        parents |= {key: parent for key, (parent, _, _, _) in referring.items()}
    for _ in range(_DEEPEST):
        spans |= {key: spans[parent] for key, parent in parents.items() if parent in spans}
    return spans


def _intervals(
    items: list[tuple[str, str]], spans: dict[str, tuple[int, int]], origin: int
) -> list[Interval]:
    """Annotations that share one parent's time are joined."""
    texts: dict[tuple[int, int], list[str]] = {}
    for key, text in items:
        if key in spans and text and spans[key][0] < spans[key][1]:
            texts.setdefault(spans[key], []).append(text)
    return [
        Interval((a + origin) / 1000, (b + origin) / 1000, " ".join(texts[a, b])) for a, b in sorted(texts)
    ]
