"""The page for a batch, which has no reference: confidence stands in for error."""

from itertools import zip_longest
from pathlib import Path
from typing import Any

import numpy as np

from segmenter.display.report.page import WORST_FILES, excerpt, sounds_of, write_page
from segmenter.io.labels import read_labels
from segmenter.records import speech_in

_BINS = 20
_AROUND, _LONGEST_SOUND, _MOST_SOUND = 0.3, 4.0, 900.0  # seconds; a second takes 21 kB of the page
_LIMIT_NOTE = (
    f"Each plays for up to {_LONGEST_SOUND:.0f} s. The page holds {_MOST_SOUND / 60:.0f} minutes of them, "
    "about 20 MB; any further doubts are listed without sound."
)
_FACTS = {"seconds": "Seconds", "syllables": "Syllables", "confidence": "Confidence"}


Row = dict[str, Any]  # as in the batch's JSON report


def write_batch_page(path: Path, counts: dict[str, int], rows: list[Row], channel: int | None) -> None:
    ranked = sorted(rows, key=lambda row: row.get("confidence", 2))
    rated = [row for row in ranked if "confidence" in row]
    heights, edges = np.histogram([row["confidence"] for row in rated], _BINS, (0, 1))
    totals = {name: sum(row.get(name, 0) for row in rows) for name in _FACTS}
    content = {
        "title": "Batch report",
        "headline": _headline(counts, rows),
        "summary": [
            ("Measure", "Value"),
            ("Files", str(sum(counts.values()))),
            *((status.capitalize(), str(count)) for status, count in counts.items()),
            ("Minutes of audio", f"{totals['seconds'] / 60:.1f}"),
            ("Syllables", str(totals["syllables"])),
        ],
        "histogram": {
            "title": "Confidence",
            "axis": "Mean confidence of a file's syllables",
            "counted": "Files",
            "labels": [f"{edge:.2f}+" for edge in edges[:-1]],
            "counts": heights.tolist(),
        },
        "columns": ["File", "Status", *_FACTS.values()],
        "files": [[row["source"], row["status"], *map(row.get, _FACTS)] for row in ranked],
        "problems": [f"{row['status']}: {row['reason']}" for row in rows if row["reason"]]
        + [f"warning: {row['source']}: {text}" for row in rows for text in row.get("warnings", ())],
        "doubts": _doubts(rows, channel),
        "doubts_note": _LIMIT_NOTE,
        "legend": ["doubtful"],
        "worst": [_least_confident(row, channel) for row in rated[:WORST_FILES]],
    }
    write_page(path, content)


def _doubts(rows: list[Row], channel: int | None) -> list[dict[str, Any]]:
    """Every one is listed, and the first have their sound."""
    listed, seconds_left = [], _MOST_SOUND
    for row in rows:
        is_ours = row["status"] in ("written", "current")
        doubts = read_labels(row["output"]).doubts if is_ours and row.get("doubts") else []
        spans = []
        for doubt in doubts:
            start = max(0.0, doubt.start - _AROUND)
            end = min(doubt.end + _AROUND, start + _LONGEST_SOUND)
            if (seconds_left := seconds_left - (end - start)) >= 0:
                spans.append((start, end))
        for doubt, sound in zip_longest(doubts, sounds_of(Path(row["source"]), channel, spans)):
            listed.append(
                {
                    "file": row["source"],
                    "start": doubt.start,
                    "end": doubt.end,
                    "label": str(doubt).partition(": ")[2],
                    "sound": sound,
                }
            )
    return listed


def _headline(counts: dict[str, int], rows: list[Row]) -> str:
    done, warned = counts["written"] + counts["current"], sum("warnings" in row for row in rows)
    troubles = [
        f"{count} {what}" for what, count in counts.items() if count and what not in ("written", "current")
    ]
    if warned:
        troubles.append(f"{warned} with warnings")
    return (
        f"Files done: {done} of {sum(counts.values())}. {', '.join(troubles) or 'No failures or warnings'}."
    )


def _least_confident(row: Row, channel: int | None) -> dict[str, Any]:
    at = row.get("least_confident_at", 0.0)
    tiers = [
        (tier, {i: "doubtful" for i in speech_in(tier) if i.start == at and "syllables" in tier.name})
        for tier in read_labels(row["output"]).tiers
    ]
    return excerpt(row["source"], Path(row["source"]), channel, tiers, at)
