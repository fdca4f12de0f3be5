"""Sorting syllables into voices: pieces of speech are clustered, and a best path then places the changes."""

from typing import NamedTuple

import numpy as np

from segmenter.records import Interval
from segmenter.voices.clustering import first_guesses, unit_length

UNKNOWN = -1

_PAUSE = 0.12  # seconds; a shorter gap is a stop's closure
_PIECE = 1.3  # seconds of speech that are embedded together, about as in training
_STEADYING = 1.0  # added to each variance, as a multiple of their mean: there are few pieces to learn from
_ROUNDS = 4
# Cosine for each natural logarithm of seconds; a few odd pieces are always unlike the rest.
_SIZE_CREDIT = 0.045
_OWN_WEIGHT = 0.01  # of an example in its voice's centre, so that it counts only where there is nothing else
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
    directions = unit_length(np.add.reduceat(sums, pieces))
    scale = np.linalg.norm(np.add.reduceat(sums, pieces), axis=1).sum() / seconds.sum()
    piece_of = np.cumsum(np.isin(np.arange(len(units)), pieces)) - 1
    changes = np.where(gaps >= _PAUSE, _CHANGE_AT_A_PAUSE, _CHANGE_INSIDE)

    def refined(guess: np.ndarray) -> np.ndarray:
        """Each unit's chance of each voice, from a first guess for each piece."""
        chances = np.eye(count)[guess][piece_of]
        for _ in range(_ROUNDS):
            chances[known != UNKNOWN] = np.eye(count)[known[known != UNKNOWN]]
            weights = np.add.reduceat(chances * seconds[:, None], pieces)
            slopes, offsets = _discriminants(directions, weights)
            scores = _SHARPNESS * (sums / scale @ slopes.T + seconds[:, None] * offsets)
            scores[known != UNKNOWN] = np.log(np.eye(count)[known[known != UNKNOWN]] + 1e-30)
            chances = _smoothed(scores, changes)
        return chances

    def separation(chances: np.ndarray) -> float:
        weights = np.add.reduceat(chances * seconds[:, None], pieces)
        return _separation(directions, weights) + _agreement(directions, weights, examples)

    def are_apart(chances: np.ndarray) -> bool:
        return bool(
            len(set(chances.argmax(axis=1).tolist())) == count
            and seconds[chances.max(axis=1) < _SURE].sum() < _MOST_UNSURE * seconds.sum()
            and _differ_clearly(directions, np.add.reduceat(chances * seconds[:, None], pieces))
        )

    # Examples only add guesses, and bind every one, so marking more turns takes no good guess away.
    examples = {
        voice: np.unique(piece_of[known == voice]) for voice in range(count) if (known == voice).any()
    }
    guesses = map(refined, first_guesses(directions, lengths, count, examples))
    chances = next(guesses)
    # Two voices that speak about as much are the commonest case, and odd pieces must not unseat them.
    if examples or not are_apart(chances):
        chances = max([chances, *guesses], key=separation)
    return Grouping(chances.argmax(axis=1), chances.max(axis=1) < _SURE, are_apart(chances))


def _differ_clearly(directions: np.ndarray, weights: np.ndarray) -> bool:
    """One voice that changes much also falls into groups, so unsteady voices must differ by far more."""
    sums, selves = weights.T @ directions, (weights**2).sum()
    # Over pairs of different pieces: a piece alone says nothing of how steady its voice is.
    steadiness = ((sums**2).sum() - selves) / max((weights.sum(axis=0) ** 2).sum() - selves, _PIECE**2)
    centres = unit_length(sums)
    likeness = (centres @ centres.T)[np.triu_indices(len(centres), 1)].max()
    return bool(likeness < (steadiness if steadiness >= _STEADY else _UNRELATED))


def _pieces(seconds: np.ndarray, gaps: np.ndarray) -> np.ndarray:
    """The first unit of each: runs between pauses, cut into equal parts."""
    firsts, openings = [], [*np.flatnonzero(gaps >= _PAUSE), len(seconds)]
    for first, end in zip(openings, openings[1:], strict=False):
        reached = np.cumsum(seconds[first:end]) - seconds[first:end] / 2
        length = seconds[first:end].sum()
        cuts = np.linspace(0, length, max(1, round(length / _PIECE)), endpoint=False)
        firsts += (first + reached.searchsorted(cuts)).clip(max=end - 1).tolist()
    return np.unique(firsts)


def _separation(directions: np.ndarray, weights: np.ndarray) -> float:
    """How unlike the voices' pieces are, as a negative mean cosine, with some credit for the rarest one's
    size.
    """
    totals = weights.sum(axis=0)
    if totals.min() < _PIECE:  # too little to be a voice
        return float(totals.min() - 3 * _PIECE)
    means = weights.T @ directions / totals[:, None]
    return float(
        _SIZE_CREDIT * np.log(totals.min()) - (means @ means.T)[np.triu_indices(len(means), 1)].mean()
    )


def _agreement(directions: np.ndarray, weights: np.ndarray, examples: dict[int, np.ndarray]) -> float:
    """The share of each voice's examples that are more like its other speech than like another voice's."""
    unmarked = weights.copy()
    for pieces in examples.values():
        unmarked[pieces] *= _OWN_WEIGHT
    nearest = (directions @ unit_length(unmarked.T @ directions).T).argmax(axis=1)
    shares = [
        np.average(nearest[marked] == voice, weights=weights[marked, voice])
        for voice, marked in examples.items()
    ]
    return float(np.mean(shares)) if shares else 0.0


def _discriminants(directions: np.ndarray, weights: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Linear scores for each voice, which discount the ways in which one voice varies in this recording."""
    centres = weights.T @ directions / (weights.sum(axis=0)[:, None] + 1e-9)
    spread = sum(
        (directions - centre).T @ ((directions - centre) * of_voice[:, None])
        for centre, of_voice in zip(centres, weights.T, strict=True)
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
