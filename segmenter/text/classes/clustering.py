"""EM for the latent-class model of Müller, Möbius and Prescher (2000): p(y) = Σ p(c) Π p(y_i | c)."""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array

Observation = tuple[str, ...]

ITERATIONS = 50
_TINY = 1e-40  # keeps a product of five probabilities above zero


class Table(NamedTuple):
    """Distinct observations: `rows[n, i]` is an index into `values[i]`."""

    values: list[list[str]]
    rows: np.ndarray
    counts: np.ndarray


class Mixture(NamedTuple):
    priors: np.ndarray  # (classes,)
    shares: list[np.ndarray]  # for each dimension, (values, classes)

    def joint(self, rows: np.ndarray) -> np.ndarray:
        """p(y, c), shaped (observations, classes)."""
        product = (self.shares[0] * self.priors)[rows[:, 0]]
        for dimension in range(1, len(self.shares)):
            product *= self.shares[dimension][rows[:, dimension]]
        return np.asarray(product)


def tabulate(counts: Mapping[Observation, float]) -> Table:
    observations = sorted(counts)
    values = [sorted(set(column)) for column in zip(*observations, strict=True)]
    numbers = [{value: n for n, value in enumerate(column)} for column in values]
    rows = [[n[value] for n, value in zip(numbers, row, strict=True)] for row in observations]
    return Table(values, np.array(rows, np.int32), np.array([counts[row] for row in observations], float))


def em_steps(table: Table, classes: int, seed: Sequence[int]) -> Iterator[tuple[Mixture, float]]:
    """From a random start, each model in turn with its mean log likelihood."""
    rng, count = np.random.default_rng(seed), len(table.counts)
    weights = table.counts / table.counts.sum()
    gather = [
        csr_array((weights, (column, np.arange(count))), (len(values), count))
        for values, column in zip(table.values, table.rows.T, strict=True)
    ]
    memberships = rng.random((count, classes)) ** 2
    memberships /= memberships.sum(axis=1, keepdims=True)
    while True:
        expected = [matrix @ memberships for matrix in gather]
        priors = np.maximum(expected[0].sum(axis=0), _TINY)
        mixture = Mixture(priors, [np.maximum(counts / priors, _TINY) for counts in expected])
        memberships = mixture.joint(table.rows)
        probabilities = memberships.sum(axis=1)
        memberships /= probabilities[:, None]
        yield mixture, float(weights @ np.log(probabilities))


def fit_mixture(table: Table, classes: int, restarts: int, iterations: int, seed: int) -> Mixture:
    """The likeliest of the restarts, with its classes from the most probable down."""
    finals = []
    for restart in range(restarts):
        steps = em_steps(table, classes, (seed, restart))
        for _ in range(iterations - 1):
            next(steps)
        finals.append(next(steps))
    best = max(finals, key=lambda final: final[1])[0]
    order = np.argsort(-best.priors, kind="stable")
    return Mixture(best.priors[order], [shares[:, order] for shares in best.shares])
