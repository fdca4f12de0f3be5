"""N-grams over a reading's grapheme-phoneme pairs, which see across syllables as edge weights cannot."""

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from segmenter.io.archive import Arrays, require_text
from segmenter.text.pronunciation.ngram import EDGE, advance, build_trie
from segmenter.text.pronunciation.spelling_grammar import Edge

_ORDERS = {"pairs": 8, "parts": 6}

Reading = tuple[str, Sequence[Edge]]  # a word's letters, and a path through its lattice


def _tokens(view: str, word: str, path: Sequence[Edge]) -> list[str]:
    """Pairs from the word's start, or whole onsets, nuclei and codas from its end."""
    if view == "parts":
        return [f"{n} {word[p.start : p.end]} {' '.join(p.phones)}" for e in path for n, p in enumerate(e)][
            ::-1
        ]
    syllables = [
        [f"{word[p.start : p.end]} {' '.join(p.phones)}" for part in e for p in part.pairs] for e in path
    ]
    return [token for syllable in syllables for token in (*syllable, ".")][:-1]


class ReadingNgrams:
    def __init__(self, fields: dict[str, Any], arrays: Arrays) -> None:
        self.fields = {view: fields[view] for view in _ORDERS}
        self.arrays = {view: arrays[view] for view in _ORDERS}
        self._models = {}
        for view, order in _ORDERS.items():
            require_text(tokens := fields[view])
            if not 0 <= arrays[view].min() <= arrays[view].max() <= len(tokens):
                raise ValueError("n-gram tokens out of range")
            numbers = {token: number for number, token in enumerate(tokens, 1)}
            self._models[view] = (numbers, build_trie(arrays[view], len(tokens) + 2, order))

    @classmethod
    def fit(cls, readings: Sequence[Reading]) -> "ReadingNgrams":
        fields, arrays = {}, {}
        for view in _ORDERS:
            numbers = {"": EDGE}
            words = sorted(_tokens(view, *reading) for reading in readings)
            stream = [numbers.setdefault(token, len(numbers)) for word in words for token in (*word, "")]
            fields[view], arrays[view] = list(numbers)[1:], np.array([EDGE, *stream], np.int32)
        return cls(fields, arrays)

    def scores(self, word: str, paths: Iterable[Sequence[Edge]]) -> list[float]:
        """Log probabilities, summed over both views."""
        return [sum(self._score(view, _tokens(view, word, path)) for view in _ORDERS) for path in paths]

    def _score(self, view: str, tokens: list[str]) -> float:
        numbers, trie = self._models[view]
        total, node = 0.0, advance(trie, 0, EDGE)[1]
        for number in [*(numbers.get(token, len(numbers) + 1) for token in tokens), EDGE]:
            step, node = advance(trie, node, number)
            total += step
        return total
