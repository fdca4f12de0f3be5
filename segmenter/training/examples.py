"""Training utterances, and the state of each of their frames."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from phone_models.frontend import FRAME_RATE
from phone_models.hmms import PhoneHmms
from phone_models.phoneset import SILENCE, STATES, UNKNOWN, PhoneSet
from segmenter.decoding.hierarchy import Weights
from segmenter.decoding.transcript_levels import TranscriptLevels, syllables_of
from segmenter.errors import SegmenterError
from segmenter.hmm.graph import flatten
from segmenter.hmm.viterbi import Decoder
from segmenter.records import Segmentation, is_noise, speech_in
from segmenter.text.languages.vocabulary import Word
from segmenter.text.phones.alphabets import unstressed
from segmenter.text.phones.onsets import maximal_onsets
from segmenter.text.phones.runs import clean_label, regrouped, stretches, word_stretches

_BEAMS = (60.0, 600.0)
_SPEECH_RANGE = 7.0  # nepers of power below the loud frames
_NOISE_RANGE = 10.0


@dataclass(frozen=True, eq=False)
class Example:
    """Has `words`, or `spans`: rows of (unit, first frame, end frame) that cover the recording."""

    audio: Path
    speaker: str
    frames: int
    words: list[Word] | None = None
    spans: np.ndarray | None = None


def labelled_spans(labels: Segmentation, phone_tier: str, phoneset: PhoneSet, frames: int) -> np.ndarray:
    tier = labels.tier(phone_tier)
    if labels.has_tier("syllables"):
        runs = stretches(speech_in(tier), labels.tier("syllables").intervals)
        syllables = [tuple(run) for run in runs]
    else:
        syllables = regrouped(
            word_stretches(labels, phone_tier),
            lambda run: maximal_onsets(
                [unstressed(phone) for phone in run], phoneset.vowels, phoneset.onsets.__contains__
            ),
        )
    if not syllables:
        raise SegmenterError(f"{labels.source}: the tier {phone_tier!r} has no phones")
    if syllables[-1][-1].end > frames / FRAME_RATE + 0.1:
        raise SegmenterError(f"{labels.source}: the labels run past the end of the audio")
    timed = [(i.start, i.end, UNKNOWN) for i in tier.intervals if is_noise(i.label.strip())]
    for syllable in syllables:
        phones = [unstressed(clean_label(phone.label)) for phone in syllable]
        if unknown := sorted(set(phones) - set(phoneset.phones)):
            raise SegmenterError(f"{labels.source}: not in the phone set: {' '.join(unknown)}")
        units = phoneset.syllable_units(phones)
        timed += [(p.start, p.end, unit) for p, unit in zip(syllable, units, strict=True)]
    spans, reached = [], 0
    for start, end, unit in sorted(timed):
        first, last = (min(max(round(t * FRAME_RATE), reached), frames) for t in (start, end))
        spans += [(SILENCE, reached, first), (unit, first, last)]
        reached = last
    return np.array([span for span in [*spans, (SILENCE, reached, frames)] if span[2] > span[1]])


def flat_start(example: Example, phoneset: PhoneSet, power: np.ndarray) -> np.ndarray:
    """States spread evenly: over each labelled phone, or over the loud part of the recording."""
    spans = example.spans
    if spans is None:
        units = [unit for word in example.words or () for unit in _first_reading(word, phoneset)]
        level = np.log(power.sum(axis=1))
        loud = np.flatnonzero(level > np.percentile(level, 95) - _SPEECH_RANGE)
        cuts = [0, *np.linspace(loud[0], loud[-1] + 1, len(units) + 1).astype(int), example.frames]
        spans = np.column_stack([[SILENCE, *units, SILENCE], cuts[:-1], cuts[1:]])
    return np.concatenate([_spread(unit, end - start) for unit, start, end in spans])


def _spread(unit: int, frames: int) -> np.ndarray:
    return (STATES * unit + np.linspace(0.5, STATES - 0.5, frames)).astype(np.int16)


def _first_reading(word: Word, phoneset: PhoneSet) -> list[int]:
    units = [
        unit
        for forms in (word.readings[0] if word.readings else ())
        for syllable in syllables_of(max(forms, key=forms.__getitem__), phoneset)
        for unit in phoneset.syllable_units([p for p in map(unstressed, syllable) if p in phoneset.phones])
    ]
    return units or [UNKNOWN]


def noise_states(power: np.ndarray) -> np.ndarray:
    level = np.log(power.sum(axis=1))
    sounding = level > max(level.max() - _NOISE_RANGE, -20)
    return np.where(sounding, STATES * UNKNOWN, STATES * SILENCE + 1).astype(np.int16)


class Realigner:
    def __init__(self, hmms: PhoneHmms) -> None:
        self._hmms = hmms
        self._levels = TranscriptLevels(hmms, Weights())

    def align(self, example: Example, power: np.ndarray) -> tuple[np.ndarray, float] | None:
        """Each frame's state, and how far the path falls short of the best states, per frame."""
        scores = self._hmms.scorer.score(power)
        if example.spans is not None:
            return self._within_spans(example.spans, scores), 0.0
        graph = flatten(self._levels.exact(example.words or ()))
        for beam in _BEAMS:
            decoder = Decoder(graph, self._hmms.columns, beam)
            states = graph.labels[decoder.decode(scores).states]
            if decoder.complete:
                own = scores[np.arange(len(scores)), self._hmms.columns[states]]
                return states.astype(np.int16), float((scores.max(axis=1) - own).mean())
        return None

    def _within_spans(self, spans: np.ndarray, scores: np.ndarray) -> np.ndarray:
        """The labelled boundaries stay; only the two inside each phone move."""
        parts = []
        for unit, start, end in spans:
            if end - start <= STATES:
                parts.append(_spread(unit, end - start))
                continue
            own = scores[start:end, self._hmms.columns[STATES * unit : STATES * (unit + 1)]]
            totals = np.cumsum(own, axis=0, dtype=np.float64)[:-1]
            first_change, second_change = totals[:, 0] - totals[:, 1], totals[:, 1] - totals[:, 2]
            second = int((np.maximum.accumulate(first_change)[:-1] + second_change[1:]).argmax()) + 1
            first = int(first_change[:second].argmax())
            lengths = [first + 1, second - first, end - start - second - 1]
            parts.append(np.repeat(STATES * unit + np.arange(STATES), lengths).astype(np.int16))
        return np.concatenate(parts)


def phone_starts(states: np.ndarray) -> np.ndarray:
    changes = (np.diff(states // STATES) != 0) | (np.diff(states) < 0)
    return np.flatnonzero(np.append(True, changes))
