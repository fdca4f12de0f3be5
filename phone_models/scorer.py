"""What the decoder needs from an acoustic model."""

from collections.abc import Iterable, Iterator
from typing import Protocol

import numpy as np


class Bank(Protocol):
    """The filters whose powers a scorer takes."""

    @property
    def bands(self) -> int: ...

    def stream(self, blocks: Iterable[np.ndarray]) -> Iterator[np.ndarray]:
        """(frames, bands) powers from 16 kHz blocks of any sizes."""
        ...

    def total(self, power: np.ndarray) -> np.ndarray:
        """Each frame's loudness, as a power."""
        ...


class Scorer(Protocol):
    kind: str
    bank: Bank
    reach: int  # frames on either side that one frame's scores depend on; a multiple of four
    prior_weight: float  # scores plus this much of the log priors are log posteriors
    contrast: float  # how far a wrong state falls behind the best one, as a share of the network's
    arrays: dict[str, np.ndarray]  # all that is needed to make it again

    def score(self, power: np.ndarray) -> np.ndarray:
        """(frames, columns) log likelihoods from mel powers, up to a constant for each frame."""
        ...

    def trial(self) -> np.ndarray:
        """The scores of a few made-up frames, to check `arrays` by. It needs nothing else."""
        ...
