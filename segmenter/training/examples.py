"""Training utterances, and the state of each of their frames."""

from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

import numpy as np

from phone_models.frontend import FRAME_RATE
from phone_models.phoneset import SILENCE, STATES, UNKNOWN, PhoneSet
from segmenter.alignment.levels import syllables_of
from segmenter.errors import SegmenterError
from segmenter.records import Segmentation, is_noise, speech_in
from segmenter.text.languages.catalogue import Language
from segmenter.text.languages.words import Word
from segmenter.text.phones.runs import clean_label, regrouped, stretches, word_stretches
from segmenter.text.phones.stand_ins import stand_ins_of

_SPEECH_RANGE = 7.0  # nepers of power below the loud frames
_NOISE_RANGE = 10.0


class Corpus(NamedTuple):
    """A file or folder to train on. With no language, its words are English or in the dictionary."""

    path: Path
    language: Language | None = None
    weight: float = 1.0  # how much more often than its length would have it a network draws on it
    taught: float = 0.0  # how far fine-tuning follows a teacher here, and not the alignment


@dataclass(frozen=True, eq=False)
class Example:
    """Has `words`, or `spans`: rows of (unit, first frame, end frame) that cover the recording."""

    audio: Path
    speaker: str
    frames: int
    words: list[Word] | None = None
    spans: np.ndarray | None = None
    corpus: Corpus = Corpus(Path())


def labelled_spans(labels: Segmentation, phone_tier: str, phoneset: PhoneSet, frames: int) -> np.ndarray:
    tier, stand_ins = labels.tier(phone_tier), stand_ins_of(phoneset)
    if labels.has_tier("syllables"):
        runs = stretches(speech_in(tier), labels.tier("syllables").intervals)
        syllables = [tuple(run) for run in runs]
    else:
        syllables = regrouped(word_stretches(labels, phone_tier), stand_ins.syllable_starts)
    if not syllables:
        raise SegmenterError(f"{labels.source}: the tier {phone_tier!r} has no phones")
    if syllables[-1][-1].end > frames / FRAME_RATE + 0.1:
        raise SegmenterError(f"{labels.source}: the labels run past the end of the audio")
    timed = [(i.start, i.end, UNKNOWN) for i in tier.intervals if is_noise(i.label.strip())]
    for syllable in syllables:
        parts = [stand_ins(clean_label(phone.label)) for phone in syllable]
        if unknown := sorted(
            {phone.label for phone, stand_in in zip(syllable, parts, strict=True) if not stand_in}
        ):
            raise SegmenterError(f"{labels.source}: not in the phone set: {' '.join(unknown)}")
        units = iter(phoneset.syllable_units([part for stand_in in parts for part in stand_in]))
        for phone, stand_in in zip(syllable, parts, strict=True):
            cuts = np.linspace(phone.start, phone.end, len(stand_in) + 1).tolist()
            timed += [(start, end, next(units)) for start, end in pairwise(cuts)]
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
    return np.concatenate([spread(unit, end - start) for unit, start, end in spans])


def spread(unit: int, frames: int) -> np.ndarray:
    return (STATES * unit + np.linspace(0.5, STATES - 0.5, frames)).astype(np.int16)


def _first_reading(word: Word, phoneset: PhoneSet) -> list[int]:
    units = [
        unit
        for forms in (word.readings[0] if word.readings else ())
        for syllable in syllables_of(max(forms, key=forms.__getitem__), phoneset)
        for unit in phoneset.syllable_units([p for label in syllable for p in stand_ins_of(phoneset)(label)])
    ]
    return units or [UNKNOWN]


def noise_states(power: np.ndarray) -> np.ndarray:
    level = np.log(power.sum(axis=1))
    sounding = level > max(level.max() - _NOISE_RANGE, -20)
    return np.where(sounding, STATES * UNKNOWN, STATES * SILENCE + 1).astype(np.int16)


def phone_starts(states: np.ndarray) -> np.ndarray:
    changes = (np.diff(states // STATES) != 0) | (np.diff(states) < 0)
    return np.flatnonzero(np.append(True, changes))
