"""The lower layers of Whisper's encoder, in 8 bits and without its usual padding to half a minute."""

import hashlib
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from phone_models.frontend import (
    HOP,
    NETWORK_BANK,
    POWER_FLOOR,
    SAMPLE_RATE,
    WIDEST_WINDOW,
    frame_runs,
    spectra_of_run,
)
from phone_models.onnx_graph import OnnxGraph, in_bytes

BANDS = 80
STRIDE = 2  # frames for each row of the encoder's output
STEP = 0.05  # of that output, which is in bytes; few values lie beyond their range
_HEAD_WIDTH = 64  # of one attention head, in every size of Whisper
_HANN = WIDEST_WINDOW * np.hanning(WIDEST_WINDOW + 1)[:-1].astype(np.float32)
_RANGE = 8.0  # bels below the loudest band; Whisper's own floor
_USUAL_PEAK = 1.0  # bels; about the loudest band of speech whose samples peak at a half
_QUIETEST_PEAK = -7.0  # bels; a quieter stretch is not lifted to the level of speech


@cache
def mel_filters(bands: int) -> np.ndarray:
    """Slaney's: linear up to 1 kHz, and each of the same area."""
    step = np.log(6.4) / 27
    mels = np.linspace(0, 15 + np.log(8) / step, bands + 2)
    edges = np.where(mels < 15, mels * 200 / 3, 1000 * np.exp(step * (mels - 15)))
    bins = np.fft.rfftfreq(WIDEST_WINDOW, 1 / SAMPLE_RATE)
    triangles = [
        np.interp(bins, edges[n : n + 3], [0, 2 / (edges[n + 2] - edges[n]), 0]) for n in range(bands)
    ]
    return np.array(triangles, np.float32)


class JointBank:
    """The network's mel powers and then Whisper's, side by side for the same frames."""

    bands = NETWORK_BANK.bands + BANDS
    ours, whispers = slice(0, NETWORK_BANK.bands), slice(NETWORK_BANK.bands, None)

    def stream(self, blocks: Iterable[np.ndarray]) -> Iterator[np.ndarray]:
        for samples, count in frame_runs(blocks):
            frames = sliding_window_view(samples, WIDEST_WINDOW)[::HOP][:count] * _HANN
            # Only a scaled transform stays in single precision.
            power = np.abs(np.fft.rfft(frames, norm="forward")) ** 2 @ mel_filters(BANDS).T
            yield np.hstack([NETWORK_BANK.power(spectra_of_run(samples, count)), power + POWER_FLOOR])

    def total(self, power: np.ndarray) -> np.ndarray:
        return NETWORK_BANK.total(power[:, self.ours])


JOINT_BANK = JointBank()


class EncoderName(NamedTuple):
    """Which encoder a head was trained on."""

    repository: str  # on Hugging Face
    layers: tuple[int, ...]  # whose outputs it takes, from 1
    digest: str  # of the weights up to the last of them

    def needs(self, weight: str) -> bool:
        layers = (f"layers.{number}." for number in range(max(self.layers)))
        return weight.startswith(("conv1.", "conv2.", "embed_positions.", *layers))


def digest_of(weights: Mapping[str, np.ndarray]) -> str:
    """In half precision, as Whisper was published, so that a copy in either precision passes."""
    digest = hashlib.sha256()
    for name in sorted(weights):
        digest.update(name.encode())
        digest.update(np.ascontiguousarray(weights[name], "<f2").data)
    return digest.hexdigest()


