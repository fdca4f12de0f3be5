"""Writing a small ONNX graph as protocol-buffer bytes.

The `onnx` package would do this, but importing it takes longer than all the rest of a short run.
The field numbers are those of onnx.proto.
"""

from typing import Any

import numpy as np

FLOAT = 1
_DATA_TYPES = {"float32": FLOAT, "int8": 3, "int64": 7}
_IR_VERSION, _OPERATOR_SET, _INTEGER_ATTRIBUTE = 8, 17, 2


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

    def nodes(self, operator: str, outputs: int, *inputs: str, **attributes: int) -> list[str]:
        """Add an operator, and return the names of its outputs."""
        names = [f"n{len(self._fields)}.{number}" for number in range(outputs)]
        settings = [(5, _message((1, k), (3, v), (20, _INTEGER_ATTRIBUTE))) for k, v in attributes.items()]
        ends = [(1, name) for name in inputs] + [(2, name) for name in names]
        self._fields.append((1, _message(*ends, (4, operator), *settings)))
        return names

    def node(self, operator: str, *inputs: str, **attributes: int) -> str:
        return self.nodes(operator, 1, *inputs, **attributes)[0]

    def model(self, source: tuple[str, int], result: tuple[str, int]) -> bytes:
        """`source` and `result` are the names and widths of (frames, width) matrices."""
        graph = _message(*self._fields, (2, "scorer"), (11, _matrix(*source)), (12, _matrix(*result)))
        return _message((1, _IR_VERSION), (7, graph), (8, _message((2, _OPERATOR_SET))))
