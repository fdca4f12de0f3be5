"""The page for a batch, which has no reference: confidence stands in for error."""

from pathlib import Path
from typing import Any

import numpy as np

from segmenter.display.report.excerpts import add_sounds, around, doubts_with_words, excerpts, worst_first
from segmenter.display.report.page import WORST_FILES, write_page
from segmenter.doubts import is_a_doubt
from segmenter.io.labels import read_labels
from segmenter.records import speech_in

_BINS = 20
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
        + [f"warning: {row['source']}: {text}" for row in rows for text in _other_warnings(row)],
        "doubts": _doubts(rows, channel),
        "doubts_note": "The worst come first. To correct them, run: segmenter app",
        "worst": [_least_confident(row, channel) for row in rated[:WORST_FILES]],
    }
    write_page(path, content)


def _doubts(rows: list[Row], channel: int | None) -> list[dict[str, Any]]:
    """Every one is listed, and the worst have their sound."""
    doubted = [row for row in rows if row["status"] in ("written", "current") and row.get("doubts")]
    by_file = [
        [d | {"file": row["source"]} for d in doubts_with_words(read_labels(row["output"]))]
        for row in doubted
    ]
    ranked = worst_first([doubt for doubts in by_file for doubt in doubts])
    for row, doubts in zip(doubted, by_file, strict=True):
        if any("span" in doubt for doubt in doubts):
            add_sounds(doubts, read_labels(row["output"]), Path(row["source"]), channel)
    return ranked


def _other_warnings(row: Row) -> list[str]:
    return [text for text in row.get("warnings", ()) if not is_a_doubt(text)]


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
    span = around(at, max(tier.end for tier, _ in tiers))
    return excerpts(Path(row["source"]), channel, tiers, [span])[0] | {"title": row["source"]}
