"""Learning a lab's syllable convention by logistic regression, and whether that helps."""

from bisect import bisect_left
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from scipy.optimize import minimize
from scipy.sparse import csr_array

from segmenter.records import Interval, Segmentation
from segmenter.text.syllabifiers.convention import (
    DEFAULT_CUT,
    DEFAULT_WEIGHT,
    Convention,
    Junction,
    by_convention,
    features,
    junctions,
)

_SAME_BOUNDARY = 0.04  # seconds between a lab's boundary and ours; most phones are longer
_PRIOR_STRENGTH = 4.0  # one over a weight's variance before any labels, so that few of them change little
_SMALLEST_WEIGHT = 0.005
_FOLDS = 5
_SURE_GAIN = 1.65  # standard errors in a sign test; luck gives as much one time in twenty


class Cut(NamedTuple):
    junction: Junction
    place: int  # the lab's


class Fitted(NamedTuple):
    """The agreements are per cent of the cuts, each judged by what was learned without it."""

    convention: Convention
    before: float
    after: float


def cuts_in(found: Segmentation, syllables: list[Interval]) -> list[Cut]:
    """Where the lab's `syllables` have one boundary between two of our nuclei, and near a phone's edge."""
    times, cuts = [syllable.start for syllable in syllables], []
    words = found.words if found.has_tier("words") else []
    for _, junction in junctions(found.syllables, found.phones, words):
        middles = ((phone.start + phone.end) / 2 for phone in (junction.phones[0], junction.phones[-1]))
        theirs = times[slice(*(bisect_left(times, middle) for middle in middles))]
        if len(theirs) == 1:
            gap, place = min((abs(junction.phones[at].start - theirs[0]), at) for at in junction.places)
            if gap <= _SAME_BOUNDARY:
                cuts.append(Cut(junction, place))
    return cuts


def fit_convention(cuts: Sequence[Cut]) -> Fitted:
    """Folds are runs of the cuts, so that they mostly part speakers. A gain that may be luck is not kept."""
    before, after = np.array([cut.place == cut.junction.cut for cut in cuts], bool), np.zeros(len(cuts), bool)
    for first, end in pairwise(np.linspace(0, len(cuts), _FOLDS + 1).astype(int)):
        choose = by_convention(_weights([*cuts[:first], *cuts[end:]]))
        after[first:end] = [choose(cut.junction) == cut.place for cut in cuts[first:end]]
    gain, changed = after.sum() - before.sum(), (after != before).sum()
    convention = _weights(cuts) if gain > _SURE_GAIN * changed**0.5 else {}
    return Fitted(convention, *(100 * float(agreed.sum()) / max(1, len(cuts)) for agreed in (before, after)))


def _weights(cuts: Sequence[Cut]) -> Convention:
    if not cuts:
        return {}
    numbers, rows, columns, firsts = {DEFAULT_CUT: 0}, [], [], []
    wanted: list[float] = []
    for junction, place in cuts:
        firsts.append(len(wanted))
        for candidate in junction.places:
            feature_numbers = [
                numbers.setdefault(name, len(numbers)) for name in features(junction, candidate)
            ]
            rows += [len(wanted)] * len(feature_numbers)
            columns += feature_numbers
            wanted.append(float(candidate == place))
    table = csr_array((np.ones(len(rows)), (rows, columns)))
    sizes, is_wanted, prior = np.diff([*firsts, len(wanted)]), np.array(wanted), np.zeros(len(numbers))
    prior[0] = DEFAULT_WEIGHT

    def loss(weights: np.ndarray) -> tuple[float, np.ndarray]:
        scores = table @ weights
        log_chances = scores - np.repeat(np.logaddexp.reduceat(scores, firsts), sizes)
        change = weights - prior
        gradient = table.T @ (np.exp(log_chances) - is_wanted) + _PRIOR_STRENGTH * change
        return float(_PRIOR_STRENGTH * change @ change / 2 - log_chances @ is_wanted), gradient

    weights = minimize(loss, prior, jac=True, method="L-BFGS-B").x.round(3).tolist()
    return {name: weights[n] for name, n in numbers.items() if n == 0 or abs(weights[n]) >= _SMALLEST_WEIGHT}
