"""The page for `measure`."""

from pathlib import Path
from typing import Any

from segmenter.analysis.measuring.choices import Choices
from segmenter.analysis.measuring.tables import Measurements
from segmenter.decoding.own_tiers import lead_of
from segmenter.display.report.excerpts import AROUND_A_DOUBT, doubts_with_words, excerpts, speech_tiers
from segmenter.display.report.figures import FIGURES, GROUPS
from segmenter.display.report.findings import findings_of, method_of
from segmenter.display.report.page import write_page
from segmenter.io.audio.recording import Recording
from segmenter.records import Segmentation

MOST_IN_FULL = 40  # recordings; the rest have only their rows in the table
_LONGEST_EXAMPLE, _LONGEST_OF_A_TASK = 6.0, 30.0  # seconds
_MOST_DOUBTS = 10  # for each recording


def section_of(name: str, measured: Measurements, audio: Path | None, choices: Choices) -> dict[str, Any]:
    """One recording's findings, with the sound of each example and of its worst doubts."""
    findings, grid = findings_of(measured, choices), measured._labels or Segmentation((), 0.0, 0.0)
    lead = lead_of(grid, Recording(audio).measured_duration()) if grid.start and audio else 0.0
    longest = _LONGEST_OF_A_TASK if choices.task else _LONGEST_EXAMPLE
    doubts = sorted(doubts_with_words(grid), key=lambda doubt: doubt["rank"])[:_MOST_DOUBTS]
    for doubt in doubts:
        doubt |= {
            "file": name,
            "example": (max(0, doubt["start"] - AROUND_A_DOUBT), doubt["end"] + AROUND_A_DOUBT),
        }
    parts = [(speaker["speaker"], speaker["groups"]) for speaker in findings["speakers"]]
    for speaker, items in [*parts, (None, doubts)]:
        items = [item for item in items if item["example"]]
        spans = [(start, min(end, start + longest)) for start, end in (item["example"] for item in items)]
        tiers = [] if choices.task else speech_tiers(grid, speaker)  # a model's names for pa-ta-ka mislead
        for item, excerpt in zip(
            items, excerpts(audio, choices.one_channel, tiers, spans, lead), strict=True
        ):
            item["excerpt"] = excerpt
    speakers = [speaker | {"runs": []} for speaker in findings["speakers"]]
    return {"file": name, "speakers": speakers, "warnings": findings["warnings"], "doubts": doubts}


def _short_names(files: set[str]) -> dict[str, str]:
    """Without their folders and endings, if that leaves them distinct."""
    stems = {file: Path(file).stem for file in files}
    return stems if len(set(stems.values())) == len(stems) else {file: file for file in files}


def write_measure_page(
    path: Path,
    summaries: list[dict[str, Any]],
    sections: list[dict[str, Any]],
    failures: list[str],
    choices: Choices,
) -> None:
    wanted = [column for columns in GROUPS[choices.task].values() for column in columns]
    columns = [column for column in wanted if column != "formant_ceiling" and column in summaries[0]]
    names = _short_names({summary["file"] for summary in summaries})
    files = len(names)
    for part in (*sections, *(doubt for section in sections for doubt in section["doubts"])):
        part["file"] = names.get(part["file"], part["file"])
    headline = f"{files:,} recording{'' if files == 1 else 's'}."
    if files > len(sections):
        headline += f" The first {len(sections)} are shown in full."

    def rounded(value: float | None, decimals: int) -> float | None:
        return None if value is None else round(value, decimals)

    content = {
        "title": {"vowel": "Sustained vowels", "ddk": "Trains of syllables"}.get(
            choices.task or "", "Speech measures"
        ),
        "headline": headline,
        "columns": [
            "Recording",
            *(f"{FIGURES[c].name} ({FIGURES[c].unit})".removesuffix(" ()") for c in columns),
            "In doubt (%)",
        ],
        "files": [
            [
                ", ".join(filter(None, (names[row["file"]], row["speaker"], row.get("label")))),
                *(rounded(row[column], FIGURES[column].decimals) for column in columns),
                rounded(row["doubt_share"] and 100 * row["doubt_share"], 0),
            ]
            for row in summaries
        ],
        "problems": failures + [f"{part['file']}: {text}" for part in sections for text in part["warnings"]],
        "doubts": sorted(
            (d for part in sections for d in part["doubts"]), key=lambda doubt: -doubt["at_stake"]
        ),
        "doubts_note": f"The worst come first; up to {_MOST_DOUBTS} for each recording.",
        "sections": [part | {"doubts": []} for part in sections],
        "method": method_of(summaries, choices),
    }
    write_page(path, content)
