"""Aligning training utterances with the model so far."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from phone_models.hmms import PhoneHmms
from phone_models.phoneset import STATES, UNKNOWN, is_english
from segmenter.alignment.levels import TranscriptLevels
from segmenter.decoding.hierarchy import Weights
from segmenter.hmm.graph import flatten
from segmenter.hmm.viterbi import Decoder
from segmenter.text.languages.english import with_added_vowels
from segmenter.text.languages.words import Word
from segmenter.training.examples import Example, spread

_BEAMS = (60.0, 600.0)
_PLAINLY_SPEECH = 5.0  # by how much a phone's state must beat silence and noise


class Realigned(NamedTuple):
    states: np.ndarray
    shortfall: float = 0.0  # how far the path falls short of the best states, per frame
    unexplained: int = 0  # frames of plain speech that it calls a pause


class Realigner:
    """A network is sharp enough to be offered what learners do: repeating words and adding vowels."""

    def __init__(self, hmms: PhoneHmms) -> None:
        self._hmms = hmms
        self._levels = TranscriptLevels(hmms, Weights())
        self._is_sharp = hmms.scorer.kind != "gmm"
        self._is_english = is_english(hmms.phoneset)
        self._learners: dict[Word, Word] = {}

    def align(self, example: Example, power: np.ndarray) -> Realigned | None:
        scores, columns = self._hmms.scorer.score(power), self._hmms.columns
        if example.spans is not None:
            return Realigned(self._within_spans(example.spans, scores))
        words = example.words or []
        if self._is_sharp and self._is_english:
            words = list(map(self._as_learners_may, words))
        graph = flatten(self._levels.exact(words, repeats=self._is_sharp))
        for beam in _BEAMS:
            decoder = Decoder(graph, columns, beam)
            states = graph.labels[decoder.decode(scores).states]
            if decoder.complete:
                best = scores.max(axis=1)
                shortfall = best - scores[np.arange(len(scores)), columns[states]]
                is_speech = best - scores[:, columns[: STATES * (UNKNOWN + 1)]].max(axis=1) > _PLAINLY_SPEECH
                unexplained = int((is_speech & (states < STATES)).sum()) if self._is_sharp else 0
                return Realigned(states.astype(np.int16), float(shortfall.mean()), unexplained)
        return None

    def _as_learners_may(self, word: Word) -> Word:
        if word not in self._learners:
            readings = [list(map(with_added_vowels, reading)) for reading in word.readings]
            self._learners[word] = replace(word, readings=readings)
        return self._learners[word]

    def _within_spans(self, spans: np.ndarray, scores: np.ndarray) -> np.ndarray:
        """The labelled boundaries stay; only the two inside each phone move."""
        parts = []
        for unit, start, end in spans:
            if end - start <= STATES:
                parts.append(spread(unit, end - start))
                continue
            of_unit = scores[start:end, self._hmms.columns[STATES * unit : STATES * (unit + 1)]]
            totals = np.cumsum(of_unit, axis=0, dtype=np.float64)[:-1]
            first_change, second_change = totals[:, 0] - totals[:, 1], totals[:, 1] - totals[:, 2]
            second = int((np.maximum.accumulate(first_change)[:-1] + second_change[1:]).argmax()) + 1
            first = int(first_change[:second].argmax())
            lengths = [first + 1, second - first, end - start - second - 1]
            parts.append(np.repeat(STATES * unit + np.arange(STATES), lengths).astype(np.int16))
        return np.concatenate(parts)
