"""Grapheme-to-phoneme conversion by a grammar and a syllable model (Müller et al. 2000, section 4.3)."""

import math
import unicodedata
from collections.abc import Callable, Sequence
from functools import lru_cache
from typing import Any

import numpy as np

from segmenter.io.archive import Arrays
from segmenter.io.lexicon import Entry
from segmenter.text.classes.clustering import Observation
from segmenter.text.classes.syllable_classes import SyllableClasses, classes_from_state, classes_state
from segmenter.text.classes.syllable_counts import stress_name
from segmenter.text.phones.onsets import Phones
from segmenter.text.phones.structure import POSITION_BY_EDGES, read_syllables
from segmenter.text.pronunciation.guesser import MAX_WORD_LENGTH, Guesser, Pronunciation
from segmenter.text.pronunciation.pair_weights import (
    Lattice,
    edge_scores,
    fit_weights,
    reading_lattice,
    stress_lattice,
)
from segmenter.text.pronunciation.reading_ngrams import ReadingNgrams
from segmenter.text.pronunciation.spelling_grammar import Edge, SpellingGrammar, path_of, rare_spellings

SyllableModel = Callable[[Observation], float]

_LEAST_PROBABILITY = 1e-12
_RARE_COST = 20.0
_PRIOR_WEIGHT = 0.15  # of the syllable model beside learned weights, which know much of the same
_CANDIDATES, _NGRAM_WEIGHT = 20, 0.75


def class_model(classes: SyllableClasses) -> SyllableModel:
    return lambda observation: float(classes._joint(observation, 0.0).sum())


def letters_of(word: str) -> str:
    """In lower case, without the accents that German does not use, hyphens or apostrophes."""
    kept = unicodedata.normalize("NFC", word.lower())
    plain = "".join(x if x in "äöü" else unicodedata.normalize("NFKD", x)[0] for x in kept)
    return "".join(letter for letter in plain if letter.isalnum())


class Ranker:
    """Scores a lattice by the product of its syllables' probabilities, each with its likelier stress."""

    def __init__(self, model: SyllableModel) -> None:
        self._model = model
        self._logs = lru_cache(maxsize=500_000)(self._look_up)

    def _look_up(self, onset: Phones, nucleus: Phones, coda: Phones, position: str) -> tuple[float, ...]:
        parts = (" ".join(onset), " ".join(nucleus), " ".join(coda), position)
        chances = (self._model((*parts, stress_name(stressed))) for stressed in (False, True))
        return tuple(math.log(chance + _LEAST_PROBABILITY) for chance in chances)

    def by_stress(self, edge: Edge, length: int) -> tuple[float, ...]:
        position = POSITION_BY_EDGES[edge.onset.start == 0][edge.coda.end == length]
        return self._logs(edge.onset.phones, edge.nucleus.phones, edge.coda.phones, position)

    def scores(self, edges: Sequence[Edge], length: int) -> np.ndarray:
        return np.array([max(self.by_stress(e, length)) - _RARE_COST * rare_spellings(e) for e in edges])


def best_paths(edges: Sequence[Edge], scores: np.ndarray, count: int) -> list[tuple[float, tuple[Edge, ...]]]:
    """The best `count` distinct readings. Each letter keeps only that many, so time is linear."""
    arriving: dict[int, list[tuple[float, tuple[Edge, ...]]]] = {0: [(0.0, ())]}
    settled = -1

    def best_at(position: int) -> list[tuple[float, tuple[Edge, ...]]]:
        distinct: dict[object, tuple[float, tuple[Edge, ...]]] = {}
        for score, path in sorted(arriving.pop(position), key=lambda item: -item[0]):
            distinct.setdefault(tuple(edge.phones for edge in path), (score, path))
            if len(distinct) == count:
                break
        return list(distinct.values())

    for edge, edge_score in zip(edges, scores.tolist(), strict=True):
        if edge.onset.start != settled:
            settled, starts = edge.onset.start, best_at(edge.onset.start)
        arriving.setdefault(edge.coda.end, []).extend([(s + edge_score, (*path, edge)) for s, path in starts])
    return best_at(max(arriving)) if edges else []


