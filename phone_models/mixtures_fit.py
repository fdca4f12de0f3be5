"""Fitting LDA and Gaussian mixtures to frames whose states are known."""

import warnings
from collections.abc import Callable, Iterable

import numpy as np
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis
from sklearn.exceptions import ConvergenceWarning
from sklearn.mixture import GaussianMixture

from phone_models.mixtures import MixtureScorer

LDA_DIMENSIONS = 40
_LDA_FRAMES = 400_000
_FEWEST_FRAMES_PER_COMPONENT = 40
_MOST_FRAMES_PER_COMPONENT = 500
_PRIOR_FRAMES = 8.0  # how many frames of the overall variance every component is lent
_UNUSED_COMPONENT = -1e4


def fit_lda(features: np.ndarray, columns: np.ndarray, rng: np.random.Generator) -> np.ndarray:
    chosen = rng.permutation(len(features))[:_LDA_FRAMES]
    sample = features[chosen].astype(np.float64)
    sample += rng.normal(0, 1e-3, sample.shape)  # digital silence has no variance
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", UserWarning)  # about states with one frame
        lda = LinearDiscriminantAnalysis(solver="eigen").fit(sample, columns[chosen])
    return np.asarray(lda.scalings_[:, :LDA_DIMENSIONS], np.float32)


def fit_mixtures(
    features: np.ndarray,
    columns: np.ndarray,
    column_count: int,
    *,
    lda: np.ndarray,
    components: int,
    rng: np.random.Generator,
    mapper: Callable[..., Iterable[None]] = map,
) -> MixtureScorer:
    """A scarce state gets fewer components, and one never seen gets the overall Gaussian."""
    overall = features[:: max(1, len(features) // 100_000)] @ lda
    overall_variance = overall.var(axis=0) + 1e-6
    means = np.tile(overall.mean(axis=0), (components, column_count, 1))
    variances = np.tile(overall_variance, (components, column_count, 1))
    log_weights = np.full((components, column_count), _UNUSED_COMPONENT, np.float32)
    log_weights[0] = 0
    shuffled = rng.permutation(len(columns))
    order = shuffled[np.argsort(columns[shuffled], kind="stable")]
    starts = np.searchsorted(columns[order], np.arange(column_count + 1))
    seed = int(rng.integers(1 << 31))
    spread = np.sqrt(overall_variance)

    def fit_column(column: int) -> None:
        rows = order[starts[column] : starts[column + 1]]
        frames = features[rows[: _MOST_FRAMES_PER_COMPONENT * max(components, 8)]] @ lda
        if not len(frames):
            return
        count = min(components, max(1, len(frames) // _FEWEST_FRAMES_PER_COMPONENT))
        weight, mean, variance = _mixture(frames.astype(np.float64) / spread, count, seed)
        seen = (weight * len(frames))[:, None]
        means[:count, column] = mean * spread
        variances[:count, column] *= (seen * variance + _PRIOR_FRAMES) / (seen + _PRIOR_FRAMES)
        log_weights[:count, column] = np.log(weight + 1e-12)

    with warnings.catch_warnings():
        warnings.simplefilter("ignore", ConvergenceWarning)
        list(mapper(fit_column, range(column_count)))
    return MixtureScorer({"lda": lda, "means": means, "variances": variances, "log_weights": log_weights})


def _mixture(frames: np.ndarray, count: int, seed: int) -> tuple[np.ndarray, ...]:
    if count == 1:
        return np.ones(1), frames.mean(axis=0)[None], frames.var(axis=0)[None] + 0.01
    mixture = GaussianMixture(
        count, covariance_type="diag", reg_covar=0.01, max_iter=15, tol=0.01,
        init_params="random_from_data", random_state=seed,
    ).fit(frames)  # fmt: skip
    return mixture.weights_, mixture.means_, mixture.covariances_
