"""Grapheme-to-phoneme conversion by an n-gram model of graphones.

A graphone is one letter with none, one or two phones. Words are read from the end, because English
suffixes decide the vowels before them. The model file holds the aligned words, which are far
smaller than the n-grams counted from them on loading.
"""

import unicodedata
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from phone_models.kernels import kernel
from segmenter.io.archive import Arrays, require_text
from segmenter.text.phones.alphabets import unstressed
from segmenter.text.pronunciation.guesser import MAX_WORD_LENGTH, Guesser, Pronunciation
from segmenter.text.pronunciation.ngram import EDGE, Trie, advance, build_trie

_BEAM = 40
_ALIGNMENT_ROUNDS = 6
_ODD_STRESS_COST = 4.0  # a word has one primary stress, which n-grams are too short to see


class GraphonePronouncer(Guesser):
    method = "graphones"

    def __init__(self, graphones: Sequence[Sequence[str]], stream: np.ndarray, order: int) -> None:
        """`graphones` are (letter, phones), sorted, with ("", "") first for the word's edge."""
        if not 0 <= stream.min() <= stream.max() < len(graphones) or not 1 < order < 20:
            raise ValueError("graphones out of range")
        require_text(part for pair in graphones for part in pair)
        self._graphones, self._stream, self._order = graphones, stream, order
        self._trie = build_trie(stream, len(graphones), order)
        self._stresses = np.array([phones.count("1") for _, phones in graphones])
        self._ranges: dict[str, tuple[int, int]] = {}
        for token, (letter, _) in enumerate(graphones):
            self._ranges[letter] = (self._ranges.get(letter, (token,))[0], token + 1)

    @classmethod
    def fit(cls, entries: Iterable[tuple[str, Sequence[str]]], order: int = 8) -> "GraphonePronouncer":
        usable = [(word, phones) for word, phones in entries if 0 < len(phones) <= 2 * len(word)]
        words = [pairs[::-1] for pairs in align_letters(usable)]
        graphones = sorted({("", ""), *(pair for word in words for pair in word)})
        number = {pair: token for token, pair in enumerate(graphones)}
        stream = [EDGE] + [number[pair] for word in sorted(words) for pair in (*word, ("", ""))]
        return cls(graphones, np.array(stream, np.min_scalar_type(len(graphones))), order)

    def pronounce(self, word: str, *, n_best: int = 1) -> list[Pronunciation]:
        letters = [
            part
            for letter in unicodedata.normalize("NFC", word.lower())
            for part in (
                letter if letter in self._ranges else unicodedata.normalize("NFKD", letter.casefold())
            )
            if part in self._ranges or part.isalnum()
        ]
        if not 0 < len(letters) <= MAX_WORD_LENGTH or not set(letters) <= self._ranges.keys():
            return []
        ranges = np.array([self._ranges[letter] for letter in reversed(letters)])
        paths, scores = _search(self._trie, ranges, self._stresses, max(_BEAM, 4 * n_best))
        found: dict[str, float] = {}
        for row in np.argsort(-scores):
            phones = " ".join(filter(None, (self._graphones[t][1] for t in paths[row, ::-1])))
            if phones:
                found.setdefault(phones, float(scores[row]))
            if len(found) == n_best:
                break
        return [Pronunciation(*item) for item in found.items()]

    def state(self) -> tuple[dict[str, Any], Arrays]:
        return {"graphones": self._graphones, "order": self._order}, {"stream": self._stream}


