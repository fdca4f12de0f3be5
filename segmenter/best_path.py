"""Streaming audio through a scorer and the decoder, keeping one record for each phone."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

from phone_models.frontend import SAMPLE_RATE, power_spectra, with_context
from phone_models.hmms import PhoneHmms
from phone_models.phoneset import SILENCE, STATES
from segmenter.errors import SegmenterError
from segmenter.hmm.graph import Graph
from segmenter.hmm.viterbi import Decoder, NoPathError, Steps
from segmenter.io.audio import Recording
from segmenter.posteriors import boundary_nudges, state_groups, summarise

_BLOCK_FRAMES = 6000
_DIGITAL_SILENCE = 1e-11  # total mel power; one bit of 24 gives about as much
_DEAD_FRAMES = 25  # in a quiet 16-bit recording, a stop's closure can be digital silence too
_FILLER_COSTS = np.array([3.0, 1.5])  # for each frame, below the best state: the brief and the long filler


class BestPath(NamedTuple):
    """Arrays with one item for each phone, or piece of silence or garbage."""

    starts: np.ndarray  # in frames, with the end of the last as one more
    leaves: np.ndarray
    depths: np.ndarray
    units: np.ndarray
    evidence: np.ndarray  # means over the phone's frames; see the columns below
    nudges: np.ndarray  # frames to add to each start, from the posteriors


ROLE_POSTERIOR, SHORTFALL, LOUDNESS = range(3)


ScoreBlock = tuple[np.ndarray, np.ndarray]


def frame_scores(hmms: PhoneHmms, recording: Recording) -> Iterator[ScoreBlock]:
    """Blocks of scores, and of each frame's log power."""
    scorer = hmms.scorer
    powers = map(scorer.bank.power, power_spectra(recording.blocks(SAMPLE_RATE)))
    for power, new in with_context(powers, _BLOCK_FRAMES, scorer.reach):
        scores, total = scorer.score(power)[new], power.sum(axis=1)
        if (dead := total < _DIGITAL_SILENCE).any():
            silent = np.isin(np.arange(scores.shape[1]), hmms.columns[: STATES * (SILENCE + 1)])
            scores[_in_long_runs(dead)[new]] = -10 + 10 * silent
        yield scores, np.log(total[new])


def _in_long_runs(flags: np.ndarray) -> np.ndarray:
    """Runs that touch either end count as long."""
    runs = np.cumsum(~flags)
    return np.asarray(flags & ((np.bincount(runs)[runs] > _DEAD_FRAMES) | (runs == 0) | (runs == runs[-1])))


class FrameCursor:
    """Hands out stretches of a stream of scores, in time order."""

    def __init__(self, blocks: Iterator[ScoreBlock]) -> None:
        self._blocks = blocks
        self._block: ScoreBlock = (np.zeros(0), np.zeros(0))
        self._first = 0  # the frame with which `_block` starts

    def between(self, start: int, end: int) -> Iterator[ScoreBlock]:
        while self._first < end:
            scores, loudness = self._block
            rows = slice(max(0, start - self._first), end - self._first)
            if len(loudness[rows]):
                yield scores[rows], loudness[rows]
            if self._first + len(scores) >= end or (following := next(self._blocks, None)) is None:
                return
            self._block, self._first = following, self._first + len(scores)


def find_best_path(hmms: PhoneHmms, graph: Graph, blocks: Iterable[ScoreBlock], beam: float) -> BestPath:
    columns = np.append(hmms.columns, len(hmms.log_prior) + np.arange(len(_FILLER_COSTS)))
    decoder, groups = Decoder(graph, columns, beam), state_groups(hmms)
    waiting: list[tuple[np.ndarray, ...]] = []  # scores, posteriors and power of undecided frames
    parts, frames, contrast = [], 0, hmms.scorer.contrast

    def record(steps: Steps) -> None:
        nonlocal frames
        if not (count := len(steps.states)):
            return
        joined = waiting[0] if len(waiting) == 1 else tuple(map(np.concatenate, zip(*waiting, strict=True)))
        waiting[:] = [tuple(values[count:] for values in joined)]
        scores, shares, loudness = joined
        rows, states = np.arange(count), graph.labels[steps.states]
        shortfall = (scores[:count, -1] - scores[rows, columns[states]]) / contrast + _FILLER_COSTS[-1]
        shortfall[states >= len(hmms.columns)] = _FILLER_COSTS[0]
        evidence = [shares[rows, groups.role[states]], shortfall, loudness[:count]]
        begins = steps.depths < graph.leaf_depths[graph.leaves[steps.states]]
        at = np.flatnonzero(begins | (rows == 0))  # a phone may go on from the block before
        sums = np.add.reduceat(np.column_stack(evidence), at)
        nudges = boundary_nudges(shares, at, count, groups.phone[states[at]])
        parts.append((frames + at, steps.states[at], steps.depths[at], begins[at], sums, nudges))
        frames += count

    decided: list[Steps] = []  # held back, so that a short file is recorded in one go
    for scores, loudness in blocks:
        if decided:
            record(decided.pop())
        scores = np.ascontiguousarray(scores, np.float32)
        scores, shares = summarise(
            scores, groups.prior, groups.of_column, groups.count, _FILLER_COSTS * contrast
        )
        waiting.append((scores, shares, loudness))
        try:
            decided.append(decoder.push(scores))
        except NoPathError:
            raise SegmenterError("the model allows no path through the sound; its file is damaged") from None
    record(Steps(*map(np.concatenate, zip(*decided, decoder.finish(), strict=True))))
    if not parts:
        nothing = np.zeros(0, int)
        return BestPath(np.zeros(1, int), nothing, nothing, nothing, np.zeros((0, 3)), nothing)
    starts, states, depths, begins, sums, nudges = map(np.concatenate, zip(*parts, strict=True))
    starts, states = np.append(starts[begins], frames), states[begins]
    evidence = np.add.reduceat(sums, np.flatnonzero(begins)) / np.diff(starts)[:, None]
    units = graph.labels[states] // STATES
    return BestPath(starts, graph.leaves[states], depths[begins], units, evidence, nudges[begins])
