"""`plot_vowels`: each speaker's vowel space, fit to print."""

from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patheffects import withStroke

from segmenter.analysis.measuring.tables import Measurements
from segmenter.errors import SegmenterError
from segmenter.io.pictures import font_families
from segmenter.text.phones.alphabets import label_in_ipa, unstressed

Row = dict[str, Any]

MOST_SPEAKERS = 12
PANEL = (5.0, 4.2)  # inches
COLOURS = [*colormaps["tab10"](range(10)), *colormaps["Dark2"](range(8))]
SHORTEST_VOWEL = 0.05  # seconds; a shorter one does not reach its target
_FEWEST_FOR_AN_ELLIPSE = 3
_LABEL_ROOM = (0.075, 0.075)  # that a label needs, as shares of the axes
_MARGIN = 0.1  # around the tokens, as a share of their range


def plot_vowels(measurements: Measurements, *, normalised: bool = False, all_vowels: bool = False) -> Figure:
    """Draw each speaker's vowels by their first two formants, on axes that all speakers share.

    Each vowel has its mean, and an ellipse of one standard deviation.

    Parameters
    ----------
    measurements : Measurements
        From `measure` with `acoustics=True`.
    normalised : bool
        Use Lobanov's z-scores, and not Hz.
    all_vowels : bool
        By default, only stressed vowels of 50 ms or more that are not in doubt are drawn.

    Returns
    -------
    matplotlib.figure.Figure

    Examples
    --------
    >>> segmenter.plot_vowels(segmenter.measure("aligned/", acoustics=True)).savefig("vowels.pdf")
    """
    if measurements.phones and "f1" not in measurements.phones[0]:
        raise SegmenterError("a vowel plot needs formants: measure with acoustics=True")
    speakers = dict(list(by_speaker(measurements.phones).items())[:MOST_SPEAKERS]) or {"": []}
    columns = min(len(speakers), 3)
    rows = -(-len(speakers) // columns)
    figure = Figure((columns * PANEL[0], rows * PANEL[1]), layout="constrained")
    axes = [figure.add_subplot(rows, columns, number + 1) for number in range(len(speakers))]
    draw_vowel_spaces(axes, speakers, normalised, all_vowels)
    return figure


def by_speaker(rows: Sequence[Row]) -> dict[str, list[Row]]:
    """By a title for each speaker of each file."""
    groups, names = defaultdict(list), {row["file"]: Path(row["file"]).name for row in rows}
    are_distinct = len(set(names.values())) == len(names)
    for row in rows:
        groups[
            ", ".join(filter(None, (names[row["file"]] if are_distinct else row["file"], row["speaker"])))
        ].append(row)
    return dict(groups)


def chosen_vowels(phones: Sequence[Row], all_vowels: bool = False) -> tuple[list[Row], str]:
    """The tokens to draw, and a sentence that says which they are."""
    vowels = [row for row in phones if row["f1"] and row["f2"]]
    if all_vowels:
        return vowels, f"All {len(vowels)} vowels"
    marks_stress = any(row["stress"] for row in vowels)
    # Without a transcript, no label says which vowels are stressed.
    chosen = [
        row
        for row in vowels
        if (row["stress"] or not marks_stress) and row["duration"] >= SHORTEST_VOWEL and not row["doubt"]
    ]
    which = "stressed, " if marks_stress else ""
    return (
        chosen,
        f"{len(chosen)} of {len(vowels)} vowels: {which}{1000 * SHORTEST_VOWEL:.0f} ms or more, not in doubt",
    )


def vowel_name(row: Row) -> str:
    return unstressed(label_in_ipa(row["label"]))


def draw_vowel_spaces(
    axes: Sequence[Axes], speakers: dict[str, list[Row]], normalised: bool, all_vowels: bool
) -> None:
    names = ("f2_lobanov", "f1_lobanov") if normalised else ("f2", "f1")
    places: list[dict[str, list[tuple[float, float]]]] = []
    for axis, (title, phones) in zip(axes, speakers.items(), strict=True):
        chosen, sentence = chosen_vowels(
            [row for row in phones if row[names[0]] and row[names[1]]], all_vowels
        )
        places.append(defaultdict(list))
        for row in chosen:
            places[-1][vowel_name(row)].append((row[names[0]], row[names[1]]))
        axis.set_title(
            f"{title}\n{sentence}".strip(), fontsize=10, parse_math=False, family=font_families(title)
        )
    everything = np.array(
        [place for by_vowel in places for tokens in by_vowel.values() for place in tokens] or [(0, 0)]
    )
    margin = np.maximum(_MARGIN * np.ptp(everything, axis=0), 0.2 if normalised else 50)
    low, high = everything.min(axis=0) - margin, everything.max(axis=0) + margin
    vowels = sorted({vowel for by_vowel in places for vowel in by_vowel})
    colours = {vowel: COLOURS[number % len(COLOURS)] for number, vowel in enumerate(vowels)}
    unit = "Lobanov" if normalised else "Hz"
    for axis, by_vowel in zip(axes, places, strict=True):
        axis.set(xlim=(high[0], low[0]), ylim=(high[1], low[1]), xlabel=f"F2 ({unit})", ylabel=f"F1 ({unit})")
        means = np.array([np.mean(tokens, axis=0) for tokens in by_vowel.values()]).reshape(-1, 2)
        labels = low + (high - low) * apart((means - low) / (high - low))
        for (vowel, tokens), mean, label in zip(by_vowel.items(), means, labels, strict=True):
            _draw_vowel(axis, vowel, np.array(tokens), mean, label, colours[vowel])


def apart(places: np.ndarray) -> np.ndarray:
    """For points in the unit square, the nearest places where their labels do not collide."""
    steps = np.arange(-12, 13) / 3
    moves = (
        np.array(sorted(((x, y) for x in steps for y in steps), key=lambda move: np.hypot(*move)))
        * _LABEL_ROOM
    )
    taken = np.zeros((0, 2))
    for place in places:
        tries = (place + moves).clip(np.divide(_LABEL_ROOM, 2), 1 - np.divide(_LABEL_ROOM, 2))
        collides = (np.abs(tries[:, None] - taken) < np.multiply(_LABEL_ROOM, 0.99)).all(axis=2).any(axis=1)
        taken = np.vstack([taken, tries[collides.argmin()]])
    return taken


def outline_of(tokens: np.ndarray) -> np.ndarray:
    """Points on the ellipse of one standard deviation; none for too few tokens."""
    if len(tokens) < _FEWEST_FOR_AN_ELLIPSE:
        return np.zeros((0, 2))
    variances, directions = np.linalg.eigh(np.cov(tokens.T))
    angles = np.linspace(0, 2 * np.pi, 49)
    circle = np.column_stack([np.cos(angles), np.sin(angles)])
    return np.asarray(tokens.mean(axis=0) + (circle * np.sqrt(variances.clip(0))) @ directions.T)


def _draw_vowel(
    axis: Axes, vowel: str, tokens: np.ndarray, mean: np.ndarray, label: np.ndarray, colour: Any
) -> None:
    axis.scatter(tokens[:, 0], tokens[:, 1], s=9, color=colour, alpha=0.3, linewidths=0)
    axis.plot(*outline_of(tokens).T, color=colour, linewidth=1.1)
    axis.plot(
        [mean[0], label[0]],
        [mean[1], label[1]],
        "-o",
        color=colour,
        linewidth=0.7,
        markersize=3,
        markevery=[0],
    )
    style: dict[str, Any] = {
        "parse_math": False,
        "family": font_families(vowel),
        "ha": "center",
        "va": "center",
    }
    outline = [withStroke(linewidth=3.5, foreground="white")]
    axis.text(label[0], label[1], vowel, color=colour, fontsize=14, path_effects=outline, **style)
