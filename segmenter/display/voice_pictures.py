"""`measure --plot`: each speaker's vowel space and pitch contours, from the rows that are not in doubt."""

from collections import defaultdict

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from segmenter.display.vowel_picture import COLOURS, MOST_SPEAKERS, PANEL, Row, by_speaker, draw_vowel_spaces
from segmenter.io.pictures import font_families

_MOST_TOKENS_SHOWN = 60  # of each tone
_STRESSES = {0: "unstressed", 1: "stressed", 2: "secondary stress", None: "all syllables"}


def draw_voices(
    phones: list[Row], syllables: list[Row], normalised: bool, all_vowels: bool
) -> tuple[Figure, list[str]]:
    """A row of two panels for each speaker of each file; and warnings."""
    vowels, contours = by_speaker(phones), by_speaker(syllables) or {"": []}
    speakers, notes = list(contours)[:MOST_SPEAKERS], []
    if len(contours) > MOST_SPEAKERS:
        notes.append(f"only the first {MOST_SPEAKERS} of {len(contours)} speakers are drawn")
    figure = Figure((2 * PANEL[0], len(speakers) * PANEL[1]), layout="constrained")
    left, right = figure.subplots(len(speakers), 2, squeeze=False).T
    draw_vowel_spaces(left, {name: vowels.get(name, []) for name in speakers}, normalised, all_vowels)
    for axis, name in zip(right, speakers, strict=True):
        axis.set_title(f"Pitch in {_draw_contours(axis, contours[name])} syllables", fontsize=10)
    return figure, notes


def _draw_contours(axis: Axes, syllables: list[Row]) -> int:
    """By tone where there are tones, and else by stress. The thick line is the median."""
    sure = [row for row in syllables if row["f0_semitones"] is not None and not row["doubt"]]
    has_tones = any(row["tone"] for row in sure)
    kinds = defaultdict(list)
    for row in sure:
        kinds[(row["tone"] or "no tone") if has_tones else _STRESSES[row["stress"]]].append(row)
    for number, (kind, rows) in enumerate(sorted(kinds.items())):
        columns = [name for name in rows[0] if name.startswith("point_f0_")]
        hertz = np.array([[row[name] or np.nan for name in columns] for row in rows])
        medians = np.array([row["f0"] / 2 ** (row["f0_semitones"] / 12) for row in rows])
        semitones, colour = 12 * np.log2(hertz / medians[:, None]), COLOURS[number % len(COLOURS)]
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
