"""Beam Viterbi decoding of a stream of frames, in bounded memory.

Each frame keeps a row of surviving tokens: the arc taken, and the token before. Frames on which
all survivors agree are handed out and forgotten, so blocks leave no seams. The kernels get their
arrays from outside and reduce by loops: each NumPy function in one adds to the first run's compiling.
"""

from typing import NamedTuple

import numpy as np

from phone_models.kernels import kernel
from segmenter.hmm.graph import Graph

MAX_UNDECIDED_FRAMES = 4000


class Steps(NamedTuple):
    """For each frame, the state and the depth of the arc that led to it."""

    states: np.ndarray
    depths: np.ndarray


class NoPathError(ValueError):
    """Every hypothesis has died."""


class Decoder:
    """Call `push` for each block of scores, then `finish`; join what they return.

    State `s` is scored by column `columns[graph.labels[s]]`. After `finish`, `score` is the path's
    log probability and `complete` tells whether it ends in a state where the graph may end.
    """

    def __init__(self, graph: Graph, columns: np.ndarray | None = None, beam: float = np.inf):
        self._graph = graph
        self._columns = (graph.labels if columns is None else columns[graph.labels]).astype(np.int32)
        self._beam = float(beam)
        count = len(graph.labels)
        self._states = np.full(count + 1, count, np.int32)
        self._scores = np.zeros(count + 1)
        self._alive = 1
        self._tokens = np.empty((max(1 << 17, 2 * count), 2), np.int32)
        self._scratch = np.full(count, -np.inf), np.empty((3, count), np.int32)
        self._rows = np.zeros(1, np.int64)  # where each undecided frame's tokens start
        self.score = -np.inf
        self.complete = False

    def push(self, scores: np.ndarray) -> Steps:
        if scores.shape[1] <= self._columns.max():
            raise ValueError("the graph needs more score columns than there are")
        graph, scores = self._graph, np.ascontiguousarray(scores, np.float32)
        frame = len(self._rows) - 1
        self._rows = np.concatenate([self._rows, np.zeros(len(scores), np.int64)])
        while len(scores):
            done, self._alive = _advance(
                scores, self._columns, graph.first_arc, graph.targets, graph.weights, self._beam,
                self._states, self._scores, self._alive, self._tokens, self._rows[frame:], *self._scratch,
            )  # fmt: skip
            if not self._alive:
                raise NoPathError
            scores, frame = scores[done:], frame + done
            if len(scores):
                self._tokens = np.concatenate([self._tokens, np.empty_like(self._tokens)])
        best = int(self._scores[: self._alive].argmax())
        latest = frame - MAX_UNDECIDED_FRAMES
        return self._decide(
            *_agreement(self._tokens, self._rows, self._scores, np.arange(self._alive), best, latest)
        )

    def finish(self) -> Steps:
        scores = self._scores[: self._alive]
        frames = len(self._rows) - 1
        if not frames:
            return self._decide(0, 0)
        ended = scores + self._graph.exits[self._states[: self._alive]]
        self.complete = bool(np.isfinite(ended).any())
        final = ended if self.complete else scores
        self.score = float(final.max())
        return self._decide(frames, int(final.argmax()))

    def _decide(self, frames: int, token: int) -> Steps:
        arcs = np.empty(frames, np.int32)
        _trace(self._tokens, self._rows, token, arcs)
        first, last = self._rows[frames], self._rows[-1]
        self._tokens[: last - first] = self._tokens[first:last]
        self._rows = self._rows[frames:] - first
        return Steps(self._graph.targets[arcs], self._graph.depths[arcs])

    def decode(self, scores: np.ndarray) -> Steps:
        """The whole path, for scores that are all in memory."""
        parts = [self.push(scores[i : i + 3000]) for i in range(0, len(scores), 3000)]
        states, depths = zip(*parts, self.finish(), strict=True)
        return Steps(np.concatenate(states), np.concatenate(depths))


@kernel(nogil=True)
def _advance(
    emissions: np.ndarray,
    columns: np.ndarray,
    first_arc: np.ndarray,
    targets: np.ndarray,
    weights: np.ndarray,
    beam: float,
    states: np.ndarray,
    scores: np.ndarray,
    alive: int,
    tokens: np.ndarray,
    rows: np.ndarray,
    arriving: np.ndarray,
    scratch: np.ndarray,
) -> tuple[int, int]:
    """Returns the frames consumed, fewer than given if `tokens` is full, and the survivors."""
    count = len(columns)
    by_arc, by_token, reached = scratch[0], scratch[1], scratch[2]
    for frame in range(len(emissions)):
        row = rows[frame]
        if row + count > len(tokens):
            return frame, alive
        cutoff = -np.inf
        for token in range(alive):
            cutoff = max(cutoff, scores[token] - beam)
        found = 0
        for token in range(alive):
            for arc in range(first_arc[states[token]], first_arc[states[token] + 1]):
                score = scores[token] + weights[arc]
                if score < cutoff:
                    break
                target = targets[arc]
                if score > arriving[target]:
                    if arriving[target] == -np.inf:
                        reached[found] = target
                        found += 1
                    arriving[target], by_arc[target], by_token[target] = score, arc, token
        best = -np.inf
        for state in reached[:found]:
            arriving[state] += emissions[frame, columns[state]]
            best = max(best, arriving[state])
        alive = 0
        for state in reached[:found]:
            if arriving[state] > best - beam:
                states[alive], scores[alive] = state, arriving[state]
                tokens[row + alive, 0], tokens[row + alive, 1] = by_arc[state], by_token[state]
                alive += 1
            arriving[state] = -np.inf
        rows[frame + 1] = row + alive
        if alive == 0:
            return frame, 0
    return len(emissions), alive


@kernel(nogil=True)
def _agreement(
    tokens: np.ndarray, rows: np.ndarray, scores: np.ndarray, ancestors: np.ndarray, best: int, latest: int
) -> tuple[int, int]:
    """How many frames are decided, and their last token. The newest frame is never among them.

    If the survivors still disagree at frame `latest`, the best one's ancestor wins there.
    """
    frame = len(rows) - 2
    if frame < 1:
        return 0, 0
    while frame > 0:
        for token in range(len(ancestors)):
            ancestors[token] = tokens[rows[frame] + ancestors[token], 1]
        agree = True
        for token in range(len(ancestors)):
            agree &= ancestors[token] == ancestors[best]
        if agree or frame <= latest:
            for token in range(len(ancestors)):
                if ancestors[token] != ancestors[best]:
                    scores[token] = -np.inf
            return frame, ancestors[best]
        frame -= 1
    return 0, 0


@kernel(nogil=True)
def _trace(tokens: np.ndarray, rows: np.ndarray, token: int, arcs: np.ndarray) -> None:
    for frame in range(len(arcs) - 1, -1, -1):
        arcs[frame] = tokens[rows[frame] + token, 0]
        token = tokens[rows[frame] + token, 1]
