"""Writing a small ONNX graph as protocol-buffer bytes, and opening it in ONNX Runtime.

The `onnx` package would do this, but importing it takes longer than all the rest of a short run.
The field numbers are those of onnx.proto.
"""

import os
from typing import Any

import numpy as np

FLOAT = 1
_DATA_TYPES = {"float32": FLOAT, "int8": 3, "int64": 7}
_IR_VERSION, _OPERATOR_SET, _INTEGER_ATTRIBUTE, _INTEGERS_ATTRIBUTE = 8, 17, 2, 7
_RUNTIME_DOMAIN = "com.microsoft"
_RUNTIME_OPERATORS = ("Gelu", "MultiHeadAttention")  # ONNX Runtime's own
# Larger weights overflow the 16-bit sums of x86 processors without VNNI.
_LARGEST_WEIGHT = 63
_TO_THE_END = 2**62  # of a slice

Value = tuple[str, int]  # the name and width of a (frames, width) matrix


def in_bytes(weight: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """A matrix in 8 bits, and the scale of each row."""
    scale = np.abs(weight).max(axis=1) / _LARGEST_WEIGHT + np.float32(1e-12)
    return np.rint(weight / scale[:, None]).astype(np.int8), scale


def _varint(number: int) -> bytes:
    groups = [(number >> shift) & 0x7F for shift in range(0, max(1, number.bit_length()), 7)]
    return bytes([group | 0x80 for group in groups[:-1]] + groups[-1:])


def _message(*fields: tuple[int, int | str | bytes]) -> bytes:
    """Fields by number. Whole numbers must not be negative."""
    parts = []
    for number, value in fields:
        if isinstance(value, int):
            parts += [_varint(number << 3), _varint(value)]
        else:
            data = value.encode() if isinstance(value, str) else value
            parts += [_varint(number << 3 | 2), _varint(len(data)), data]
    return b"".join(parts)


def _attribute(name: str, value: int | list[int]) -> bytes:
    if isinstance(value, list):
        return _message((1, name), *((8, item) for item in value), (20, _INTEGERS_ATTRIBUTE))
    return _message((1, name), (3, value), (20, _INTEGER_ATTRIBUTE))


def _matrix(name: str, width: int) -> bytes:
    shape = _message((1, _message((2, "frames"))), (1, _message((1, width))))
    return _message((1, name), (2, _message((1, _message((1, FLOAT), (2, shape))))))


class OnnxGraph:
    def __init__(self) -> None:
        self._fields: list[tuple[int, bytes]] = []

    def constant(self, values: Any, dtype: str = "float32") -> str:
        name, array = f"c{len(self._fields)}", np.asarray(values, np.dtype(dtype).newbyteorder("<"))
        dimensions = [(1, size) for size in array.shape]
        self._fields.append(
            (5, _message(*dimensions, (2, _DATA_TYPES[dtype]), (8, name), (9, array.tobytes())))
        )
        return name

    def nodes(self, operator: str, outputs: int, *inputs: str, **attributes: int | list[int]) -> list[str]:
        """Add an operator, and return the names of its outputs."""
        names = [f"n{len(self._fields)}.{number}" for number in range(outputs)]
        settings = [(5, _attribute(name, value)) for name, value in attributes.items()]
        ends = [(1, name) for name in inputs] + [(2, name) for name in names]
        domain = _RUNTIME_DOMAIN if operator in _RUNTIME_OPERATORS else ""
        self._fields.append((1, _message(*ends, (4, operator), (7, domain), *settings)))
        return names

    def node(self, operator: str, *inputs: str, **attributes: int | list[int]) -> str:
        return self.nodes(operator, 1, *inputs, **attributes)[0]

    def taps(self, x: str, zero: str, count: int, dilation: int = 1, stride: int = 1) -> str:
        """Every `stride`th frame side by side with its neighbours, which beyond the ends are `zero`."""
        if count == 1 and stride == 1:
            return x
        side = count // 2 * dilation
        padded = self.node("Pad", x, self.constant([side, 0, side, 0], "int64"), zero)
        shifted = []
        for first in range(0, 2 * side + 1, dilation):
            end, axis = first - 2 * side or _TO_THE_END, 0
            bounds = [self.constant([value], "int64") for value in (first, end, axis, stride)]
            shifted.append(self.node("Slice", padded, *bounds))
        return self.node("Concat", *shifted, axis=1)

    def byte_product(self, quantised: list[str], weight: np.ndarray, scale: np.ndarray) -> str:
        """`quantised` is what DynamicQuantizeLinear gives, and the rest is what `in_bytes` gives."""
        inputs, step, zero = quantised
        sums = self.node("MatMulInteger", inputs, self.constant(weight.T, "int8"), zero)
        steps = self.node("Mul", step, self.constant(scale))
        return self.node("Mul", self.node("Cast", sums, to=FLOAT), steps)

    def session(self, sources: list[Value], result: Value) -> Any:
        inputs = [(11, _matrix(*source)) for source in sources]
        graph = _message(*self._fields, (2, "scorer"), *inputs, (12, _matrix(*result)))
        operator_sets = [(8, _message((2, _OPERATOR_SET))), (8, _message((1, _RUNTIME_DOMAIN), (2, 1)))]
        onnxruntime = _runtime()
        options = onnxruntime.SessionOptions()
        options.intra_op_num_threads = options.inter_op_num_threads = 1  # files are the unit of work
        options.enable_mem_pattern = False
        options.log_severity_level = 3
        return onnxruntime.InferenceSession(
            _message((1, _IR_VERSION), (7, graph), *operator_sets),
            options,
            providers=["CPUExecutionProvider"],
        )


def _runtime() -> Any:
    os.environ["ORT_DISABLE_TELEMETRY"] = "1"  # read when it is imported
    import onnxruntime

    onnxruntime.disable_telemetry_events()  # for a program that imported it before us
    return onnxruntime
