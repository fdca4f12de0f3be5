"""Sorting syllables into voices: pieces of speech are clustered, and a best path then places the changes."""

from typing import NamedTuple

import numpy as np

from segmenter.records import Interval

UNKNOWN = -1

_PAUSE = 0.12  # seconds; a shorter gap is a stop's closure
_PIECE = 1.3  # seconds of speech that are embedded together, about as in training
_MOST_PIECES = 800  # that are clustered, so that the time stays in proportion to the recording
_NEIGHBOUR_SHARE = 0.25  # of the pieces that each is linked to; the rarer voice seldom has fewer
_STEADYING = 1.0  # added to each variance, as a multiple of their mean: there are few pieces to learn from
_ROUNDS = 4
_SHARPNESS = 8.0  # log odds for a second of speech that is exactly like one voice, against another
_CHANGE_AT_A_PAUSE, _CHANGE_INSIDE = 1.2, 5.0  # log odds against another speaker
_SURE = 0.9  # the chance below which a speaker is in doubt
_STEADY = 0.65  # mean cosine of two pieces of one voice; calm speech is above it, excited speech far below
_UNRELATED = 0.1  # cosine of two voices that have next to nothing in common, however much each varies
_MOST_UNSURE = 0.15  # share of the speech; beyond it, the tables are mostly guesses about the rest too


class Grouping(NamedTuple):
    owners: np.ndarray
    is_unsure: np.ndarray
    are_apart: bool


def group_voices(units: list[Interval], sums: np.ndarray, count: int, known: np.ndarray) -> Grouping:
    """`sums` is from `voice_sums`. `known` has the voice of each unit that is an example, or else UNKNOWN."""
    if count == 1 or not units:
        return Grouping(np.zeros(len(units), int), np.zeros(len(units), bool), True)
    seconds = np.array([unit.duration for unit in units])
    gaps = np.array([np.inf, *(b.start - a.end for a, b in zip(units, units[1:], strict=False))])
    pieces = _pieces(seconds, gaps)
    lengths = np.add.reduceat(seconds, pieces)
    directions = _unit_length(np.add.reduceat(sums, pieces))
    scale = np.linalg.norm(np.add.reduceat(sums, pieces), axis=1).sum() / seconds.sum()
    piece_of = np.cumsum(np.isin(np.arange(len(units)), pieces)) - 1
    chances = np.eye(count)[_first_guess(directions, lengths, count, known, piece_of)][piece_of]
    changes = np.where(gaps >= _PAUSE, _CHANGE_AT_A_PAUSE, _CHANGE_INSIDE)
    for _ in range(_ROUNDS):
        chances[known != UNKNOWN] = np.eye(count)[known[known != UNKNOWN]]
        weights = np.add.reduceat(chances * seconds[:, None], pieces)
        slopes, offsets = _discriminants(directions, weights)
        scores = _SHARPNESS * (sums / scale @ slopes.T + seconds[:, None] * offsets)
        scores[known != UNKNOWN] = np.log(np.eye(count)[known[known != UNKNOWN]] + 1e-30)
        chances = _smoothed(scores, changes)
    owners, is_unsure = chances.argmax(axis=1), chances.max(axis=1) < _SURE
    are_apart = (
        len(set(owners.tolist())) == count
        and seconds[is_unsure].sum() < _MOST_UNSURE * seconds.sum()
        and _differ_clearly(directions, np.add.reduceat(chances * seconds[:, None], pieces))
    )
    return Grouping(owners, is_unsure, bool(are_apart))


def _differ_clearly(directions: np.ndarray, weights: np.ndarray) -> bool:
    """One voice that changes much also falls into groups, so unsteady voices must differ by far more."""
    sums, selves = weights.T @ directions, (weights**2).sum()
    # Over pairs of different pieces: a piece alone says nothing of how steady its voice is.
    steadiness = ((sums**2).sum() - selves) / max((weights.sum(axis=0) ** 2).sum() - selves, _PIECE**2)
    centres = _unit_length(sums)
    likeness = (centres @ centres.T)[np.triu_indices(len(centres), 1)].max()
    return bool(likeness < (steadiness if steadiness >= _STEADY else _UNRELATED))


def _unit_length(rows: np.ndarray) -> np.ndarray:
    return np.asarray(rows / (np.linalg.norm(rows, axis=1, keepdims=True) + 1e-9))


