"""The paper's scorer: MFCCs and deltas, reduced by LDA, under diagonal Gaussian mixtures."""

import numpy as np

from phone_models.frontend import DELTA_REACH, NORMALISATION_REACH, PAPER_BANK, mfcc_with_deltas
from phone_models.scorer import Bank

# Overlapping frames are far from independent, so raw likelihoods would drown the grammar.
LIKELIHOOD_SCALE = 0.25
_FRAMES_AT_ONCE = 64  # keeps the component scores in cache


class MixtureScorer:
    """Arrays: `lda` (54, dims); `means`, `variances` (components, columns, dims); `log_weights`."""

    kind = "gmm"
    bank: Bank = PAPER_BANK
    prior_weight = 1.0
    contrast = 0.48
    reach = NORMALISATION_REACH + 2 * DELTA_REACH

    def __init__(self, arrays: dict[str, np.ndarray]) -> None:
        self.arrays = arrays
        means = arrays["means"].astype(np.float64)
        precisions = 1 / arrays["variances"].astype(np.float64)
        constant = (np.log(precisions / (2 * np.pi)) - means**2 * precisions).sum(axis=2) / 2
        constant += arrays["log_weights"]
        terms = np.concatenate([-precisions / 2, means * precisions, constant[..., None]], axis=2)
        self._shape = means.shape[:2]
        self._terms = np.ascontiguousarray(terms.reshape(-1, terms.shape[2]).T, np.float32)

    def score(self, power: np.ndarray) -> np.ndarray:
        projected = mfcc_with_deltas(power) @ self.arrays["lda"]
        return self.log_likelihoods(projected) * np.float32(LIKELIHOOD_SCALE)

    def trial(self) -> np.ndarray:
        return self.score(np.ones((1, self.bank.bands), np.float32))

    def log_likelihoods(self, features: np.ndarray) -> np.ndarray:
        """Each state's best component stands for the sum, at a fraction of the cost."""
        ones = np.ones((len(features), 1), np.float32)
        expanded = np.concatenate([features**2, features, ones], axis=1, dtype=np.float32)
        scores = np.empty((len(features), self._shape[1]), np.float32)
        for start in range(0, len(features), _FRAMES_AT_ONCE):
            rows = slice(start, start + _FRAMES_AT_ONCE)
            (expanded[rows] @ self._terms).reshape(-1, *self._shape).max(axis=1, out=scores[rows])
        return scores
