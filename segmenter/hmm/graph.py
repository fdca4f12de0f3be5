"""Flattening nested levels to one sparse graph whose states remember where they came from."""

from array import array
from dataclasses import dataclass

import numpy as np

from segmenter.hmm.levels import Level

START_DEPTH = -1

_Ports = list[tuple[int, float, int]]  # state, weight, the child it belongs to


@dataclass(frozen=True)
class Graph:
    """Arcs are sorted by source, then best first; those of source `len(labels)` start a path.

    An arc's depth is that of the level which owns it, the root's being 0. Taking the arc begins
    anew every level of `paths[leaves[target]]` below that depth.
    """

    labels: np.ndarray
    leaves: np.ndarray
    paths: list[tuple[Level, ...]]
    leaf_depths: np.ndarray
    exits: np.ndarray
    first_arc: np.ndarray
    targets: np.ndarray
    weights: np.ndarray
    depths: np.ndarray


def flatten(root: Level) -> Graph:
    labels, leaves, sources, targets = array("i"), array("i"), array("i"), array("i")
    weights, depths = array("d"), array("b")
    paths: list[tuple[Level, ...]] = []

    def connect(source: int, target: int, weight: float, depth: int) -> None:
        sources.append(source)
        targets.append(target)
        weights.append(weight)
        depths.append(depth)

    def expand(level: Level, above: tuple[Level, ...]) -> tuple[_Ports, _Ports]:
        path, depth, leaf = (*above, level), len(above), -1
        ins: list[_Ports] = []
        outs: list[_Ports] = []
        for child in level.children:
            if isinstance(child, Level):
                entries, exits = expand(child, path)
            else:
                if leaf < 0:
                    leaf = len(paths)
                    paths.append(path)
                entries = exits = [(len(labels), 0.0, 0)]
                labels.append(child)
                leaves.append(leaf)
            ins.append(entries)
            outs.append(exits)
        for i, j, weight in level.arcs:
            carry = getattr(level.children[i], "carry", None) if i == j else None
            for source, leaving, last in outs[i]:
                for target, entering, first in ins[j]:
                    extra = carry.get((last, first), 0.0) if carry else 0.0
                    connect(source, target, leaving + weight + entering + extra, depth)
        return (
            [(s, w + inner, i) for i, w in level.entry.items() for s, inner, _ in ins[i]],
            [(s, w + inner, i) for i, w in level.exit.items() for s, inner, _ in outs[i]],
        )

    entries, exits = expand(root, ())
    for state, weight, _ in entries:
        connect(len(labels), state, weight, START_DEPTH)
    exit_weights = np.full(len(labels), -np.inf)
    for state, weight, _ in exits:
        exit_weights[state] = weight
    order = np.lexsort((-np.asarray(weights), np.asarray(sources)))
    return Graph(
        labels=np.array(labels),
        leaves=np.array(leaves),
        paths=paths,
        leaf_depths=np.array([len(path) - 1 for path in paths]),
        exits=exit_weights,
        first_arc=np.searchsorted(np.asarray(sources)[order], np.arange(len(labels) + 2)),
        targets=np.asarray(targets)[order],
        weights=np.asarray(weights)[order],
        depths=np.asarray(depths)[order],
    )
