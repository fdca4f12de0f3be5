"""Thinning a trained network, so that it runs quicker."""

import numpy as np
import torch

from phone_models.network_fit import Arrays, TorchOperations
from phone_models.network_layers import forward

_RIDGE = 1e-4
_LANES = 16  # widths that are multiples of this multiply quickest


class _Listening(TorchOperations):
    """Sums the products of each block's hidden units, with a constant unit last for the bias."""

    def __init__(self, arrays: Arrays) -> None:
        super().__init__(arrays)
        self.products: Arrays = {}

    def convolve(
        self, name: str, x: torch.Tensor, width: int, taps: int = 1, dilation: int = 1
    ) -> torch.Tensor:
        if name.endswith(".out"):
            units = torch.nn.functional.pad(x.flatten(0, 1), (0, 1), value=1.0).double().numpy()
            block = name.removesuffix(".out")
            self.products[block] = self.products.get(block, 0) + units.T @ units
        return super().convolve(name, x, width, taps, dilation)


def pruned(weights: Arrays, crops: np.ndarray, share: float) -> Arrays:
    """Each block keeps `share` of its hidden units, refitted on `crops` to stand in for the rest."""
    ops, result = _Listening(weights), dict(weights)
    with torch.no_grad():
        for part in torch.from_numpy(crops).split(10):
            forward(ops, part, len(weights["output"]))
    for block, products in ops.products.items():
        mixing = np.column_stack([weights[f"{block}.out"], weights[f"{block}.out.bias"]])
        count = max(1, round(share * (len(products) - 1) / _LANES)) * _LANES
        kept, mixing = most_useful(products, mixing, count)
        result[f"{block}.out"], result[f"{block}.out.bias"] = mixing[:, :-1], mixing[:, -1]
        for name in (f"{block}.in", f"{block}.in.bias"):
            result[name] = weights[name][kept]
    return {name: np.ascontiguousarray(values, np.float32) for name, values in result.items()}


def most_useful(products: np.ndarray, mixing: np.ndarray, count: int) -> tuple[np.ndarray, np.ndarray]:
    """Hassibi and Stork's brain surgeon: drop in turn the unit that the others best replace."""
    inverse = np.linalg.inv(products + _RIDGE * products.diagonal().mean() * np.eye(len(products)))
    kept = np.arange(len(products) - 1)
    while len(kept) > count:
        unit = int(((mixing**2).sum(axis=0) / inverse.diagonal())[:-1].argmin())
        spread = inverse[unit] / inverse[unit, unit]
        mixing = np.delete(mixing - np.outer(mixing[:, unit], spread), unit, 1)
        inverse = np.delete(np.delete(inverse - np.outer(inverse[:, unit], spread), unit, 0), unit, 1)
        kept = np.delete(kept, unit)
    return kept, mixing
