"""What the decoder needs from an acoustic model."""

from typing import Protocol

import numpy as np

from phone_models.frontend import MelBank


class Scorer(Protocol):
    kind: str
    bank: MelBank
    reach: int  # frames on either side that one frame's scores depend on; a multiple of four
    prior_weight: float  # scores plus this much of the log priors are log posteriors
    contrast: float  # how far a wrong state falls behind the best one, as a share of the network's
    arrays: dict[str, np.ndarray]  # all that is needed to make it again

    def score(self, power: np.ndarray) -> np.ndarray:
        """(frames, columns) log likelihoods from mel powers, up to a constant for each frame."""
        ...