def align_letters(entries: Sequence[tuple[str, Sequence[str]]]) -> list[list[tuple[str, str]]]:
    """Each word as (letter, phones) pairs, by EM on p(phones | letter), stress aside."""
    letters = {x: i for i, x in enumerate(sorted({x for word, _ in entries for x in word}))}
    symbols = {phone for _, phones in entries for phone in phones}
    bare = sorted({unstressed(phone) for phone in symbols})
    numbers = {phone: bare.index(unstressed(phone)) + 1 for phone in symbols}
    spelled = np.array([letters[x] for word, _ in entries for x in word])
    spoken = np.array([numbers[x] for _, phones in entries for x in phones])
    ends = np.cumsum([(0, 0)] + [(len(word), len(phones)) for word, phones in entries], axis=0)
    table = np.full((len(letters), len(bare) + 1, len(bare) + 1), 0.01)
    table[:, :, 0] = 0.5
    taken = np.zeros(len(spelled), np.int64)
    for _ in range(_ALIGNMENT_ROUNDS):
        counts = _expect(spelled, spoken, ends, table, taken) + 1e-6
        table = counts / counts.sum(axis=(1, 2), keepdims=True)
    aligned, sizes = [], iter(taken.tolist())
    for word, phones in entries:
        pairs, position = [], 0
        for letter, size in zip(word, sizes, strict=False):
            pairs.append((letter, " ".join(phones[position : position + size])))
            position += size
        aligned.append(pairs)
    return aligned


@kernel()
def _expect(
    spelled: np.ndarray, spoken: np.ndarray, ends: np.ndarray, table: np.ndarray, taken: np.ndarray
) -> np.ndarray:
    """Expected counts; also fills `taken` with each letter's phones on the best path."""
    counts = np.zeros_like(table)
    for word in range(len(ends) - 1):
        letters = spelled[ends[word, 0] : ends[word + 1, 0]]
        phones = spoken[ends[word, 1] : ends[word + 1, 1]]
        n, m = len(letters), len(phones)
        forward, backward = np.zeros((n + 1, m + 1)), np.zeros((n + 1, m + 1))
        best, choice = np.zeros((n + 1, m + 1)), np.zeros((n + 1, m + 1), np.int64)
        forward[0, 0] = backward[n, m] = best[n, m] = 1.0
        for i in range(n):
            for j in range(m + 1):
                for k in range(min(2, m - j) + 1):
                    cell = (letters[i], phones[j] if k else 0, phones[j + 1] if k == 2 else 0)
                    forward[i + 1, j + k] += forward[i, j] * table[cell]
        for i in range(n - 1, -1, -1):
            for j in range(m + 1):
                for k in range(min(2, m - j) + 1):
                    cell = (letters[i], phones[j] if k else 0, phones[j + 1] if k == 2 else 0)
                    onward = table[cell] * backward[i + 1, j + k]
                    backward[i, j] += onward
                    counts[cell] += forward[i, j] * onward / (forward[n, m] + 1e-300)
                    # The margin breaks ties alike in every word, as for a doubled letter.
                    if table[cell] * best[i + 1, j + k] > best[i, j] * (1 + 1e-9):
                        best[i, j], choice[i, j] = table[cell] * best[i + 1, j + k], k
        j = 0
        for i in range(n):
            taken[ends[word, 0] + i] = choice[i, j]
            j += choice[i, j]
    return counts


@kernel()
def _search(trie: Trie, ranges: np.ndarray, stresses: np.ndarray, beam: int) -> tuple[np.ndarray, np.ndarray]:
    paths = np.zeros((1, len(ranges)), np.int64)
    nodes, scores = np.array([advance(trie, 0, EDGE)[1]]), np.zeros(1)
    for position in range(len(ranges)):
        first, width = ranges[position, 0], ranges[position, 1] - ranges[position, 0]
        grown, reached = np.empty(len(nodes) * width), np.empty(len(nodes) * width, np.int64)
        for index in range(len(grown)):
            step, reached[index] = advance(trie, nodes[index // width], first + index % width)
            grown[index] = scores[index // width] + step
        kept = np.argsort(-grown)[:beam]
        paths, nodes, scores = paths[kept // width], reached[kept], grown[kept]
        for row in range(len(kept)):
            paths[row, position] = first + kept[row] % width
    for row in range(len(nodes)):
        scores[row] += advance(trie, nodes[row], EDGE)[0]
        if stresses[paths[row]].sum() != 1:
            scores[row] -= _ODD_STRESS_COST
    return paths, scores
