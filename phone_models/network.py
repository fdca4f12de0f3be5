"""The network scorer, run in 8-bit arithmetic by ONNX Runtime."""

import os
from typing import Any

import numpy as np

from phone_models.frontend import NETWORK_BANK, NORMALISATION_REACH, normalised_log_mel
from phone_models.network_layers import REACH, STRIDE, forward
from phone_models.onnx_graph import FLOAT, OnnxGraph

# Larger weights overflow the 16-bit sums of x86 processors without VNNI.
_LARGEST_WEIGHT = 63
_FLOAT_LAYERS = ("stem",)


def pack_weights(weights: dict[str, np.ndarray], log_prior: np.ndarray) -> dict[str, np.ndarray]:
    """Trained weights as a scorer's arrays: bytes, with a scale for each row."""
    arrays = {"log_prior": log_prior}
    for name, values in weights.items():
        arrays[name] = values
        if values.ndim == 2 and name not in _FLOAT_LAYERS:
            scale = np.abs(values).max(axis=1) / _LARGEST_WEIGHT + np.float32(1e-12)
            arrays[name] = np.rint(values / scale[:, None]).astype(np.int8)
            arrays[f"{name}.scale"] = scale
    return arrays


def unpack_weights(arrays: dict[str, np.ndarray]) -> dict[str, np.ndarray]:
    return {
        name: values * arrays[f"{name}.scale"][:, None] if f"{name}.scale" in arrays else values
        for name, values in arrays.items()
        if name != "log_prior" and not name.endswith(".scale")
    }


def _runtime() -> Any:
    os.environ["ORT_DISABLE_TELEMETRY"] = "1"  # read when it is imported
    import onnxruntime

    onnxruntime.disable_telemetry_events()  # for a program that imported it before us
    return onnxruntime


class NetworkScorer:
    kind = "network"
    bank = NETWORK_BANK
    prior_weight = 0.6
    contrast = 1.0
    reach = NORMALISATION_REACH + REACH

    def __init__(self, arrays: dict[str, np.ndarray]) -> None:
        self.arrays = arrays
        builder = _GraphBuilder(arrays)
        features = ("features", self.bank.bands)
        logits, width = forward(builder, features, len(arrays["log_prior"]))
        scores = builder.node("Sub", logits, builder.constant(self.prior_weight * arrays["log_prior"]))
        onnxruntime = _runtime()
        options = onnxruntime.SessionOptions()
        options.intra_op_num_threads = options.inter_op_num_threads = 1  # files are the unit of work
        options.enable_mem_pattern = False
        options.log_severity_level = 3
        self._session = onnxruntime.InferenceSession(
            builder.model(features, (scores, width)), options, providers=["CPUExecutionProvider"]
        )

    def score(self, power: np.ndarray) -> np.ndarray:
        features = normalised_log_mel(power)
        rows = np.minimum(np.arange(len(power) + -len(power) % STRIDE), len(power) - 1)
        return np.asarray(self._session.run(None, {"features": features[rows]})[0][: len(power)])


_Value = tuple[str, int]  # a tensor's name and width


class _GraphBuilder(OnnxGraph):
    """Builds the ONNX graph from plain arrays, so that a model file cannot choose what is run."""

    def __init__(self, arrays: dict[str, np.ndarray]) -> None:
        super().__init__()
        self._arrays = arrays

    def convolve(self, name: str, x: _Value, width: int, taps: int = 1, dilation: int = 1) -> _Value:
        weight, bias = self._arrays[name], self._arrays[f"{name}.bias"]
        scale = self._arrays.get(f"{name}.scale", bias)
        if weight.shape != (width, taps * x[1]) or not bias.shape == scale.shape == (width,):
            raise ValueError(f"the layer {name} has the wrong shape")
        if name in _FLOAT_LAYERS:
            inputs = self._taps(x[0], taps, dilation, self.constant(0))
            return self.node("Gemm", inputs, self.constant(weight.T), self.constant(bias)), width
        quantised, step, zero = self.nodes("DynamicQuantizeLinear", 3, x[0])
        inputs = self._taps(quantised, taps, dilation, zero)
        sums = self.node("MatMulInteger", inputs, self.constant(weight.T, "int8"), zero)
        steps = self.node("Mul", step, self.constant(scale))
        product = self.node("Mul", self.node("Cast", sums, to=FLOAT), steps)
        return self.node("Add", product, self.constant(bias)), width

    def _taps(self, x: str, taps: int, dilation: int, zero: str) -> str:
        """Each frame side by side with its neighbours."""
        if taps == 1:
            return x
        side = taps // 2 * dilation
        padded = self.node("Pad", x, self.constant([side, 0, side, 0], "int64"), zero)
        shifted = [
            self.node(
                "Slice",
                padded,
                self.constant([first], "int64"),
                self.constant([first - 2 * side or 2**62], "int64"),
            )
            for first in range(0, 2 * side + 1, dilation)
        ]
        return self.node("Concat", *shifted, axis=1)

    def normalise(self, x: _Value) -> _Value:
        return self.node("LayerNormalization", x[0], self.constant(np.ones(x[1]))), x[1]

    def relu(self, x: _Value) -> _Value:
        return self.node("Relu", x[0]), x[1]

    def add(self, x: _Value, y: _Value) -> _Value:
        return self.node("Add", x[0], y[0]), x[1]

    def reshape(self, x: _Value, width: int) -> _Value:
        return self.node("Reshape", x[0], self.constant([-1, width], "int64")), width
