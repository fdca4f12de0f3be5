"""The page for a batch, which has no reference: confidence stands in for error."""

from pathlib import Path
from typing import Any

import numpy as np

from segmenter.batch.jobs import Job, Outcome
from segmenter.io.labels import read_labels
from segmenter.records import speech_in
from segmenter.report.page import WORST_FILES, excerpt, write_page

_BINS = 20
_FACTS = {"seconds": "Seconds", "syllables": "Syllables", "confidence": "Confidence"}


def write_batch_page(path: Path, counts: dict[str, int], outcomes: list[tuple[Job, Outcome]]) -> None:
    ranked = sorted(outcomes, key=lambda item: item[1].facts.get("confidence", 2))
    rated = [(job, outcome) for job, outcome in ranked if "confidence" in outcome.facts]
    heights, edges = np.histogram([outcome.facts["confidence"] for _, outcome in rated], _BINS, (0, 1))
    totals = {name: sum(outcome.facts.get(name, 0) for _, outcome in outcomes) for name in _FACTS}
    content = {
        "title": "Batch report",
        "summary": [
            ("Files", str(sum(counts.values()))),
            *((status.capitalize(), str(count)) for status, count in counts.items()),
            ("Minutes of audio", f"{totals['seconds'] / 60:.1f}"),
            ("Syllables", str(totals["syllables"])),
        ],
        "histogram": {
            "title": "Confidence",
            "axis": "Files by their syllables' mean confidence",
            "labels": [f"{edge:.2f}+" for edge in edges[:-1]],
            "counts": heights.tolist(),
        },
        "columns": ["File", "Status", *_FACTS.values()],
        "files": [[str(job.source), o.status, *map(o.facts.get, _FACTS)] for job, o in ranked],
        "problems": [f"{o.status}: {o.reason}" for _, o in outcomes if o.reason]
        + [f"warning: {job.source}: {text}" for job, o in outcomes for text in o.facts.get("warnings", ())],
        "legend": ["doubtful"],
        "worst": [_least_confident(job, outcome) for job, outcome in rated[:WORST_FILES]],
    }
    write_page(path, content)


def _least_confident(job: Job, outcome: Outcome) -> dict[str, Any]:
    at = outcome.facts.get("least_confident_at", 0.0)
    tiers = [
        (tier, {i: "doubtful" for i in speech_in(tier) if i.start == at and tier.name.startswith("syll")})
        for tier in read_labels(job.output).tiers
    ]
    channel = job.recipe.options["channel"]
    return excerpt(str(job.source), job.source, None if channel == "each" else channel, tiers, at)