def _reading_lattice(ranker: Ranker, word: str, edges: Sequence[Edge]) -> Lattice:
    return reading_lattice(word, edges, (_PRIOR_WEIGHT * ranker.scores(edges, len(word))).tolist())


def _stress_lattice(ranker: Ranker, word: str, path: Sequence[Edge]) -> Lattice:
    logs = [ranker.by_stress(edge, len(word)) for edge in path]
    return stress_lattice(word, path, [_PRIOR_WEIGHT * (strong - weak) for weak, strong in logs])


class GrammarPronouncer(Guesser):
    """The syllable model and the pair weights choose candidates, and the n-grams join in ranking them."""

    method = "grammar"

    def __init__(
        self, grammar: SpellingGrammar, classes: SyllableClasses, weights: np.ndarray, ngrams: ReadingNgrams
    ) -> None:
        self._grammar, self._classes, self._weights, self._ngrams = grammar, classes, weights, ngrams
        self._ranker = Ranker(class_model(classes))
        self.alphabet = classes._inventory.alphabet

    @classmethod
    def fit(
        cls, grammar: SpellingGrammar, classes: SyllableClasses, entries: Sequence[Entry], seed: int = 0
    ) -> "GrammarPronouncer":
        """Learns from the entries whose reading the grammar offers."""
        ranker, examples, readings = Ranker(class_model(classes)), [], []
        for spelling, phones in entries:
            word, syllables = letters_of(spelling), read_syllables(phones)
            edges = grammar.lattice(word)
            if path := path_of(edges, len(word), [syllable.phones for syllable in syllables]):
                readings.append((word, [edges[index] for index in path]))
                examples.append((_reading_lattice(ranker, word, edges), path))
                stressed = [index for index, syllable in enumerate(syllables) if syllable.stress == "1"]
                if len(stressed) == 1 < len(path):
                    examples.append((_stress_lattice(ranker, *readings[-1]), stressed))
        return cls(grammar, classes, fit_weights(examples, seed), ReadingNgrams.fit(readings))

    def pronounce(self, word: str, *, n_best: int = 1) -> list[Pronunciation]:
        letters = letters_of(word)
        edges = self._grammar.lattice(letters) if len(letters) <= MAX_WORD_LENGTH else []
        if not edges or n_best < 1:
            return []
        by_edge = edge_scores(_reading_lattice(self._ranker, letters, edges), self._weights)
        scores, paths = zip(*best_paths(edges, by_edge, max(n_best, _CANDIDATES)), strict=True)
        totals = np.array(scores) + _NGRAM_WEIGHT * np.array(self._ngrams.scores(letters, paths))
        order = np.argsort(-totals, kind="stable")[:n_best]
        return [Pronunciation(self._written(letters, paths[index]), float(totals[index])) for index in order]

    def _written(self, word: str, path: Sequence[Edge]) -> str:
        stressed = edge_scores(_stress_lattice(self._ranker, word, path), self._weights).argmax()
        return " . ".join(
            ("ˈ " if i == stressed else "") + " ".join(edge.phones) for i, edge in enumerate(path)
        )

    def state(self) -> tuple[dict[str, Any], Arrays]:
        fields, arrays = classes_state(self._classes)
        fields |= {"grammar": self._grammar.data, **self._ngrams.fields}
        return fields, arrays | {"weights": self._weights, **self._ngrams.arrays}

    @classmethod
    def from_state(cls, fields: dict[str, Any], arrays: Arrays) -> "GrammarPronouncer":
        if arrays["weights"].ndim != 1 or not len(arrays["weights"]):
            raise ValueError("there are no weights")
        grammar, classes = SpellingGrammar(fields["grammar"]), classes_from_state(fields, arrays)
        return cls(grammar, classes, arrays["weights"], ReadingNgrams(fields, arrays))
