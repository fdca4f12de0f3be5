"""The network's shape, written once for both training and running.

Residual convolutions at 100, 50 and 25 frames a second, down and up again. The slow, deep layers
see whole words cheaply; the fast, thin ones keep boundaries sharp. As the head of another
network, the same shape also takes that one's output, at 50 frames a second.
"""

from typing import Protocol, TypeVar

X = TypeVar("X")

STRIDE = 4  # the input's length must be a multiple of this
REACH = 100  # frames on either side, rounded up
ENCODED_LAYER = "encoded"
_THIN, _WIDE = 128, 256


class Operations(Protocol[X]):
    """On arrays shaped (..., frames, channels)."""

    def convolve(self, name: str, x: X, width: int, taps: int = 1, dilation: int = 1) -> X: ...
    def normalise(self, x: X) -> X: ...
    def relu(self, x: X) -> X: ...
    def add(self, x: X, y: X) -> X: ...
    def reshape(self, x: X, width: int) -> X: ...


def residual_blocks(ops: Operations[X], name: str, x: X, width: int, dilations: tuple[int, ...]) -> X:
    for number, dilation in enumerate(dilations):
        hidden = ops.convolve(f"{name}{number}.in", ops.normalise(x), width, 3, dilation)
        x = ops.add(x, ops.convolve(f"{name}{number}.out", ops.relu(hidden), width))
    return x


def forward(ops: Operations[X], features: X, outputs: int, encoded: X | None = None) -> X:
    def down(name: str, x: X, width: int) -> X:
        return ops.convolve(name, ops.normalise(ops.reshape(x, 2 * width)), _WIDE)

    def up(name: str, x: X, skipped: X, width: int) -> X:
        return ops.add(skipped, ops.reshape(ops.convolve(name, ops.normalise(x), 2 * width), width))

    fast = ops.relu(ops.convolve("stem", features, _THIN, 5))
    middle = down("down1", fast, _THIN)
    if encoded is not None:
        middle = ops.add(middle, ops.convolve(ENCODED_LAYER, encoded, _WIDE))
    middle = residual_blocks(ops, "middle", middle, _WIDE, (1, 1))
    slow = residual_blocks(ops, "slow", down("down2", middle, _WIDE), _WIDE, (1, 2, 4, 1, 8, 2))
    middle = residual_blocks(ops, "rising", up("up2", slow, middle, _WIDE), _WIDE, (1,))
    fast = residual_blocks(ops, "fast", up("up1", middle, fast, _THIN), _THIN, (1,))
    return ops.convolve("output", ops.normalise(fast), outputs)
