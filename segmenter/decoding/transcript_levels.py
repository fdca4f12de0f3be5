"""The hierarchy when the words are known: transcript, words, pronunciations, syllables, phones."""

from collections.abc import Sequence
from functools import cache, lru_cache
from itertools import groupby, permutations

from phone_models.hmms import PhoneHmms
from phone_models.phoneset import SILENCE, STATES, UNKNOWN, PhoneSet
from segmenter.decoding.fillers import BRIEF, LONG
from segmenter.decoding.hierarchy import Weights, phone_level
from segmenter.errors import SegmenterError
from segmenter.hmm.levels import Level, in_parallel, in_series
from segmenter.records import GARBAGE, is_speech
from segmenter.text.languages.vocabulary import Forms, Word
from segmenter.text.phones.alphabets import STRESS_MARKS, unstressed
from segmenter.text.phones.onsets import Phones, maximal_onsets, split_at

# Costs, as log probabilities, of the ways in which a transcript may be wrong.
_PAUSE = -2.0
_NOISE = -6.0
_UNTRANSCRIBED = -14.0
_LONG_UNTRANSCRIBED = -100.0  # cheap once entered, so that waiting beats using up words on the wrong speech
_FIRST_UNSPOKEN = -22.0
_FURTHER_UNSPOKEN = -4.0
_EARLY_END = -40.0


def syllables_of(phones: Phones, phoneset: PhoneSet) -> list[Phones]:
    """As the dictionary marks them, or else by the longest legal onset."""
    phones = tuple(phone for phone in phones if phone not in STRESS_MARKS)
    if "." in phones:
        return [tuple(run) for is_dot, run in groupby(phones, ".".__eq__) if not is_dot]
    bare = [unstressed(phone) for phone in phones]
    return split_at(phones, maximal_onsets(bare, phoneset.vowels, phoneset.onsets.__contains__))


class TranscriptLevels:
    def __init__(self, hmms: PhoneHmms, weights: Weights) -> None:
        self._phoneset = hmms.phoneset
        self._phone = cache(lambda unit, label: phone_level(hmms, unit, weights, label))
        self._readings = lru_cache(maxsize=50_000)(self._build_readings)
        self.filler = STATES * len(hmms.phoneset.units)
        self._silence, self._noise = self._phone(SILENCE, ""), self._phone(UNKNOWN, GARBAGE)
        self._anything, self._anything_long = (
            Level("filler", [state], {0: 0.0}, [(0, 0, 0.0)], {0: 0.0}, GARBAGE)
            for state in (self.filler + BRIEF, self.filler + LONG)
        )

    def exact(self, words: Sequence[Word]) -> Level:
        """For training: every word is said, and only pauses come between."""
        children = [self._silence]
        arcs = []
        for index, word in enumerate(words):
            at = len(children)
            children += [self.word(word, index, self._noise), self._silence]
            arcs += [(at - 1, at, 0.0), (at, at + 1, _PAUSE)] + [(at - 2, at, 0.0)] * (index > 0)
        last = len(children) - 1
        return Level("transcript", children, {0: 0.0, 1: 0.0}, arcs, {last: 0.0, last - 1: 0.0})

    def tolerant(self, words: Sequence[Word]) -> Level:
        """Words may go unspoken, other speech may come between, and the sound may end early."""
        costs = [0.0, _NOISE, _UNTRANSCRIBED, _LONG_UNTRANSCRIBED]
        gap = Level(
            "gap",
            [self._silence, self._noise, self._anything, self._anything_long],
            dict(enumerate(costs)),
            [(i, j, costs[j]) for i, j in permutations(range(len(costs)), 2)],
            dict.fromkeys(range(len(costs)), 0.0),
        )
        unspoken = in_series("unspoken", [self.filler], "")
        mark = in_parallel("garbage", [self._noise, self._anything], [0.0, 0.0])
        children, arcs = [gap], []
        for index, word in enumerate(words):
            said, skipped, after = range(len(children), len(children) + 3)
            children += [self.word(word, index, mark), unspoken, gap]
            for source in range(max(0, said - 3), said):
                cost = _FURTHER_UNSPOKEN if source == said - 2 else _FIRST_UNSPOKEN
                arcs += [(source, said, 0.0), (source, skipped, cost)]
            arcs += [(said, after, _PAUSE), (skipped, after, 0.0)]
        ends = {i: 0.0 if i >= len(children) - 3 else _EARLY_END for i in range(len(children))}
        return Level("transcript", children, {0: 0.0, 1: 0.0, 2: _FIRST_UNSPOKEN}, arcs, ends)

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
            else self._noise
            for phones in forms
        ]
        best = max(forms.values())
        return levels, [weight - best for weight in forms.values()]

    def _syllable(self, phones: Phones, word: Word) -> Level:
        try:
            units = self._phoneset.syllable_units([unstressed(phone) for phone in phones])
        except KeyError as error:
            raise SegmenterError(
                f"the pronunciation of {word.text!r} has the phone {error.args[0][0]!r}, "
                "which the model lacks"
            ) from None
        return in_series("syllable", list(map(self._phone, units, phones)))
