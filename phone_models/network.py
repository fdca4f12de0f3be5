"""The network scorer, run in 8-bit arithmetic by ONNX Runtime."""

from typing import Any

import numpy as np
import onnx
import onnxruntime
from onnx import helper, numpy_helper

from phone_models.frontend import NETWORK_BANK, NORMALISATION_REACH, normalised_log_mel
from phone_models.network_layers import REACH, STRIDE, forward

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


class NetworkScorer:
    kind = "network"
    bank = NETWORK_BANK
    prior_weight = 0.6
    contrast = 1.0
    reach = NORMALISATION_REACH + REACH

    def __init__(self, arrays: dict[str, np.ndarray]) -> None:
        self.arrays = arrays
        builder = _GraphBuilder(arrays)
        logits = forward(builder, ("features", self.bank.bands), len(arrays["log_prior"]))[0]
        scores = builder.node("Sub", logits, builder.constant(self.prior_weight * arrays["log_prior"]))
        options = onnxruntime.SessionOptions()
        options.intra_op_num_threads = options.inter_op_num_threads = 1  # files are the unit of work
        options.enable_mem_pattern = False
        options.log_severity_level = 3
        onnxruntime.disable_telemetry_events()
        self._session = onnxruntime.InferenceSession(
            builder.model(scores), options, providers=["CPUExecutionProvider"]
        )

    def score(self, power: np.ndarray) -> np.ndarray:
        features = normalised_log_mel(power)
        rows = np.minimum(np.arange(len(power) + -len(power) % STRIDE), len(power) - 1)
        return np.asarray(self._session.run(None, {"features": features[rows]})[0][: len(power)])


_Value = tuple[str, int]  # a tensor's name and width


class _GraphBuilder:
    """Builds the ONNX graph from plain arrays, so that a model file cannot choose what is run."""

    def __init__(self, arrays: dict[str, np.ndarray]) -> None:
        self._arrays = arrays
        self._nodes: list[onnx.NodeProto] = []
        self._constants: list[onnx.TensorProto] = []

    def constant(self, values: Any, dtype: Any = np.float32) -> str:
        name = f"c{len(self._constants)}"
        self._constants.append(numpy_helper.from_array(np.asarray(values, dtype), name))
        return name

    def node(self, operator: str, *inputs: str, **attributes: Any) -> str:
        name = f"n{len(self._nodes)}"
        self._nodes.append(helper.make_node(operator, inputs, [name], **attributes))
        return name

    def model(self, output: str) -> bytes:
        kind = onnx.TensorProto.FLOAT
        graph = helper.make_graph(
            self._nodes,
            "scorer",
            [helper.make_tensor_value_info("features", kind, ["frames", NETWORK_BANK.bands])],
            [helper.make_tensor_value_info(output, kind, None)],
            self._constants,
        )
        model = helper.make_model(graph, ir_version=8, opset_imports=[helper.make_opsetid("", 17)])
        return bytes(model.SerializeToString())

    def convolve(self, name: str, x: _Value, width: int, taps: int = 1, dilation: int = 1) -> _Value:
        weight, bias = self._arrays[name], self._arrays[f"{name}.bias"]
        scale = self._arrays.get(f"{name}.scale", bias)
        if weight.shape != (width, taps * x[1]) or not bias.shape == scale.shape == (width,):
            raise ValueError(f"the layer {name} has the wrong shape")
        if name in _FLOAT_LAYERS:
            inputs = self._taps(x[0], taps, dilation, self.constant(0))
            return self.node("Gemm", inputs, self.constant(weight.T), self.constant(bias)), width
        quantised = [f"{name}.{part}" for part in ("bytes", "step", "zero")]
        self._nodes.append(helper.make_node("DynamicQuantizeLinear", [x[0]], quantised))
        inputs = self._taps(quantised[0], taps, dilation, quantised[2])
        sums = self.node("MatMulInteger", inputs, self.constant(weight.T, np.int8), quantised[2])
        steps = self.node("Mul", quantised[1], self.constant(scale))
        product = self.node("Mul", self.node("Cast", sums, to=onnx.TensorProto.FLOAT), steps)
        return self.node("Add", product, self.constant(bias)), width

    def _taps(self, x: str, taps: int, dilation: int, zero: str) -> str:
        """Each frame side by side with its neighbours."""
        if taps == 1:
            return x
        side = taps // 2 * dilation
        padded = self.node("Pad", x, self.constant([side, 0, side, 0], np.int64), zero)
        shifted = [
            self.node(
                "Slice",
                padded,
                self.constant([first], np.int64),
                self.constant([first - 2 * side or 2**62], np.int64),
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
        return self.node("Reshape", x[0], self.constant([-1, width], np.int64)), width
