"""A small network that tells voices apart. The sum of its output over any stretch stands for that voice."""

import numpy as np

from phone_models.frontend import MelBank
from phone_models.network import LayerGraph, padded_to_stride
from phone_models.network_layers import STRIDE, Operations, X, residual_blocks

VOICE_BANK = MelBank(56, 60.0, 7600.0)
DIMENSIONS = 128
REACH = 100  # frames on either side
_LEVEL_REACH = 50  # frames; the level is that of the syllables around, and not of the other voice
_RANGE = 13.0  # nepers of power below that level
_THIN, _WIDE, _POOLED = 96, 192, 384


def voice_features(power: np.ndarray) -> np.ndarray:
    """Log mel power less the local level. The spectrum's mean shape stays in, since it marks a voice."""
    total = power.sum(axis=-1, dtype=np.float64)
    padding = [(0, 0)] * (total.ndim - 1) + [(_LEVEL_REACH + 1, _LEVEL_REACH)]
    running = np.pad(np.sqrt(total), padding).cumsum(axis=-1)
    width = 2 * _LEVEL_REACH + 1
    level = 2 * np.log((running[..., width:] - running[..., :-width]) / width + 1e-7)
    return np.asarray(np.maximum(np.log(power) - level[..., None], -_RANGE) / 3 + 2, np.float32)


def forward(ops: Operations[X], features: X) -> X:
    """(frames / 4, DIMENSIONS)."""
    x = ops.reshape(ops.relu(ops.convolve("stem", features, _THIN, 3)), STRIDE * _THIN)
    x = residual_blocks(ops, "voice", ops.convolve("down", ops.normalise(x), _WIDE), _WIDE, (1, 2, 1))
    return ops.convolve("output", ops.relu(ops.convolve("wide", ops.normalise(x), _POOLED)), DIMENSIONS)


class VoiceNetwork:
    def __init__(self, arrays: dict[str, np.ndarray]) -> None:
        graph, features = LayerGraph(arrays), ("features", VOICE_BANK.bands)
        self._session = graph.session([features], forward(graph, features))

    def embed(self, power: np.ndarray) -> np.ndarray:
        """A row for every fourth frame of `VOICE_BANK`'s powers."""
        return np.asarray(self._session.run(None, {"features": padded_to_stride(voice_features(power))})[0])