def _pieces(seconds: np.ndarray, gaps: np.ndarray) -> np.ndarray:
    """The first unit of each: runs between pauses, cut into equal parts."""
    firsts, openings = [], [*np.flatnonzero(gaps >= _PAUSE), len(seconds)]
    for first, end in zip(openings, openings[1:], strict=False):
        reached = np.cumsum(seconds[first:end]) - seconds[first:end] / 2
        length = seconds[first:end].sum()
        cuts = np.linspace(0, length, max(1, round(length / _PIECE)), endpoint=False)
        firsts += (first + reached.searchsorted(cuts)).clip(max=end - 1).tolist()
    return np.unique(firsts)


def _first_guess(
    directions: np.ndarray, lengths: np.ndarray, count: int, known: np.ndarray, piece_of: np.ndarray
) -> np.ndarray:
    """Each piece's voice: that of the nearest examples, or of its cluster."""
    examples = {v: np.unique(piece_of[known == v]) for v in range(count) if (known == v).any()}
    centred = _unit_length(directions - np.average(directions, axis=0, weights=lengths + 1e-9))
    centres = {voice: lengths[own] @ centred[own] for voice, own in examples.items()}
    if len(centres) < count:
        found = list(_unit_length(_cluster_centres(centred, lengths, count)))
        for centre in centres.values():  # the clusters that no example claims are the other voices
            found.pop(int(np.argmax(np.array(found) @ centre)))
        centres |= dict(zip(sorted(set(range(count)) - centres.keys()), found, strict=True))
    return np.asarray((centred @ _unit_length(np.array([centres[v] for v in range(count)])).T).argmax(axis=1))


def _cluster_centres(directions: np.ndarray, lengths: np.ndarray, count: int) -> np.ndarray:
    """By spectral clustering of pieces from all along the recording, without the short ones."""
    long = np.flatnonzero(lengths >= min(_PIECE / 2, np.median(lengths)))
    chosen = directions[long[np.unique(np.linspace(0, len(long) - 1, _MOST_PIECES).astype(int))]]
    if len(chosen) <= count:
        return np.resize(chosen, (count, directions.shape[1]))
    likeness = chosen @ chosen.T
    nearest = max(3, round(2 * _NEIGHBOUR_SHARE * len(chosen) / count))
    links = (1 + likeness) ** 2 * np.where(likeness >= np.sort(likeness)[:, -nearest, None], 1, 0.02)
    links += links.T
    degrees = np.sqrt(links.sum(axis=1))
    places = _unit_length(np.linalg.eigh(links / degrees / degrees[:, None])[1][:, -count:])
    centres = [places[0]]
    while len(centres) < count:  # each start as far as can be from those before
        centres.append(places[np.abs(places @ np.array(centres).T).max(axis=1).argmin()])
    members = np.eye(count)[(places @ np.array(centres).T).argmax(axis=1)]
    for _ in range(2 * _ROUNDS):
        members = np.eye(count)[(places @ _unit_length(members.T @ places).T).argmax(axis=1)]
    return np.asarray(members.T @ chosen)


def _discriminants(directions: np.ndarray, weights: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Linear scores for each voice, which discount the ways in which one voice varies in this recording."""
    centres = weights.T @ directions / (weights.sum(axis=0)[:, None] + 1e-9)
    spread = sum(
        (directions - centre).T @ ((directions - centre) * own[:, None])
        for centre, own in zip(centres, weights.T, strict=True)
    ) / (weights.sum() + 1e-9)
    steadied = spread + (_STEADYING * np.trace(spread) / len(spread) + 1e-6) * np.eye(len(spread))
    slopes = np.linalg.solve(steadied, centres.T).T
    offsets = -(slopes * centres).sum(axis=1) / 2
    own_scores = centres @ slopes.T + offsets
    lead = (np.diag(own_scores)[:, None] - own_scores).sum() / (len(centres) ** 2 - len(centres)) + 1e-9
    return slopes / lead, offsets / lead


def _smoothed(scores: np.ndarray, changes: np.ndarray) -> np.ndarray:
    """Each unit's chance of each voice, by the forward-backward algorithm."""
    likelihoods, moving = np.exp(scores - scores.max(axis=1, keepdims=True)) + 1e-30, np.exp(-changes)
    forward, backward = likelihoods.copy(), np.ones_like(likelihoods)
    for at in range(1, len(scores)):
        before = forward[at - 1] / forward[at - 1].sum()
        forward[at] *= before + moving[at] * (1 - before)
    for at in range(len(scores) - 1, 0, -1):
        after = backward[at] * likelihoods[at]
        after /= after.sum()
        backward[at - 1] = after + moving[at] * (1 - after)
    chances = forward * backward
    return np.asarray(chances / chances.sum(axis=1, keepdims=True))