class WhisperEncoder:
    """The weights have Transformers' names, less `model.encoder.`."""

    def __init__(self, weights: Mapping[str, np.ndarray], layers: Sequence[int]) -> None:
        self._positions = weights["embed_positions.weight"].astype(np.float32)
        width = self._positions.shape[1]
        self.width = width * len(layers)
        graph = _EncoderGraph(weights, width)
        x, kept = graph.stem("levels", "positions"), []
        for number in range(max(layers)):
            x = graph.layer(f"layers.{number}", x)
            if number + 1 in layers:
                kept.append(graph.normalised(x))
        result = graph.node("Mul", graph.node("Concat", *kept, axis=1), graph.constant(1 / STEP))
        self._session = graph.session([("levels", BANDS), ("positions", width)], (result, self.width))

    def encode(self, power: np.ndarray) -> np.ndarray:
        """(frames / 2, width) bytes from Whisper's mel powers, for an even number of frames up to 3,000."""
        bels = np.log10(power)
        below_peak = np.maximum(bels - max(bels.max(), _QUIETEST_PEAK), -_RANGE)
        levels = ((below_peak + _USUAL_PEAK + 4) / 4).astype(np.float32)
        inputs = {"levels": levels, "positions": self._positions[: len(power) // STRIDE]}
        return np.asarray(np.rint(self._session.run(None, inputs)[0]).clip(-127, 127), np.int8)


class _EncoderGraph(OnnxGraph):
    def __init__(self, weights: Mapping[str, np.ndarray], width: int) -> None:
        super().__init__()
        self._weights, self._width = weights, width

    def stem(self, levels: str, positions: str) -> str:
        """In floats: in 8 bits, its rounding alone would be an eighth of the output."""
        x = levels
        for name, stride in (("conv1", 1), ("conv2", STRIDE)):
            weight, bias = self._affine(name)
            by_tap = weight.transpose(2, 1, 0).reshape(-1, len(weight))
            inputs = self.taps(x, self.constant(0), 3, stride=stride)
            x = self.node("Gemm", inputs, self.constant(by_tap), self.constant(bias))
            x = self.node("Gelu", x)
        return self.node("Add", x, positions)

    def layer(self, name: str, x: str) -> str:
        norm, plain = f"{name}.self_attn_layer_norm", self.normalised(x)
        batched = self.constant([1, -1, self._width], "int64")
        parts = [
            self.node(
                "Reshape", self._linear(plain, *self._after(norm, f"{name}.self_attn.{p}_proj")), batched
            )
            for p in "qkv"
        ]
        attended = self.node("MultiHeadAttention", *parts, num_heads=self._width // _HEAD_WIDTH)
        attended = self.node("Reshape", attended, self.constant([-1, self._width], "int64"))
        x = self.node("Add", x, self._linear(attended, *self._affine(f"{name}.self_attn.out_proj")))
        hidden = self._linear(self.normalised(x), *self._after(f"{name}.final_layer_norm", f"{name}.fc1"))
        return self.node(
            "Add", x, self._linear_by_row(self.node("Gelu", hidden), *self._affine(f"{name}.fc2"))
        )

    def normalised(self, x: str) -> str:
        return self.node("LayerNormalization", x, self.constant(np.ones(self._width)))

    def _affine(self, name: str) -> tuple[np.ndarray, np.ndarray]:
        """The projection of the keys has no bias."""
        weight = self._weights[f"{name}.weight"].astype(np.float32)
        return weight, self._weights.get(f"{name}.bias", np.zeros(len(weight))).astype(np.float32)

    def _after(self, norm: str, name: str) -> tuple[np.ndarray, np.ndarray]:
        """With the normalisation's gains and shifts folded in."""
        (gain, shift), (weight, bias) = self._affine(norm), self._affine(name)
        return weight * gain, bias + weight @ shift

    def _linear(self, x: str, weight: np.ndarray, bias: np.ndarray) -> str:
        product = self.byte_product(self.nodes("DynamicQuantizeLinear", 3, x), *in_bytes(weight))
        return self.node("Add", product, self.constant(bias))

    def _linear_by_row(self, x: str, weight: np.ndarray, bias: np.ndarray) -> str:
        """A few frames have values twenty times the others', so each frame gets its own scale."""
        peaks = self.node("Max", self.node("ReduceMax", x, axes=[1]), self.constant(1))
        scaled = self.node("Mul", x, self.node("Reciprocal", peaks))
        product = self.byte_product(self.nodes("DynamicQuantizeLinear", 3, scaled), *in_bytes(weight))
        return self.node("Add", self.node("Mul", product, peaks), self.constant(bias))
