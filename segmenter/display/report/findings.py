"""`measure`'s main figures in plain words, each group with a chart and a stretch to listen to.

The app and `measure --html` both show these. They give no norms.
"""

from collections import defaultdict
from itertools import pairwise
from statistics import median
from typing import Any

import numpy as np

from segmenter import __version__
from segmenter.analysis.measuring.choices import Choices
from segmenter.analysis.measuring.tables import Measurements
from segmenter.display.report.figures import FIGURES, GROUPS
from segmenter.display.vowel_picture import apart, chosen_vowels, outline_of, vowel_name
from segmenter.doubts import is_a_doubt

Row = dict[str, Any]
Chart = dict[str, Any]

_AROUND_A_PAUSE, _AROUND_A_VOWEL = 1.0, 0.5  # seconds that are heard on either side
_TYPICAL_SYLLABLES = 5  # the fewest in a run that stands for the others
_MARGIN = 0.08  # around a chart's points, as a share of their range
_SOURCES = {
    "syllables": "The syllables were read from a file of labels.",
    "phones": "The phones were read from a file of labels, and grouped into syllables.",
    "transcript": "The syllables were found by aligning the transcript with the sound.",
    "audio": "The syllables were found from the sound alone.",
    "voicing": "Each vowel was found by its voicing.",
}


def findings_of(measured: Measurements, choices: Choices) -> dict[str, Any]:
    speakers = [_speaker(summary, measured, choices) for summary in measured.summaries]
    return {
        "speakers": speakers,
        "warnings": [text for text in measured.warnings if not is_a_doubt(text)],
        "method": method_of(measured.summaries, choices),
    }


def method_of(summaries: list[Row], choices: Choices) -> list[str]:
    sentences = [f"Measured with segmenter {__version__}."]
    sentences += [text for source, text in _SOURCES.items() if any(s["source"] == source for s in summaries)]
    if choices.task == "vowel":
        sentences.append(
            "The figures are those of the longest vowel; its voice is measured in its steady middle."
        )
    elif choices.task == "ddk":
        sentences.append(
            "The figures are those of the longest train, from the start of one vowel to the next."
        )
    else:
        sentences.append(
            f"A pause is a gap of {choices.min_pause:g} s or more in which nobody else takes a turn."
        )
    if choices.needs_praat:
        fitted = "as they were given" if choices.settings else "fitted to each speaker"
        sentences.append(f"The sound was analysed by Praat's methods, with settings {fitted}.")
    return [*sentences, "Patients' speech has not been validated, and nothing here is a norm or a diagnosis."]


def figures_in(summary: Row, columns: list[str]) -> list[dict[str, str]]:
    return [
        FIGURES[column]._asdict() | {"value": FIGURES[column].shown(summary[column])}
        for column in columns
        if column in summary
    ]


def _speaker(summary: Row, measured: Measurements, choices: Choices) -> dict[str, Any]:
    def own(rows: list[Row]) -> list[Row]:
        start, end = summary.get("start", -np.inf), summary.get("end", np.inf)
        return [
            r
            for r in rows
            if r["speaker"] == summary["speaker"] and start <= (r["start"] + r["end"]) / 2 < end
        ]

    runs, syllables = own(measured.runs), own(measured.syllables)
    longest = max(runs, key=lambda run: (run["syllables"], run["duration"]), default=None)
    pictures = {
        "Tempo": lambda: _by_run(runs, "rate", "Syllables a second, in each run of speech"),
        "Pauses": lambda: _pauses(runs),
        "Pitch": lambda: _by_run(runs, "f0", "Pitch (Hz), in each run of speech"),
        "Vowels": lambda: _vowels(own(measured.phones)),
        "Longest vowel": lambda: (_by_run(runs, "duration", "Length of each vowel (s)")[0], _span(longest)),
        "Voice": lambda: (_by_run(runs, "f0_mean", "Mean pitch of each vowel (Hz)")[0], _steady(longest)),
        "Longest train": lambda: (_beats(syllables), _span(longest)),
    }
    groups = []
    for title, columns in GROUPS[choices.task].items():
        if choices.needs_praat or title not in ("Pitch", "Vowels"):
            chart, example = pictures[title]()
            groups.append(
                {"title": title, "figures": figures_in(summary, columns), "chart": chart, "example": example}
            )
    return {
        "speaker": summary["speaker"],
        "title": ", ".join(filter(None, (summary["speaker"], summary.get("label")))),
        "groups": groups,
        "doubt": _doubt(summary),
        "runs": [[r["start"], r["end"], r["syllables"], r["rate"], r["label"], r["doubt"]] for r in runs],
    }


