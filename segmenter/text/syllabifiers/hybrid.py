"""Principles and learning together, the hybrid that Bartlett et al. left as future work.

Between two vowels, a log-linear model picks one cut. Its features are the verdicts of the legality
and sonority principles, the phones around the cut, and whether the two sides are known words. The
principles start with weight, so with no data it follows them; data then adds the exceptions.
"""

from itertools import product
from typing import Any

import numpy as np

from phone_models.kernels import kernel
from segmenter.io.archive import Arrays
from segmenter.text.phones.alphabets import MANNERS, manner
from segmenter.text.phones.inventory import Inventory
from segmenter.text.syllabifiers.base import Method, Treebank, Words, lean_kernel, vowel_flags
from segmenter.text.syllabifiers.hybrid_features import (
    MOST_FEATURES,
    PRINCIPLES,
    Knowledge,
    cut_features,
    diphthong_keys,
    remember,
)
from segmenter.text.syllabifiers.rules import sonority_allows

_PRIOR = (0.3, 0.6, 0.8, 0.3, 0.3, 0.1)
_LONGEST_ONSET = 6
_DEVOICING = str.maketrans("bdɡvzʒɣ", "ptkfsʃx")
_HIATUS = 2.0  # the head start of a boundary between adjacent vowels
_WARM_UP, _WARM_RATE = 2000, 0.3
_EPOCHS = 20
_WEIGHTS_A_PHONE, _MOST_WEIGHTS = 32, 1 << 21
_RATE = 0.05
_DROPOUT = 0.3  # so that general features are learned even where specific ones would do
_MARGIN = 6.0  # the right cut must win by this much
_WEIGHT_STEP = 1 / 64


