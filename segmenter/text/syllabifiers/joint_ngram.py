"""The joint n-gram tagger of Schmid, Möbius and Weidenkaff (2007).

Each phone is tagged B, if a boundary follows it, or N. The model file holds the tagged words, which
are far smaller than the counts made from them on loading.
"""

from typing import Any

import numpy as np

from phone_models.kernels import kernel
from segmenter.io.archive import Arrays
from segmenter.text.phones.inventory import Inventory
from segmenter.text.syllabifiers.base import EDGE, Method, Treebank, Words, mix, phone_at

MAX_K = 8


class JointNgram(Method):
    def __init__(self, inventory: Inventory, fields: dict[str, Any], arrays: Arrays) -> None:
        super().__init__(inventory, fields, arrays)
        self._k, self._theta, self._stress = int(fields["k"]), float(fields["theta"]), bool(fields["stress"])
        self.is_vowel = np.append(self.is_vowel, False)  # the pseudo-phone for stress
        phones, bounds, tags = (arrays[name].astype(np.int64) for name in ("phones", "bounds", "tags"))
        in_range = 0 < phones.min() <= phones.max() < len(self.is_vowel) and len(tags) == len(phones)
        if not (in_range and 1 <= self._k <= MAX_K and self._theta > 0 and (np.diff(bounds) > 0).all()):
            raise ValueError("the n-gram data is out of range")
        if (bounds[0], bounds[-1]) != (0, len(phones)):
            raise ValueError("the n-gram data is cut short")
        keys = _training_keys(phones, bounds, tags, self.is_vowel, self._k)
        self._keys, self._counts = np.unique(keys, return_counts=True)

    @classmethod
    def learn(
        cls, inventory: Inventory, treebank: Treebank, options: dict[str, Any]
    ) -> tuple[dict[str, Any], Arrays]:
        fields = {"k": 4, "theta": 1.0, "stress": False}
        fields |= {name: options[name] for name in fields if name in options}
        phones, bounds, places = _with_stress(treebank, inventory, bool(fields["stress"]))
        tags = np.zeros(len(phones), bool)
        tags[places[np.flatnonzero(treebank.starts) - 1]] = True
        return fields, {"phones": phones.astype(np.int16), "bounds": bounds.astype(np.int32), "tags": tags}

    def tag(self, words: Words) -> np.ndarray:
        phones, bounds, places = _with_stress(words, self.inventory, self._stress)
        tags = _viterbi(phones, bounds, self.is_vowel, self._k, self._theta, self._keys, self._counts)
        return np.roll(tags[places], 1)

    def probability(self, word: np.ndarray, tags: list[int], position: int) -> float:
        """Of one phone and its tag, or of the word's end, after those before it."""
        history = sum(tags[position - 1 - back] << back for back in range(min(self._k, position)))
        contexts = np.empty(2 * self._k + 1, np.int64)
        _contexts(word, position, history, self.is_vowel, contexts)
        event = 2 * int(word[position]) + tags[position] if position < len(word) else 2 * EDGE
        return _probability(contexts, event, 2 * len(self.is_vowel), self._theta, self._keys, self._counts)


def _with_stress(
    words: Words, inventory: Inventory, stress: bool
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Phones with a pseudo-phone before each stressed vowel; their bounds; where the real ones are."""
    added = np.append(0, np.cumsum(words.stressed & stress))
    places = np.arange(len(words.phones)) + added[1:]
    phones = np.full(len(words.phones) + added[-1], len(inventory.phones) + 1)
    phones[places] = words.phones
    return phones, words.bounds + added[words.bounds], places


@kernel()
def _contexts(word: np.ndarray, position: int, history: int, is_vowel: np.ndarray, out: np.ndarray) -> None:
    """The back-off chain of the paper's figure 1, shortest first. Bit 0 of `history` is the last tag."""
    out[0] = key = 1
    for back in range(len(out) // 2):
        phone, tag = phone_at(word, position - 1 - back), (history >> back) & 1
        out[2 * back + 1] = mix(key, 1_000_000 + 2 * is_vowel[phone] + tag)
        out[2 * back + 2] = key = mix(key, 2 * phone + tag)


@kernel()
def _training_keys(
    phones: np.ndarray, bounds: np.ndarray, tags: np.ndarray, is_vowel: np.ndarray, k: int
) -> np.ndarray:
    keys = np.empty((len(phones) + len(bounds) - 1, 2, 2 * k + 1), np.int64)
    for index in range(len(bounds) - 1):
        word, history = phones[bounds[index] : bounds[index + 1]], 0
        for position in range(len(word) + 1):
            row = keys[bounds[index] + index + position]
            tag = tags[bounds[index] + position] if position < len(word) else 0
            _contexts(word, position, history, is_vowel, row[0])
            for level in range(2 * k + 1):
                row[1, level] = mix(row[0, level], 2_000_000 + 2 * phone_at(word, position) + tag)
            history = (history << 1 | tag) & ((1 << k) - 1)
    return keys.ravel()


@kernel()
def _frequency(key: int, keys: np.ndarray, counts: np.ndarray) -> int:
    at = np.searchsorted(keys, key)
    return counts[at] if at < len(keys) and keys[at] == key else 0


@kernel()
def _probability(
    contexts: np.ndarray, event: int, events: int, theta: float, keys: np.ndarray, counts: np.ndarray
) -> float:
    probability = 1.0 / events
    for context in contexts:
        seen = _frequency(context, keys, counts)
        if not seen:
            break
        joint = _frequency(mix(context, 2_000_000 + event), keys, counts)
        probability = (joint + theta * probability) / (seen + theta)
    return probability


@kernel()
def _viterbi(
    phones: np.ndarray,
    bounds: np.ndarray,
    is_vowel: np.ndarray,
    k: int,
    theta: float,
    keys: np.ndarray,
    counts: np.ndarray,
) -> np.ndarray:
    """A state is the last k tags and, in its lowest bit, whether the syllable has its vowel yet."""
    tags = np.zeros(len(phones), np.bool_)
    contexts = np.empty(2 * k + 1, np.int64)
    for index in range(len(bounds) - 1):
        word = phones[bounds[index] : bounds[index + 1]]
        scores = np.full(2 << k, -np.inf)
        scores[0] = 0.0
        before = np.zeros((len(word) + 1, 2 << k), np.int16)
        for position in range(len(word) + 1):
            phone, reached = phone_at(word, position), np.full(2 << k, -np.inf)
            for state in np.flatnonzero(scores > -np.inf):
                has_vowel = state & 1
                if (has_vowel and is_vowel[phone]) or (position == len(word) and not has_vowel):
                    continue
                has_vowel |= is_vowel[phone]
                _contexts(word, position, int(state >> 1), is_vowel, contexts)
                for tag in range(
                    2 if has_vowel and position < len(word) and phone < len(is_vowel) - 1 else 1
                ):
                    chance = _probability(contexts, 2 * phone + tag, 2 * len(is_vowel), theta, keys, counts)
                    target = ((state & ~1 | tag) << 1) & ((2 << k) - 1) | (has_vowel & ~tag)
                    if scores[state] + np.log(chance) > reached[target]:
                        reached[target], before[position, target] = scores[state] + np.log(chance), state
            scores = reached
        if scores.max() > -np.inf:
            state = scores.argmax()
            for position in range(len(word), 0, -1):
                state = before[position, state]
                tags[bounds[index] + position - 1] = state & 2
    return tags
