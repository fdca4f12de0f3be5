"""One level of a hierarchical HMM. All weights are log probabilities."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any


@dataclass(frozen=True, eq=False)
class Level:
    """A Markov chain over `children`, each a deeper level or the number of an emitting state.

    `entry`, `arcs` and `exit` name children by position. `carry[i, j]` is added when the level is
    left from child `i` and at once entered again at child `j`. `name` and `value` are the
    caller's, for reading a path.
    """

    name: str
    children: Sequence["Level | int"]
    entry: Mapping[int, float]
    arcs: Sequence[tuple[int, int, float]]
    exit: Mapping[int, float]
    value: Any = None
    carry: Mapping[tuple[int, int], float] = field(default_factory=dict)


def in_series(name: str, children: Sequence[Level | int], value: Any = None) -> Level:
    arcs = [(i, i + 1, 0.0) for i in range(len(children) - 1)]
    return Level(name, children, {0: 0.0}, arcs, {len(children) - 1: 0.0}, value)


def in_parallel(
    name: str, children: Sequence[Level | int], weights: Sequence[float], value: Any = None
) -> Level:
    exits = dict.fromkeys(range(len(children)), 0.0)
    return Level(name, children, dict(enumerate(weights)), (), exits, value)
