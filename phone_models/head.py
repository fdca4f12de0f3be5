"""The scorer of `precise`: our network as the head of Whisper's encoder."""

from collections.abc import Callable
from dataclasses import replace
from itertools import pairwise
from typing import cast

import numpy as np

from phone_models import whisper_encoder
from phone_models.frontend import NETWORK_BANK, normalised_log_mel
from phone_models.hmms import PhoneHmms
from phone_models.joining import averaged, with_edges_moved
from phone_models.network import (
    PARTNER,
    Network,
    NetworkScorer,
    pack_weights,
    padded_to_stride,
    unpack_weights,
)
from phone_models.network_layers import ENCODED_LAYER, STRIDE
from phone_models.scorer import Bank
from phone_models.whisper_encoder import JOINT_BANK, STEP, EncoderName, WhisperEncoder

# Attention's cost for each frame grows with the window. Both are in frames.
WINDOW = 1000
_CONTEXT = 50  # heard on either side of a window, and scored with its neighbour
_FOR_EDGES = "for_edges"  # a flag among the arrays of a partner that is asked only about edges

EncoderLoader = Callable[[EncoderName], WhisperEncoder]


class HeadScorer(NetworkScorer):
    """The encoder is not ours to ship, so it is loaded when it is first needed."""

    kind = "head"
    bank: Bank = JOINT_BANK
    prior_weight = 0.3  # a head is sure enough of rare phones to need less help for them

    def __init__(self, arrays: dict[str, np.ndarray], encoder_name: EncoderName, load: EncoderLoader) -> None:
        self.arrays, self.encoder_name, self._load = arrays, encoder_name, load
        self._width = arrays[ENCODED_LAYER].shape[1]
        self._network = Network(arrays, self.prior_weight, self._width)
        partner = {
            name.removeprefix(PARTNER): own for name, own in arrays.items() if name.startswith(PARTNER)
        }
        self._partner = Network(partner, self.prior_weight) if partner else None
        self._join = with_edges_moved if _FOR_EDGES in partner else averaged

    @property
    def encoder(self) -> WhisperEncoder:
        return self._load(self.encoder_name)

    def score(self, power: np.ndarray) -> np.ndarray:
        features = padded_to_stride(normalised_log_mel(power[:, JOINT_BANK.ours]))
        encoded = encode_in_windows(self.encoder, padded_to_stride(power[:, JOINT_BANK.whispers]))
        return self.scores_of(features, encoded)[: len(power)]

    def trial(self) -> np.ndarray:
        features = np.ones((STRIDE, NETWORK_BANK.bands), np.float32)
        encoded = np.ones((STRIDE // whisper_encoder.STRIDE, self._width), np.int8)
        return self.scores_of(features, encoded)

    def scores_of(self, features: np.ndarray, encoded: np.ndarray | None) -> np.ndarray:
        scores = self._network.scores(features=features, encoded=np.asarray(encoded) * np.float32(STEP))
        return self._join(scores, self._partner.scores(features=features)) if self._partner else scores

    def with_arrays(self, arrays: dict[str, np.ndarray]) -> "HeadScorer":
        return HeadScorer(arrays, self.encoder_name, self._load)


def encode_in_windows(encoder: WhisperEncoder, power: np.ndarray) -> np.ndarray:
    """An even number of frames, in overlapping windows of equal length."""
    stride = whisper_encoder.STRIDE
    windows = -(-len(power) // WINDOW)
    cuts = stride * np.linspace(0, len(power) // stride, windows + 1).astype(int)
    parts = []
    for first, end in pairwise(cuts):
        lead = min(first, _CONTEXT)
        encoded = encoder.encode(power[first - lead : end + _CONTEXT])
        parts.append(encoded[lead // stride : (lead + end - first) // stride])
    return np.concatenate(parts)


def as_head(hmms: PhoneHmms, encoder_name: EncoderName, load: EncoderLoader) -> PhoneHmms:
    """A network that scores as before, until training has taught it to heed the encoder."""
    weights = unpack_weights(cast(NetworkScorer, hmms.scorer).arrays)
    width = len(weights["down1.bias"])
    weights[ENCODED_LAYER] = np.zeros((width, load(encoder_name).width), np.float32)
    weights[f"{ENCODED_LAYER}.bias"] = np.zeros(width, np.float32)
    return replace(hmms, scorer=HeadScorer(pack_weights(weights, hmms.log_prior), encoder_name, load))


def with_partner(head: PhoneHmms, plain: PhoneHmms, *, for_edges: bool = False) -> PhoneHmms:
    """With the scores of a network that has the same outputs joined in. Fine-tuning drops them again."""
    partner = plain.scorer.arrays | ({_FOR_EDGES: np.ones(1, bool)} if for_edges else {})
    arrays = head.scorer.arrays | {PARTNER + name: values for name, values in partner.items()}
    return replace(head, scorer=cast(HeadScorer, head.scorer).with_arrays(arrays))
