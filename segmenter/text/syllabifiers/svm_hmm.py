"""The SVM-HMM of Bartlett, Kondrak and Cherry (2009, section 5).

It minimises the structured hinge loss with a margin scaled by Hamming distance, plus an L2 penalty,
by averaged subgradient descent; loss-augmented Viterbi finds each word's worst violation.
"""

from typing import Any

import numpy as np

from phone_models.kernels import kernel
from segmenter.io.archive import Arrays
from segmenter.text.phones.inventory import Inventory
from segmenter.text.syllabifiers.base import Method, Treebank, Words, mix, phone_at, vowel_flags

TAGS = ["O1", "O2", "O3", "O4", "N1", "N2", "C1", "C2", "C3", "C4", "C5"]
_O1, _N1, _N2, _C1, _COUNT = 0, 4, 5, 6, len(TAGS)
_TRANSITIONS = (_COUNT + 1) ** 2  # they come first among the weights; the extra tag is the edge
_WINDOW, _LONGEST_GRAM, _FEATURES = 4, 4, 30
_COST = 0.1
_EPOCHS = 30
_SNAPSHOT_WORDS = 5000


class SvmHmm(Method):
    def __init__(self, inventory: Inventory, fields: dict[str, Any], arrays: Arrays) -> None:
        super().__init__(inventory, fields, arrays)
        self._weights = arrays["weights"].astype(np.float32).ravel()
        if len(self._weights) <= _TRANSITIONS + _COUNT:
            raise ValueError("too few weights")

    @classmethod
    def learn(
        cls, inventory: Inventory, treebank: Treebank, options: dict[str, Any]
    ) -> tuple[dict[str, Any], Arrays]:
        is_vowel = vowel_flags(inventory)
        gold = numbered_tags(treebank.phones, treebank.bounds, treebank.starts, is_vowel)
        count, rng = len(treebank.weights), np.random.default_rng(options["seed"])
        weights = np.zeros(int(np.clip(64 * len(gold), 1 << 14, 1 << 23)), np.float32)
        average, snapshots = np.zeros_like(weights), 0
        for epoch in range(_EPOCHS):
            rate = 0.03 / (1 + epoch / 3)
            for some in np.array_split(rng.permutation(count), 1 + count // _SNAPSHOT_WORDS):
                _descend(treebank.phones, treebank.bounds, gold, some, is_vowel, weights, rate)
                weights *= np.float32(np.exp(-rate * len(some) / count / _COST))
                if epoch >= _EPOCHS // 2:
                    average += weights
                    snapshots += 1
        return {}, {"weights": (average / snapshots).astype(np.float16)}

    def tag(self, words: Words) -> np.ndarray:
        tags = _tag_all(words.phones, words.bounds, self.is_vowel, self._weights)
        starts = (tags == _O1) | ((tags == _N1) & (np.roll(tags, 1) >= _N1))
        starts[words.bounds[:-1]] = False
        return np.asarray(starts)


@kernel()
def numbered_tags(
    phones: np.ndarray, bounds: np.ndarray, starts: np.ndarray, is_vowel: np.ndarray
) -> np.ndarray:
    tags = np.empty(len(phones), np.int64)
    for index in range(len(bounds) - 1):
        for at in range(bounds[index], bounds[index + 1]):
            previous = -1 if at == bounds[index] or starts[at] else tags[at - 1]
            if is_vowel[phones[at]]:
                tags[at] = _N1 if previous < _N1 else _N2
            elif previous < _N1:
                tags[at] = min(previous + 1, _N1 - 1)
            else:
                tags[at] = min(max(previous + 1, _C1), _COUNT - 1)
    return tags


@kernel()
def feature_rows(word: np.ndarray, size: int) -> np.ndarray:
    """For each phone, where the tags' weights start for each n-gram of its nine-phone window."""
    rows = np.empty((len(word), _FEATURES), np.int64)
    for position in range(len(word)):
        column = 0
        for first in range(-_WINDOW, _WINDOW + 1):
            key = mix(7, first + _WINDOW)
            for offset in range(first, min(first + _LONGEST_GRAM, _WINDOW + 1)):
                key = mix(key, phone_at(word, position + offset))
                rows[position, column] = _TRANSITIONS + (key & 0xFFFFFFFFFF) % (size - _TRANSITIONS - _COUNT)
                column += 1
    return rows


@kernel()
def best_tags(
    word: np.ndarray, rows: np.ndarray, is_vowel: np.ndarray, weights: np.ndarray, gold: np.ndarray
) -> np.ndarray:
    """Viterbi; with `gold` tags given, each tag that differs from them scores one more."""
    steps = weights[:_TRANSITIONS].reshape(_COUNT + 1, _COUNT + 1)
    scores = np.full((len(word) + 1, _COUNT + 1), -np.inf)
    before = np.zeros((len(word) + 1, _COUNT), np.int8)
    scores[0, _COUNT] = 0.0
    for position in range(len(word)):
        for tag in range(_COUNT):
            if is_vowel[word[position]] != (_N1 <= tag <= _N2):
                continue
            of_tag = 1.0 if len(gold) and tag != gold[position] else 0.0
            for row in rows[position]:
                of_tag += weights[row + tag]
            for previous in range(_COUNT + 1):
                score = scores[position, previous] + steps[previous, tag] + of_tag
                if score > scores[position + 1, tag]:
                    scores[position + 1, tag], before[position + 1, tag] = score, previous
    tags = np.empty(len(word), np.int64)
    tag = (scores[-1] + steps[:, _COUNT]).argmax()
    for position in range(len(word), 0, -1):
        tags[position - 1] = tag
        tag = before[position, tag]
    return tags


@kernel()
def _descend(
    phones: np.ndarray,
    bounds: np.ndarray,
    gold: np.ndarray,
    chosen: np.ndarray,
    is_vowel: np.ndarray,
    weights: np.ndarray,
    rate: float,
) -> None:
    for index in chosen:
        word, wanted = phones[bounds[index] : bounds[index + 1]], gold[bounds[index] : bounds[index + 1]]
        rows = feature_rows(word, len(weights))
        worst = best_tags(word, rows, is_vowel, weights, wanted)
        if (worst == wanted).all():
            continue
        for tags, step in ((wanted, rate), (worst, -rate)):
            previous = _COUNT
            for position in range(len(word)):
                weights[previous * (_COUNT + 1) + tags[position]] += step
                previous = tags[position]
                if worst[position] != wanted[position]:
                    for row in rows[position]:
                        weights[row + previous] += step
            weights[previous * (_COUNT + 1) + _COUNT] += step


@kernel()
def _tag_all(phones: np.ndarray, bounds: np.ndarray, is_vowel: np.ndarray, weights: np.ndarray) -> np.ndarray:
    tags = np.empty(len(phones), np.int64)
    for index in range(len(bounds) - 1):
        word = phones[bounds[index] : bounds[index + 1]]
        rows = feature_rows(word, len(weights))
        tags[bounds[index] : bounds[index + 1]] = best_tags(word, rows, is_vowel, weights, tags[:0])
    return tags
