"""`measure --plot`: each speaker's vowel space and pitch contours, from the rows that are not in doubt."""

from collections import defaultdict
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patheffects import withStroke

from segmenter.io.pictures import font_families
from segmenter.text.phones.alphabets import label_in_ipa, unstressed

Row = dict[str, Any]

_MOST_SPEAKERS, _MOST_TOKENS_SHOWN = 12, 60  # the second of each tone
_PANEL = (5.0, 3.9)  # inches
_COLOURS = [*colormaps["tab10"](range(10)), *colormaps["Dark2"](range(8))]
_STRESSES = {0: "unstressed", 1: "stressed", 2: "secondary stress", None: "all syllables"}


def draw_voices(phones: list[Row], syllables: list[Row]) -> tuple[Figure, list[str]]:
    """A row of two panels for each speaker of each file; and warnings."""
    vowels, contours = (
        _grouped(rows, lambda row: (row["file"], row["speaker"])) for rows in (phones, syllables)
    )
    speakers, notes = list(contours) or [("", "")], []
    if len(speakers) > _MOST_SPEAKERS:
        notes.append(f"only the first {_MOST_SPEAKERS} of {len(speakers)} speakers are drawn")
    speakers = speakers[:_MOST_SPEAKERS]
    figure = Figure((2 * _PANEL[0], len(speakers) * _PANEL[1]), layout="constrained")
    for (left, right), speaker in zip(
        figure.subplots(len(speakers), 2, squeeze=False), speakers, strict=True
    ):
        name = ", ".join(filter(None, (Path(speaker[0]).name, speaker[1])))
        count = _draw_vowels(left, vowels[speaker])
        left.set_title(f"{name}: {count} vowels", fontsize=10, parse_math=False, family=font_families(name))
        right.set_title(f"Pitch in {_draw_contours(right, contours[speaker])} syllables", fontsize=10)
    return figure, notes


def _grouped(rows: Iterable[Row], key: Callable[[Row], Any]) -> dict[Any, list[Row]]:
    groups = defaultdict(list)
    for row in rows:
        groups[key(row)].append(row)
    return groups


def _draw_vowels(axis: Axes, phones: list[Row]) -> int:
    sure = [row for row in phones if row["f1"] and row["f2"] and not row["doubt"]]
    outline = [withStroke(linewidth=3, foreground="white")]
    by_vowel = _grouped(sure, lambda row: unstressed(label_in_ipa(row["label"])))
    for number, (vowel, rows) in enumerate(sorted(by_vowel.items())):
        colour, places = _COLOURS[number % len(_COLOURS)], np.array([(row["f2"], row["f1"]) for row in rows])
        axis.scatter(places[:, 0], places[:, 1], s=12, color=colour, alpha=0.45, linewidths=0)
        f2, f1 = np.median(places, axis=0)
        text: dict[str, Any] = {"parse_math": False, "family": font_families(vowel), "path_effects": outline}
        axis.text(f2, f1, vowel, color=colour, fontsize=14, ha="center", va="center", **text)
    axis.set(xlabel="F2 (Hz)", ylabel="F1 (Hz)")
    axis.invert_xaxis()
    axis.invert_yaxis()
    return len(sure)


def _draw_contours(axis: Axes, syllables: list[Row]) -> int:
    """By tone where there are tones, and else by stress. The thick line is the median."""
    sure = [row for row in syllables if row["f0_semitones"] is not None and not row["doubt"]]
    has_tones = any(row["tone"] for row in sure)
    kinds = _grouped(sure, lambda row: (row["tone"] or "no tone") if has_tones else _STRESSES[row["stress"]])
    for number, (kind, rows) in enumerate(sorted(kinds.items())):
        columns = [name for name in rows[0] if name.startswith("point_f0_")]
        hertz = np.array([[row[name] or np.nan for name in columns] for row in rows])
        medians = np.array([row["f0"] / 2 ** (row["f0_semitones"] / 12) for row in rows])
        semitones, colour = 12 * np.log2(hertz / medians[:, None]), _COLOURS[number % len(_COLOURS)]
        shares = 100 * (np.arange(len(columns)) + 0.5) / len(columns)
        axis.plot(shares, semitones[:_MOST_TOKENS_SHOWN].T, color=colour, alpha=0.18, linewidth=0.7)
        # Where few syllables are voiced, their median would be those few's.
        is_voiced = 3 * np.isfinite(semitones).sum(axis=0) >= len(rows)
        middle = np.nanmedian(semitones[:, is_voiced], axis=0)
        axis.plot(shares[is_voiced], middle, ".-", color=colour, linewidth=2.5, label=f"{kind} ({len(rows)})")
    axis.axhline(0, color="#999999", linewidth=0.6)
    axis.set(xlabel="Time in the syllable (%)", ylabel="Semitones from the speaker's median", xlim=(0, 100))
    if kinds:
        legend = axis.legend(prop={"family": font_families("".join(kinds)), "size": 9}, frameon=False)
        for text in legend.get_texts():
            text.set_parse_math(False)
    return len(sure)
