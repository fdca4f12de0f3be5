"""The page for `score`."""

from bisect import bisect_right
from dataclasses import replace
from itertools import pairwise
from pathlib import Path
from typing import Any

import numpy as np

from segmenter.analysis.scoring.comparison import HISTOGRAM_EDGES_MS, Comparison, syllable_pairings
from segmenter.analysis.scoring.corpus import Pair, Scores, problems_of
from segmenter.analysis.scoring.measures import headline_names, measure_rows, title
from segmenter.display.report.excerpts import EXCERPT_SECONDS, around, excerpts
from segmenter.display.report.page import WORST_FILES, write_page
from segmenter.io.corpus import audio_for
from segmenter.io.labels import as_labels
from segmenter.speaker_tiers import tier_of_all


def write_score_page(
    path: Path, scores: Scores, compared: list[tuple[Pair, Comparison]], audio: Path | None
) -> None:
    names = headline_names(scores.corpus)
    ranking = [name for name in names if "error" in name]

    def badness(item: tuple[Pair, Comparison]) -> list[float]:
        return [item[1].measures[name].value if name in item[1].measures else 0 for name in ranking]

    ranked = sorted(compared, key=badness, reverse=True)
    counts = np.sum([comparison.histogram for _, comparison in compared], axis=0).tolist()
    labels = [f"{(a + b) // 2}" for a, b in pairwise(HISTOGRAM_EDGES_MS)]
    labels[0], labels[-1] = f"≤{labels[0]}", f"≥{labels[-1]}"
    axis = "Hypothesis less reference (ms), at the edges of correct syllables"
    content = {
        "title": "Scores against the reference",
        "headline": _headline(scores),
        "summary": measure_rows(scores.corpus),
        "histogram": {
            "title": "Boundary errors",
            "axis": axis,
            "counted": "Boundaries",
            "labels": labels,
            "counts": counts,
        },
        "columns": ["File", *map(title, names)],
        "files": [
            [pair.name, *(round(c.measures[n].value, 1) if n in c.measures else None for n in names)]
            for pair, c in ranked
        ],
        "problems": problems_of(scores),
        "worst": [_worst_stretch(pair, audio) for pair, c in ranked[:WORST_FILES] if "tokens" in c.totals],
    }
    write_page(path, content)


def _headline(scores: Scores) -> str:
    found, parts = {name: estimate.value for name, estimate in scores.corpus.items()}, []
    if "correct_rate" in found:
        parts.append(f"{found['correct_rate']:.1f} % of {found['tokens']:,.0f} syllables were found")
    if "boundary_error_mean_ms" in found:
        parts.append(f"their edges are {found['boundary_error_mean_ms']:.0f} ms off on average")
    parts = parts or [f"{title(name)}: {found[name]:.1f}" for name in headline_names(scores.corpus)]
    return "; ".join(parts) + "."


def _worst_stretch(pair: Pair, folder: Path | None) -> dict[str, Any]:
    reference, hypothesis, settings = as_labels(pair.reference), as_labels(pair.hypothesis), pair.settings
    wrong = [p for p in syllable_pairings(reference, hypothesis, settings) if p.kind != "correct"]
    times = sorted(token.start for p in wrong if (token := p.reference or p.hypothesis)) or [0.0]
    reach = [bisect_right(times, time + EXCERPT_SECONDS - 1) for time in times]
    first = max(range(len(times)), key=lambda index: reach[index] - index)
    tiers = [
        (
            replace(tier_of_all(hypothesis, settings.hypothesis_tier), name="hypothesis"),
            {p.hypothesis: str(p.kind) for p in wrong if p.hypothesis},
        ),
        (
            replace(tier_of_all(reference, settings.reference_tier), name="reference"),
            {p.reference: str(p.kind) for p in wrong if p.reference},
        ),
    ]
    found = (audio_for(Path(g.source), Path(f"{pair.name}.wav"), folder) for g in (reference, hypothesis))
    middle = (times[first] + times[reach[first] - 1]) / 2
    span = around(middle, max(tier.end for tier, _ in tiers))
    return excerpts(next(filter(None, found), None), None, tiers, [span])[0] | {"title": pair.name}