def _doubt(summary: Row) -> str:
    share = (
        f"{100 * summary['doubt_share']:.0f} % of this speech is in doubt" if summary["doubt_share"] else ""
    )
    if summary["doubt"]:
        return f"{share or 'In doubt'}: {summary['doubt']}."
    return f"{share}." if share else "Nothing is marked as in doubt, which does not prove it right."


def _span(row: Row | None, around: float = 0.0) -> tuple[float, float] | None:
    return (max(0.0, row["start"] - around), row["end"] + around) if row else None


def _steady(run: Row | None) -> tuple[float, float] | None:
    return (run["steady_start"], run["steady_end"]) if run and run["steady_end"] else None


def _chart(across: str, up: str, points: list[list[Any]], **more: Any) -> Chart:
    """A point is its x and y, the start and end of its sound, and its text."""
    return {
        "across": across,
        "up": up,
        "points": points,
        "groups": [],
        "is_reversed": False,
        "note": "",
    } | more


def _by_run(runs: list[Row], column: str, title: str) -> tuple[Chart, tuple[float, float] | None]:
    """With the run that is nearest to their median."""
    runs = [run for run in runs if run.get(column)]
    points = [[run["start"], run[column], run["start"], run["end"], run["label"][:80]] for run in runs]
    usual = median([run[column] for run in runs] or [0])
    typical = min(
        runs,
        key=lambda run: (run["syllables"] < _TYPICAL_SYLLABLES, bool(run["doubt"]), abs(run[column] - usual)),
        default=None,
    )
    return _chart("Time (s)", title, points), _span(typical)


def _pauses(runs: list[Row]) -> tuple[Chart, tuple[float, float] | None]:
    pauses = [{"start": r["end"], "end": r["end"] + r["pause_after"]} for r in runs if r["pause_after"]]
    pauses.sort(key=lambda pause: pause["end"] - pause["start"])
    points = [[p["start"], p["end"] - p["start"], p["start"], p["end"], "a pause"] for p in pauses]
    typical = pauses[len(pauses) // 2] if pauses else None
    return _chart("Time (s)", "Length of each pause (s)", points), _span(typical, _AROUND_A_PAUSE)


def _beats(syllables: list[Row]) -> Chart:
    steps = [(a, b) for a, b in pairwise(syllables) if a["run"] == b["run"]]
    points = [
        [a["start"], 1000 * (b["start"] - a["start"]), a["start"], b["start"], a["label"]] for a, b in steps
    ]
    return _chart("Time (s)", "From one syllable to the next (ms)", points)


def _vowels(phones: list[Row]) -> tuple[Chart, tuple[float, float] | None]:
    tokens, note = chosen_vowels(phones)
    if not tokens:
        return _chart("F2 (Hz)", "F1 (Hz)", [], note=note), None
    places = defaultdict(list)
    for row in tokens:
        places[vowel_name(row)].append((row["f2"], row["f1"]))
    everything = np.array([(row["f2"], row["f1"]) for row in tokens])
    margin = np.maximum(_MARGIN * np.ptp(everything, axis=0), 50)
    low, high = everything.min(axis=0) - margin, everything.max(axis=0) + margin
    means = np.array([np.mean(of_vowel, axis=0) for of_vowel in places.values()])
    labels = low + (high - low) * apart((means - low) / (high - low))
    groups = [
        {
            "name": name,
            "mean": mean.tolist(),
            "label": label.tolist(),
            "outline": outline_of(np.array(of_vowel)).tolist(),
        }
        for (name, of_vowel), mean, label in zip(places.items(), means, labels, strict=True)
    ]
    points = [
        [r["f2"], r["f1"], r["start"], r["end"], f"{vowel_name(r)} {r['word']}".strip()] for r in tokens
    ]
    bounds = np.column_stack([low, high]).tolist()
    chart = _chart("F2 (Hz)", "F1 (Hz)", points, groups=groups, is_reversed=True, note=note, bounds=bounds)
    return chart, _span(max(tokens, key=lambda row: row["duration"]), _AROUND_A_VOWEL)
