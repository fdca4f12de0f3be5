"""The pseudo-disambiguation test of Müller, Möbius and Prescher (2000, section 4.1).

Syllable types are cut from the data whole. Each is set against a rival that differs in one part,
and that occurs nowhere in the data. That part is drawn evenly from those seen in training or, in the
harder form of the test, by the number of types that have it.
"""

from collections import Counter
from collections.abc import Iterable, Mapping

import numpy as np

from segmenter.errors import SegmenterError
from segmenter.text.classes.clustering import ITERATIONS, Observation, Table, fit_mixture, tabulate
from segmenter.text.classes.syllable_counts import DIMENSIONS

CLASS_COUNTS = (1, 2, 4, 6, 8, 12, 16, 25, 35, 50, 75, 100, 150, 200)
_HELD_OUT = 3000


def pseudo_disambiguation(
    counts: Mapping[Observation, float], class_counts: Iterable[int], restarts: int, seed: int, hard: bool
) -> dict[int, dict[str, float]]:
    """Per cent right for onset, nucleus and coda, by the likeliest restart at each number of classes."""
    rng, table = np.random.default_rng(seed), tabulate(counts)
    held = _held_out(table, rng)
    training = Table(table.values, table.rows[~held], table.counts[~held])
    contests = [_contests(table, held, dimension, hard, rng) for dimension in range(3)]
    results: dict[int, dict[str, float]] = {}
    for classes in sorted(set(class_counts)):
        mixture = fit_mixture(training, classes, restarts, ITERATIONS, seed)
        results[classes] = {}
        for name, (true, rival) in zip(DIMENSIONS, contests, strict=False):
            margins = mixture.joint(true).sum(axis=1) - mixture.joint(rival).sum(axis=1)
            results[classes][name] = float(50 * (1 + np.sign(margins)).mean())  # a tie is a guess
    return results


def _held_out(table: Table, rng: np.random.Generator) -> np.ndarray:
    """Up to 3,000 types, and at most 30 %, such that each of their parts stays in training."""
    left = Counter(part for row in table.rows.tolist() for part in enumerate(row))
    held, room = np.zeros(len(table.rows), bool), min(_HELD_OUT, int(0.3 * len(table.rows)))
    for index in rng.permutation(len(held)):
        its_parts = list(enumerate(table.rows[index].tolist()))
        if room and all(left[part] > 1 for part in its_parts):
            left.subtract(its_parts)
            held[index], room = True, room - 1
    return held


def _contests(
    table: Table, held: np.ndarray, dimension: int, hard: bool, rng: np.random.Generator
) -> tuple[np.ndarray, np.ndarray]:
    attested, pairs = set(map(tuple, table.rows.tolist())), []
    weights = np.bincount(table.rows[:, dimension]) ** hard
    for row in table.rows[held].tolist():
        values = np.argsort(rng.exponential(1 / weights)).tolist()  # a weighted shuffle
        rivals = ((*row[:dimension], value, *row[dimension + 1 :]) for value in values)
        if rival := next((rival for rival in rivals if rival not in attested), None):
            pairs.append((row, rival))
    if not pairs:
        raise SegmenterError("there are too few kinds of syllable for the test")
    true, rivals_found = np.array(pairs).transpose(1, 0, 2)
    return true, rivals_found
