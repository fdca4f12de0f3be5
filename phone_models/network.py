"""The network scorer, run in 8-bit arithmetic by ONNX Runtime."""

import numpy as np

from phone_models.frontend import NETWORK_BANK, NORMALISATION_REACH, normalised_log_mel
from phone_models.network_layers import REACH, STRIDE, forward
from phone_models.onnx_graph import OnnxGraph, Value, in_bytes
from phone_models.scorer import Bank

PARTNER = "partner."  # opens the names of a second network's arrays, which is not trained with the first
_FLOAT_LAYERS = ("stem",)


def pack_weights(
    weights: dict[str, np.ndarray], log_prior: np.ndarray | None = None
) -> dict[str, np.ndarray]:
    """Trained weights as a scorer's arrays: bytes, with a scale for each row."""
    arrays = {} if log_prior is None else {"log_prior": log_prior}
    for name, values in weights.items():
        arrays[name] = values
        if values.ndim == 2 and name not in _FLOAT_LAYERS:
            arrays[name], arrays[f"{name}.scale"] = in_bytes(values)
    return arrays


def unpack_weights(arrays: dict[str, np.ndarray]) -> dict[str, np.ndarray]:
    return {
        name: values * arrays[f"{name}.scale"][:, None] if f"{name}.scale" in arrays else values
        for name, values in arrays.items()
        if name != "log_prior" and not name.endswith(".scale") and not name.startswith(PARTNER)
    }


class Network:
    """Packed weights, ready to run. With an `encoded_width`, it is the head of an encoder."""

    def __init__(self, arrays: dict[str, np.ndarray], prior_weight: float, encoded_width: int = 0) -> None:
        builder = LayerGraph(arrays)
        features = ("features", NETWORK_BANK.bands)
        encoded = ("encoded", encoded_width) if encoded_width else None
        logits, width = forward(builder, features, len(arrays["log_prior"]), encoded)
        scores = builder.node("Sub", logits, builder.constant(prior_weight * arrays["log_prior"]))
        self._session = builder.session([features, encoded] if encoded else [features], (scores, width))

    def scores(self, **inputs: np.ndarray) -> np.ndarray:
        return np.asarray(self._session.run(None, inputs)[0])


def padded_to_stride(rows: np.ndarray) -> np.ndarray:
    return rows[np.minimum(np.arange(len(rows) + -len(rows) % STRIDE), len(rows) - 1)]


class NetworkScorer:
    kind = "network"
    bank: Bank = NETWORK_BANK
    prior_weight = 0.6
    contrast = 1.0
    reach = NORMALISATION_REACH + REACH

    def __init__(self, arrays: dict[str, np.ndarray]) -> None:
        self.arrays = arrays
        self._network = Network(arrays, self.prior_weight)

    def score(self, power: np.ndarray) -> np.ndarray:
        return self.scores_of(padded_to_stride(normalised_log_mel(power)), None)[: len(power)]

    def scores_of(self, features: np.ndarray, encoded: np.ndarray | None) -> np.ndarray:
        """From inputs as training has them. Only a head heeds `encoded`, which is in bytes."""
        return self._network.scores(features=features)

    def trial(self) -> np.ndarray:
        return self.score(np.ones((STRIDE, self.bank.bands), np.float32))

    def with_arrays(self, arrays: dict[str, np.ndarray]) -> "NetworkScorer":
        return NetworkScorer(arrays)


class LayerGraph(OnnxGraph):
    """Builds the ONNX graph from plain arrays, so that a model file cannot choose what is run."""

    def __init__(self, arrays: dict[str, np.ndarray]) -> None:
        super().__init__()
        self._arrays = arrays

    def convolve(self, name: str, x: Value, width: int, taps: int = 1, dilation: int = 1) -> Value:
        weight, bias = self._arrays[name], self._arrays[f"{name}.bias"]
        scale = self._arrays.get(f"{name}.scale", bias)
        if weight.shape != (width, taps * x[1]) or not bias.shape == scale.shape == (width,):
            raise ValueError(f"the layer {name} has the wrong shape")
        if name in _FLOAT_LAYERS:
            inputs = self.taps(x[0], self.constant(0), taps, dilation)
            return self.node("Gemm", inputs, self.constant(weight.T), self.constant(bias)), width
        quantised, step, zero = self.nodes("DynamicQuantizeLinear", 3, x[0])
        inputs = self.taps(quantised, zero, taps, dilation)
        product = self.byte_product([inputs, step, zero], weight, scale)
        return self.node("Add", product, self.constant(bias)), width

    def normalise(self, x: Value) -> Value:
        return self.node("LayerNormalization", x[0], self.constant(np.ones(x[1]))), x[1]

    def relu(self, x: Value) -> Value:
        return self.node("Relu", x[0]), x[1]

    def add(self, x: Value, y: Value) -> Value:
        return self.node("Add", x[0], y[0]), x[1]

    def reshape(self, x: Value, width: int) -> Value:
        return self.node("Reshape", x[0], self.constant([-1, width], "int64")), width
