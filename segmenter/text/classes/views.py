"""Syllable classes and their test as text and as pictures."""

from collections.abc import Mapping, Sequence
from itertools import zip_longest
from typing import TYPE_CHECKING

import numpy as np

if TYPE_CHECKING:
    from matplotlib.figure import Figure

Likeliest = Sequence[Mapping[str, Sequence[tuple[str, float]]]]  # for each class and dimension

_COLOURS = ("#9ec1e3", "#c3d9ee", "#f2cf9e", "#f8e3c5", "#c5dfc0")


def class_table(priors: np.ndarray, likeliest: Likeliest) -> str:
    width = max(len(value) for columns in likeliest for column in columns.values() for value, _ in column)
    lines = [" " * 17 + "".join(f"{name:<{width + 10}}" for name in likeliest[0])]
    for number, (prior, columns) in enumerate(zip(priors, likeliest, strict=True)):
        for line, row in enumerate(zip_longest(*columns.values())):
            cells = [f"{cell[0]:<{width}} {cell[1]:.3f}    " if cell else " " * (width + 10) for cell in row]
            lines.append(f"{'' if line else f'class {number:<3} {prior:.3f}':<17}" + "".join(cells))
        lines.append("")
    return "\n".join(line.rstrip() for line in lines[:-1])


def draw_classes(priors: np.ndarray, likeliest: Likeliest) -> "Figure":
    """A row for each class; in each dimension, a bar divided among the likeliest values."""
    from matplotlib.figure import Figure

    figure = Figure((11, 0.8 + 0.28 * len(priors)), layout="constrained")
    widths = [3, 3, 3, 1.8, 1.3][: len(likeliest[0])]
    axes = figure.subplots(1, len(widths), sharey=True, width_ratios=widths)
    for axis, name, width in zip(axes, likeliest[0], widths, strict=True):
        for number, columns in enumerate(likeliest):
            left = 0.0
            for rank, (value, share) in enumerate(columns[name]):
                axis.barh(number, share, 0.82, left, color=_COLOURS[rank % len(_COLOURS)], edgecolor="white")
                if share * width / sum(widths) > 0.0075 * (len(value) + 0.5):
                    axis.text(
                        left + share / 2, number, value, ha="center", va="center", size=8, parse_math=False
                    )
                left += share
        axis.set(title=name, xlim=(0, 1), ylim=(len(priors) - 0.5, -0.5))
        axis.set_xticks([0, 0.5, 1], ["0", "0.5", "1"])
    axes[0].set_yticks(range(len(priors)), [f"{number} ({p:.3f})" for number, p in enumerate(priors)], size=8)
    axes[0].set_ylabel("Class (probability)")
    return figure


def draw_accuracies(results: Mapping[str, Mapping[int, Mapping[str, float]]]) -> "Figure":
    """A panel for each title: pseudo-disambiguation against the number of classes, as in figure 6."""
    from matplotlib.figure import Figure

    figure = Figure((5 * len(results), 3.6), layout="constrained")
    axes = figure.subplots(1, len(results), sharey=True, squeeze=False)[0]
    for axis, (title, by_classes) in zip(axes, results.items(), strict=True):
        for part, marker in zip(next(iter(by_classes.values())), "os^", strict=True):
            axis.plot(
                list(by_classes), [r[part] for r in by_classes.values()], marker=marker, ms=4, label=part
            )
        axis.set_title(title, parse_math=False)
        axis.set_xlabel("Classes")
        axis.grid(alpha=0.3)
    axes[0].set_ylabel("Accuracy (%)")
    axes[0].legend(frameon=False)
    return figure
