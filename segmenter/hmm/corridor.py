"""Exact Viterbi decoding of a left-to-right graph, where each state may be used only between two frames.

Nothing is pruned by its score, so a path that rushes ahead cannot push the right one out. Some states may be
junctions, which take no time: a path can pass any number of them between two frames.

Boundary `b` lies after `b` frames. A state that takes a frame is counted at the boundary after that frame.
"""

from collections.abc import Callable
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from phone_models.kernels import kernel
from segmenter.hmm.graph import Graph
from segmenter.hmm.viterbi import NoPathError, Steps

# Beyond either limit the frames are decoded in blocks, twice, so that memory does not grow with length.
MOST_CELLS = 1 << 24  # states times frames; two bytes each
MOST_FRAMES = 15_000  # whose scores are held at once

Scores = Callable[[int, int], np.ndarray]  # the rows from one frame up to another


class Corridor(NamedTuple):
    """For each state, the first and the last boundary at which it may be used. Neither ever falls."""

    first: np.ndarray
    last: np.ndarray


class _Incoming(NamedTuple):
    """The graph's arcs, sorted by target."""

    first_arc: np.ndarray
    sources: np.ndarray
    weights: np.ndarray
    depths: np.ndarray


def decode_in_corridor(
    graph: Graph,
    columns: np.ndarray,
    is_junction: np.ndarray,
    corridor: Corridor,
    frames: int,
    scores: Scores,
) -> tuple[Steps, float]:
    """The best path and its score. State `s` is scored by column `columns[s]`.

    A junction gets its column's score in the frame before it, so passing it can cost more at some times
    than at others. An arc between two junctions must lead to the later one.
    """
    arcs = _incoming_arcs(graph)
    boundaries = np.arange(frames + 1)
    lowest, beyond = corridor.last.searchsorted(boundaries), corridor.first.searchsorted(boundaries, "right")
    cells = np.append(0, np.maximum(beyond - lowest, 0).cumsum())
    block_numbers = cells[:-1] // MOST_CELLS + boundaries // MOST_FRAMES
    blocks = list(pairwise([0, *np.flatnonzero(np.diff(block_numbers)) + 1, frames + 1]))

    def advance(totals: np.ndarray, first: int, end: int) -> np.ndarray:
        choices = np.empty(cells[end] - cells[first], np.uint16)
        rows = np.ascontiguousarray(scores(max(first - 1, 0), end - 1), np.float32)
        _advance(
            rows, columns, is_junction, arcs.first_arc, arcs.sources, arcs.weights,
            lowest, beyond, first, end, totals, np.empty_like(totals), choices,
        )  # fmt: skip
        return choices

    totals = np.append(np.full(len(columns), -np.inf), 0.0)  # the last one stands for the start
    saved = []
    for first, end in blocks:
        alive = np.flatnonzero(np.isfinite(totals))
        saved.append((alive, totals[alive]))
        choices = advance(totals, first, end)
    ended = totals[:-1] + graph.exits
    state = int(ended.argmax())
    if not np.isfinite(best := float(ended[state])):
        raise NoPathError
    steps = Steps(np.empty(frames, np.int32), np.empty(frames, np.int8))
    for (first, end), (alive, values) in zip(reversed(blocks), reversed(saved), strict=True):
        if end <= frames:
            totals[:] = -np.inf
            totals[alive] = values
            choices = advance(totals, first, end)
        state = _trace(
            is_junction, arcs.first_arc, arcs.sources, arcs.depths, lowest, cells,
            first, end, choices, state, *steps
        )  # fmt: skip
    return steps, best


def _incoming_arcs(graph: Graph) -> _Incoming:
    count = len(graph.labels)
    sources = np.repeat(np.arange(count + 1, dtype=np.int32), np.diff(graph.first_arc))
    order = np.argsort(graph.targets, kind="stable")
    first_arc = graph.targets[order].searchsorted(np.arange(count + 1))
    return _Incoming(first_arc, sources[order], graph.weights[order], graph.depths[order])


@kernel(nogil=True)
def _advance(
    rows: np.ndarray,
    columns: np.ndarray,
    is_junction: np.ndarray,
    first_arc: np.ndarray,
    sources: np.ndarray,
    weights: np.ndarray,
    lowest: np.ndarray,
    beyond: np.ndarray,
    first: int,
    end: int,
    totals: np.ndarray,
    fresh: np.ndarray,
    choices: np.ndarray,
) -> None:
    """Moves `totals` on to boundary `end - 1`, noting which arc led into each state at each boundary."""
    cell = 0
    for boundary in range(first, end):
        low, high, row = lowest[boundary], beyond[boundary], boundary - max(first, 1)
        if boundary > 0:
            for state in range(low, high):
                best, choice = -np.inf, 0
                if not is_junction[state]:
                    for arc in range(first_arc[state], first_arc[state + 1]):
                        score = totals[sources[arc]] + weights[arc]
                        if score > best:
                            best, choice = score, arc - first_arc[state]
                fresh[state], choices[cell + state - low] = best + rows[row, columns[state]], choice
            for state in range(lowest[boundary - 1], low):
                totals[state] = -np.inf
            for state in range(low, high):
                totals[state] = fresh[state]
            totals[-1] = -np.inf
        for state in range(low, high):
            if is_junction[state]:
                best, choice = -np.inf, 0
                for arc in range(first_arc[state], first_arc[state + 1]):
                    score = totals[sources[arc]] + weights[arc]
                    if score > best:
                        best, choice = score, arc - first_arc[state]
                totals[state] = best + rows[row, columns[state]] if boundary > 0 else best
                choices[cell + state - low] = choice
        cell += max(high - low, 0)


@kernel(nogil=True)
def _trace(
    is_junction: np.ndarray,
    first_arc: np.ndarray,
    sources: np.ndarray,
    depths: np.ndarray,
    lowest: np.ndarray,
    cells: np.ndarray,
    first: int,
    end: int,
    choices: np.ndarray,
    state: int,
    frame_states: np.ndarray,
    frame_depths: np.ndarray,
) -> int:
    """Fills in one block's frames from its end. A frame's depth is the least of the arcs that led to it."""
    boundary = end - 1
    while boundary >= first and state < len(is_junction):
        arc = first_arc[state] + choices[cells[boundary] - cells[first] + state - lowest[boundary]]
        if not is_junction[state]:
            boundary -= 1
            frame_states[boundary], frame_depths[boundary] = state, depths[arc]
        elif boundary < len(frame_depths):
            frame_depths[boundary] = min(frame_depths[boundary], depths[arc])
        state = sources[arc]
    return state
