"""The bottom level of the hierarchy: an HMM for every unit, and the scorer of their states."""

from dataclasses import dataclass

import numpy as np

from phone_models.phoneset import STATES, PhoneSet
from phone_models.scorer import Scorer


@dataclass(frozen=True, eq=False)
class PhoneHmms:
    phoneset: PhoneSet
    scorer: Scorer
    columns: np.ndarray  # (states,): the scorer's column for each state
    moves: np.ndarray  # (units, 3, 3): see `topology`
    log_prior: np.ndarray  # (columns,): each column's share of the training frames

    def check(self) -> None:
        """Raise ValueError unless the parts fit each other."""
        units = len(self.phoneset.units)
        scores = self.scorer.trial()
        if not (
            self.columns.shape == (units * STATES,)
            and self.columns.dtype.kind == "i"
            and self.moves.shape == (units, STATES, 3)
            and self.log_prior.shape == scores.shape[1:]
            and 0 <= self.columns.min() <= self.columns.max() < scores.shape[1]
            and np.isfinite(scores).all()
        ):
            raise ValueError("the phone models do not fit the phone set")


def log_shares(columns: np.ndarray, count: int, weights: np.ndarray | None = None) -> np.ndarray:
    seen = np.bincount(columns, weights, minlength=count) + 20.0  # so that rare columns are not overrated
    return np.asarray(np.log(seen / seen.sum()), np.float32)
