"""The hierarchy when the words are known: transcript, words, pronunciations, syllables, phones."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cache, lru_cache
from itertools import groupby, permutations
from typing import NamedTuple

from phone_models.hmms import PhoneHmms
from phone_models.phoneset import SILENCE, STATES, UNKNOWN, PhoneSet
from segmenter.alignment.thresholds import Thresholds
from segmenter.decoding.fillers import FILLER_COSTS, LONG
from segmenter.decoding.hierarchy import Weights, phone_level
from segmenter.errors import SegmenterError
from segmenter.hmm.levels import Level, in_parallel, in_series
from segmenter.records import GARBAGE, is_speech
from segmenter.text.languages.words import Forms, Word
from segmenter.text.phones.alphabets import STRESS_MARKS
from segmenter.text.phones.onsets import Phones, split_at
from segmenter.text.phones.stand_ins import stand_ins_of
from segmenter.text.phones.tones import is_tone, tone_of

# Training has right transcripts, and no use for the aligner's caution. Both are log probabilities.
_PAUSE_IN_TRAINING, _REPEAT = -2.0, -20.0


class Filler(NamedTuple):
    """What speech without text costs: to begin, and for each frame."""

    opening: float
    frame: float


def syllables_of(phones: Phones, phoneset: PhoneSet) -> list[Phones]:
    """As the dictionary marks them, or else by the longest legal onset."""
    phones = tuple(phone for phone in phones if phone not in STRESS_MARKS)
    if "." in phones:
        return [tuple(run) for is_dot, run in groupby(phones, ".".__eq__) if not is_dot]
    return split_at(phones, stand_ins_of(phoneset).syllable_starts(phones))


def gap_level(children: list[Level], costs: list[float]) -> Level:
    """Any run of the children, each of which costs something to enter."""
    arcs = [(i, j, costs[j]) for i, j in permutations(range(len(costs)), 2)]
    return Level("gap", children, dict(enumerate(costs)), arcs, dict.fromkeys(range(len(costs)), 0.0))


def _transcript_level(children: list[Level], arcs: list[tuple[int, int, float]]) -> Level:
    """Gaps and words in turn. The gaps at either end may be left out."""
    last = len(children) - 1
    return Level("transcript", children, {0: 0.0, 1: 0.0}, arcs, {last: 0.0, last - 1: 0.0})


class TranscriptLevels:
    def __init__(self, hmms: PhoneHmms, weights: Weights) -> None:
        self._phoneset, self._stand_ins = hmms.phoneset, stand_ins_of(hmms.phoneset)
        self._phone = cache(lambda unit, label: replace(phone_level(hmms, unit, weights), value=label))
        self._readings = lru_cache(maxsize=50_000)(self._build_readings)
        self.filler_state, self._contrast = STATES * len(hmms.phoneset.units), hmms.scorer.contrast
        self.silence, self.noise = self._phone(SILENCE, ""), self._phone(UNKNOWN, GARBAGE)

    def filler(self, frame_cost: float) -> Level:
        staying = (FILLER_COSTS[LONG] - frame_cost) * self._contrast
        return Level("filler", [self.filler_state + LONG], {0: 0.0}, [(0, 0, staying)], {0: 0.0}, GARBAGE)

    def exact(self, words: Sequence[Word], repeats: bool = False) -> Level:
        """For training: every word is said, with `repeats` perhaps twice, and only pauses come between."""
        children = [self.silence]
        arcs = []
        for index, word in enumerate(words):
            at = len(children)
            children += [self.word(word, index, self.noise), self.silence]
            arcs += [(at - 1, at, 0.0), (at, at + 1, _PAUSE_IN_TRAINING)]
            if index > 0:
                arcs.append((at - 2, at, 0.0))
            if repeats:
                arcs += [(at, at, _REPEAT), (at + 1, at, _REPEAT)]
        return _transcript_level(children, arcs)

    def believed(
        self,
        words: Sequence[Word],
        limits: Thresholds,
        passages: bool = False,
        skips: bool = False,
        cut: int | None = None,
    ) -> Level:
        """Every word is said, and other sound may come between; with `passages`, much of it.

        With `skips`, whole passages may go unspoken; the place before word `cut` must lie in one.
        """
        fillers = [Filler(limits.stray_opening, limits.stray_frame)]
        if passages:
            fillers.append(Filler(limits.passage_opening, limits.passage_frame))
        gap = gap_level(
            [self.silence, self.noise, *(self.filler(filler.frame) for filler in fillers)],
            [0.0, -limits.noise, *(-filler.opening for filler in fillers)],
        )
        mark = in_parallel("garbage", [self.noise, self.filler(limits.mark_frame)], [0.0, 0.0])
        unclear = gap_level([self.silence, self.filler(limits.unintelligible_frame)], [0.0, 0.0])
        children, arcs = [gap], []
        for index, word in enumerate(words):
            at = len(children)
            children += [self.word(word, index, unclear if word.unintelligible else mark), gap]
            arcs.append((at, at + 1, -limits.pause))
            if word.optional:
                arcs.append((at - 1, at + 1, 0.0))
            if index != cut:
                arcs.append((at - 1, at, 0.0))
            if index not in (cut, 0):
                arcs.append((at - 2, at, 0.0))
        if skips:
            fewest = min(limits.fewest_unspoken, len(words))
            for first in range(len(words)):
                ends = range(first + fewest, len(words) + 1)
                arcs += [(2 * first, 2 * end, -limits.unspoken_passage) for end in ends]
        return _transcript_level(children, arcs)

    def word(self, word: Word, index: int, otherwise: Level) -> Level:
        children, weights = self._readings(word) or ([otherwise], [0.0])
        return in_parallel("word", children, weights, index)

    def _build_readings(self, word: Word) -> tuple[list[Level], list[float]] | None:
        if not word.readings:
            return None
        if len(word.readings) == len(word.readings[0]) == 1:
            return self._variants(word.readings[0][0], word)
        readings = [
            in_series("reading", [in_parallel("spoken", *self._variants(f, word)) for f in reading])
            for reading in word.readings
        ]
        return readings, [0.0] * len(readings)

    def _variants(self, forms: Forms, word: Word) -> tuple[list[Level], list[float]]:
        levels = [
            in_series("variant", [self._syllable(s, word) for s in syllables_of(phones, self._phoneset)])
            if any(map(is_speech, phones))
            else self.noise
            for phones in forms
        ]
        best = max(forms.values())
        return levels, [weight - best for weight in forms.values()]

    def _syllable(self, phones: Phones, word: Word) -> Level:
        """A label that is scored as several phones goes on in those whose label is None."""
        # In a user's own alphabet, a digit may be a phone.
        tone = tone_of([phone for phone in phones if phone not in self._phoneset.phones])
        phones = tuple(phone for phone in phones if self._stand_ins(phone) or not is_tone(phone))
        parts = [self._stand_ins(phone) for phone in phones]
        if not all(parts):
            raise SegmenterError(
                f"the pronunciation of {word.text!r} has {phones[parts.index(())]!r}, which is neither "
                "one of the model's phones nor one phone in IPA or ARPAbet"
            )
        units = self._phoneset.syllable_units([part for own in parts for part in own])
        labels = [
            None if n else phone for phone, own in zip(phones, parts, strict=True) for n in range(len(own))
        ]
        return in_series("syllable", list(map(self._phone, units, labels)), tone)
