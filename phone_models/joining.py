"""Joining a head's scores with its partner's. All are (frames, states) log posteriors, up to a constant.

The partner, a plain network, is the surer about edges. In English it also errs elsewhere than the head, so
their mean is better than either. In other languages it misses many syllables, and is asked only about edges.
"""

import numpy as np

_SHARE, _SHARE_OF_EDGES = np.float32(0.4), np.float32(0.6)  # the partner's
_AROUND = 8  # frames, a power of two; the weights of "around" reach zero here, at about a phone's length
_NEGLIGIBLE = np.float32(1e-3)  # a mean probability so small that the two need not agree on it
_LOWEST_LOGIT = -30  # below the best; subnormal numbers would be slow


def averaged(head: np.ndarray, partner: np.ndarray) -> np.ndarray:
    return np.asarray(head + _SHARE * (partner - head))


def with_edges_moved(head: np.ndarray, partner: np.ndarray) -> np.ndarray:
    """A mean in which each state gets back, around each frame, the probability that the head gave it."""
    mean = head + _SHARE_OF_EDGES * (partner - head)
    return np.asarray(mean + np.log(_probability_around(head) / _probability_around(mean)))


def _probability_around(logits: np.ndarray) -> np.ndarray:
    shares = np.exp(np.maximum(logits - logits.max(axis=1, keepdims=True), _LOWEST_LOGIT))
    shares /= shares.sum(axis=1, keepdims=True) * _AROUND**2
    sums = np.pad(shares, ((_AROUND - 1, _AROUND - 1), (0, 0)), "symmetric")
    doublings = [2**power for power in range(_AROUND.bit_length() - 1)]
    for step in doublings + doublings:  # a running sum of a running sum has triangular weights
        sums = sums[step:] + sums[:-step]
    return np.asarray(sums + _NEGLIGIBLE)