class Hybrid(Method):
    def __init__(self, inventory: Inventory, fields: dict[str, Any], arrays: Arrays) -> None:
        super().__init__(inventory, fields, arrays)
        self._weights = arrays["weights"].astype(np.int16).ravel()
        self._known = _knowledge(inventory, arrays["lexicon"].astype(np.uint8).ravel())
        if len(self._weights) <= 2 * PRINCIPLES or not len(self._known.lexicon):
            raise ValueError("too few weights")

    @classmethod
    def learn(
        cls, inventory: Inventory, treebank: Treebank, options: dict[str, Any]
    ) -> tuple[dict[str, Any], Arrays]:
        phones, bounds = treebank.phones, treebank.bounds
        of_words = len(phones) < 15 * len(treebank.weights)  # and not of running text
        known = _knowledge(inventory, np.zeros(4096 + 2 * len(phones) * of_words, np.uint8))
        _remember_all(phones, bounds, known, of_words)
        weights = np.zeros(int(np.clip(_WEIGHTS_A_PHONE * len(phones), 1 << 16, _MOST_WEIGHTS)), np.float32)
        weights[1 : 2 * PRINCIPLES : 2] = _PRIOR
        squares, rng = np.full_like(weights, 0.1), np.random.default_rng(options["seed"])
        data = (phones, bounds, treebank.starts)
        # The principles alone go first, so that the rest learn only what they cannot explain.
        order = rng.integers(len(bounds) - 1, size=_WARM_UP)
        _descend(*data, order, known, weights, squares.copy(), rng, _WARM_RATE, 0.0, PRINCIPLES, 0.0)
        average = np.zeros_like(weights)
        for epoch in range(_EPOCHS):
            order = rng.permutation(len(bounds) - 1)
            _descend(*data, order, known, weights, squares, rng, _RATE, _DROPOUT, MOST_FEATURES, _MARGIN)
            if epoch >= _EPOCHS // 2:
                average += weights
        steps = np.rint(average / (_EPOCHS - _EPOCHS // 2) / _WEIGHT_STEP)
        return {}, {"weights": steps.astype(np.int16), "lexicon": known.lexicon}

    def tag(self, words: Words) -> np.ndarray:
        places = np.empty((_LONGEST_ONSET + 1, MOST_FEATURES), np.int64)
        peaks, starts = np.empty(len(words.phones) + 1, np.int64), np.zeros(len(words.phones), bool)
        _tag_all(words.phones, words.bounds, self._known, self._weights, places, peaks, starts)
        return starts


def _knowledge(inventory: Inventory, lexicon: np.ndarray) -> Knowledge:
    ipa = ["", *inventory.ipa.values()]
    is_vowel = vowel_flags(inventory)
    manners = [0] + [1 + list(MANNERS).index(manner(sound) if sound else "stop") for sound in ipa[1:]]
    consonants = np.flatnonzero(~is_vowel)[1:].tolist()
    sonorous = np.zeros((len(ipa),) * 3, bool)
    sonorous[0, 0] = True
    for second, third in product(consonants, repeat=2):
        if sonority_allows((ipa[second], ipa[third])):
            sonorous[0, second, third] = True
            sonorous[consonants, second, third] = [
                sonority_allows((ipa[first], ipa[second], ipa[third])) for first in consonants
            ]
    voiceless = [sound.translate(_DEVOICING) for sound in ipa]
    devoiced = np.array([voiceless.index(sound) if sound else n for n, sound in enumerate(voiceless)])
    return Knowledge(is_vowel, np.where(is_vowel, 1, manners), sonorous, devoiced, lexicon)


@kernel()
def _remember_all(phones: np.ndarray, bounds: np.ndarray, known: Knowledge, whole_words: bool) -> None:
    for index in range(len(bounds) - 1):
        remember(phones[bounds[index] : bounds[index + 1]], known, whole_words)


@lean_kernel
def _candidates(
    word: np.ndarray,
    vowels: np.ndarray,
    gap: int,
    last_cut: int,
    known: Knowledge,
    size: int,
    places: np.ndarray,
) -> tuple[int, int, int]:
    """Fill a row of `places` for each cut; return the first cut, the cuts and the features."""
    first = max(vowels[gap] + 1, vowels[gap + 1] - _LONGEST_ONSET)
    cuts, features = vowels[gap + 1] + 1 - first, 0
    for row in range(cuts if cuts > 1 else 0):
        features = cut_features(word, vowels, gap, first + row, last_cut, known, places[row])
        for column in range(PRINCIPLES, features):
            places[row, column] = _place(places[row, column], size)
    return first, cuts, features


@kernel(inline="always")
def _place(key: int, size: int) -> int:
    return 2 * PRINCIPLES + ((((key >> 20) & 0xFFFFFFFF) * (size - 2 * PRINCIPLES)) >> 32)


@kernel()
def _learn_hiatus(word: np.ndarray, at: int, is_cut: bool, weights: np.ndarray) -> None:
    places = np.array([_place(key, len(weights)) for key in diphthong_keys(word, at)])
    weights[places] += 0.1 * (is_cut - 1 / (1 + np.exp(-_HIATUS - weights[places].sum())))


@kernel()
def _descend(
    phones: np.ndarray,
    bounds: np.ndarray,
    starts: np.ndarray,
    order: np.ndarray,
    known: Knowledge,
    weights: np.ndarray,
    squares: np.ndarray,
    rng: np.random.Generator,
    rate: float,
    dropout: float,
    most_features: int,
    margin: float,
) -> None:
    """One pass of AdaGrad."""
    places = np.empty((_LONGEST_ONSET + 1, MOST_FEATURES), np.int64)
    for index in order:
        word = phones[bounds[index] : bounds[index + 1]]
        vowels, last_cut = np.flatnonzero(known.is_vowel[word]), 0
        for gap in range(len(vowels) - 1):
            first, cuts, features = _candidates(word, vowels, gap, last_cut, known, len(weights), places)
            wanted = starts[bounds[index] + first : bounds[index] + first + cuts]
            last_cut = first + int(wanted.argmax())
            if cuts == 1:
                _learn_hiatus(word, first, wanted[0], weights)
            if cuts == 1 or wanted.sum() != 1:
                continue
            kept = np.flatnonzero(rng.random(min(features, most_features)) >= dropout)
            scores = np.zeros(cuts)
            for row in range(cuts):
                for column in kept:
                    scores[row] += weights[places[row, column]] / (1 - dropout)
            scores -= margin * wanted
            chances = np.exp(scores - scores.max())
            errors = wanted - chances / chances.sum()
            for wrong in np.flatnonzero(np.abs(errors) > 0.003):
                for column in kept:
                    place = places[wrong, column]
                    squares[place] += errors[wrong] ** 2
                    weights[place] += rate * errors[wrong] / np.sqrt(squares[place])


@kernel()
def _tag_all(
    phones: np.ndarray,
    bounds: np.ndarray,
    known: Knowledge,
    weights: np.ndarray,
    places: np.ndarray,
    peaks: np.ndarray,
    starts: np.ndarray,
) -> None:
    """Fills `starts`. `places` and `peaks` are scratch."""
    for index in range(len(bounds) - 1):
        word = phones[bounds[index] : bounds[index + 1]]
        count = 0
        for at in range(len(word)):
            peaks[count] = at
            count += known.is_vowel[word[at]]
        vowels, last_cut = peaks[:count], np.int64(0)  # a literal 0 would have its callees compiled twice
        for gap in range(len(vowels) - 1):
            first, cuts, features = _candidates(word, vowels, gap, last_cut, known, len(weights), places)
            best, best_score = 0, -np.inf
            for row in range(cuts):
                score = 0
                for column in range(features):
                    score += weights[places[row, column]]
                if score > best_score:
                    best, best_score = row, score
            last_cut, hiatus = first + best, _HIATUS
            if cuts == 1:
                for key in diphthong_keys(word, first):
                    hiatus += weights[_place(key, len(weights))] * _WEIGHT_STEP
            starts[bounds[index] + last_cut] = hiatus > 0
