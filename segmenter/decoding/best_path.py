"""Decoding a stream of scores, keeping one record for each phone."""

from collections.abc import Iterable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from phone_models.hmms import PhoneHmms
from phone_models.phoneset import STATES, UNKNOWN
from segmenter.decoding.frame_scores import ScoreBlock
from segmenter.decoding.posteriors import boundary_nudges, state_groups, summarise
from segmenter.errors import SegmenterError
from segmenter.hmm.graph import Graph
from segmenter.hmm.viterbi import Decoder, NoPathError, Steps

ROLE_POSTERIOR, SHORTFALL, LOUDNESS, SURPRISE = range(4)  # the columns of `evidence`
_LEAST_POSTERIOR = 1e-4
_SURPRISE_BY_CONTRAST = 0.6  # wrong words then surprise mixtures about as much as a network


class BestPath(NamedTuple):
    """Arrays with one item for each phone, or piece of silence or garbage."""

    starts: np.ndarray  # in frames, with the end of the last as one more
    leaves: np.ndarray
    depths: np.ndarray
    units: np.ndarray
    evidence: np.ndarray  # means over the phone's frames
    nudges: np.ndarray  # frames to add to each start, from the posteriors


class _Frames(NamedTuple):
    """A row for each frame."""

    scores: np.ndarray
    best: np.ndarray  # of the scores
    posteriors: np.ndarray  # by phone and by role
    loudness: np.ndarray


class _Pieces(NamedTuple):
    """A row for each phone, or for each part of one that was decided in several goes."""

    starts: np.ndarray
    states: np.ndarray
    depths: np.ndarray
    opens_phone: np.ndarray
    evidence_sums: np.ndarray
    nudges: np.ndarray


def find_best_path(hmms: PhoneHmms, graph: Graph, blocks: Iterable[ScoreBlock], beam: float) -> BestPath:
    recorder = _Recorder(hmms, graph)
    decoder = Decoder(graph, hmms.columns, beam)
    decided: list[Steps] = []  # held back, so that a short file is recorded in one go
    for scores, loudness in blocks:
        if decided:
            recorder.record(decided.pop())
        try:
            decided.append(decoder.push(recorder.hold(scores, loudness)))
        except NoPathError:
            raise SegmenterError("the model allows no path through the sound; its file is damaged") from None
    recorder.record(Steps(*map(np.concatenate, zip(*decided, decoder.finish(), strict=True))))
    return recorder.path()


def path_along(hmms: PhoneHmms, graph: Graph, blocks: Iterable[ScoreBlock], steps: Steps) -> BestPath:
    """For steps that are already decided. A state beyond the model's own counts as unknown sound."""
    labels = np.where(graph.labels < len(hmms.columns), graph.labels, STATES * UNKNOWN)
    recorder, done = _Recorder(hmms, replace(graph, labels=labels)), 0
    for scores, loudness in blocks:
        recorder.hold(scores, loudness)
        recorder.record(Steps(*(values[done : done + len(scores)] for values in steps)))
        done += len(scores)
    return recorder.path()


class _Recorder:
    """Holds frames until the decoder has decided them, then keeps only their sums by phone."""

    def __init__(self, hmms: PhoneHmms, graph: Graph) -> None:
        self._hmms, self._graph, self._groups = hmms, graph, state_groups(hmms)
        self._undecided: list[_Frames] = []
        self._pieces: list[_Pieces] = []
        self._recorded = 0  # frames

    def hold(self, scores: np.ndarray, loudness: np.ndarray) -> np.ndarray:
        """Returns the scores as the decoder takes them."""
        groups, scores = self._groups, np.ascontiguousarray(scores, np.float32)
        best, posteriors = summarise(scores, groups.prior, groups.of_column, groups.count)
        self._undecided.append(_Frames(scores, best, posteriors, loudness))
        return scores

    def record(self, steps: Steps) -> None:
        if not (count := len(steps.states)):
            return
        graph, frames = self._graph, self._release(count)
        states = graph.labels[steps.states]
        opens_phone = steps.depths < graph.leaf_depths[graph.leaves[steps.states]]
        at = np.flatnonzero(np.append(True, opens_phone[1:]))  # a phone may go on from the block before
        sums = np.add.reduceat(self._evidence(frames, states), at)
        nudges = boundary_nudges(frames.posteriors, at, count, self._groups.phone[states[at]])
        self._pieces.append(
            _Pieces(self._recorded + at, steps.states[at], steps.depths[at], opens_phone[at], sums, nudges)
        )
        self._recorded += count

    def _release(self, count: int) -> _Frames:
        """The oldest `count` frames, which are then forgotten."""
        held = self._undecided
        joined = held[0] if len(held) == 1 else _Frames(*map(np.concatenate, zip(*held, strict=True)))
        self._undecided = [_Frames(*(values[count:] for values in joined))]
        return _Frames(*(values[:count] for values in joined))

    def _evidence(self, frames: _Frames, states: np.ndarray) -> np.ndarray:
        rows = np.arange(len(states))
        shortfall = (
            frames.best - frames.scores[rows, self._hmms.columns[states]]
        ) / self._hmms.scorer.contrast
        role, phone = (frames.posteriors[rows, of[states]] for of in (self._groups.role, self._groups.phone))
        surprise = -np.log(phone + _LEAST_POSTERIOR) / self._hmms.scorer.contrast**_SURPRISE_BY_CONTRAST
        return np.column_stack([role, shortfall, frames.loudness, surprise])

    def path(self) -> BestPath:
        if not self._pieces:
            nothing = np.zeros(0, int)
            return BestPath(np.zeros(1, int), nothing, nothing, nothing, np.zeros((0, 4)), nothing)
        pieces = _Pieces(*map(np.concatenate, zip(*self._pieces, strict=True)))
        phones = np.flatnonzero(pieces.opens_phone)
        starts, states = np.append(pieces.starts[phones], self._recorded), pieces.states[phones]
        return BestPath(
            starts=starts,
            leaves=self._graph.leaves[states],
            depths=pieces.depths[phones],
            units=self._graph.labels[states] // STATES,
            evidence=np.add.reduceat(pieces.evidence_sums, phones) / np.diff(starts)[:, None],
            nudges=pieces.nudges[phones],
        )
