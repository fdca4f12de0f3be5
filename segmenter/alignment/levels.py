"""The hierarchy when the words are known: transcript, words, pronunciations, syllables, phones."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from enum import IntEnum, auto
from functools import cache, lru_cache
from itertools import groupby, permutations

from phone_models.hmms import PhoneHmms
from phone_models.phoneset import SILENCE, STATES, UNKNOWN, PhoneSet
from segmenter.alignment.heard import HEARD
from segmenter.alignment.thresholds import Costs, Thresholds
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
_SURER = 4  # how much dearer an unspoken passage is, where the sound may not correct the text


class Extra(IntEnum):
    """States beyond the model's own. From `JUNCTION` on, they take no time."""

    ANY_SOUND = 0
    STRAY = auto()  # what was heard, between words
    PASSAGE = auto()  # the same, but dear to enter and then cheap, for a long stretch
    OTHER_WORD = auto()  # what was heard, in place of a word
    FIRST_OF_OTHER_WORD = (
        auto()
    )  # which must be speech, or a word could go unsaid at the price of a wrong one
    JUNCTION = auto()
    WORD_START = auto()
    PASSED_OVER = auto()  # after each word, for a passage that was not spoken
    SYLLABLE_EDGE = auto()  # of what was heard


def syllables_of(phones: Phones, phoneset: PhoneSet) -> list[Phones]:
    """As the dictionary marks them, or else by the longest legal onset."""
    phones = tuple(phone for phone in phones if phone not in STRESS_MARKS)
    if "." in phones:
        return [tuple(run) for is_dot, run in groupby(phones, ".".__eq__) if not is_dot]
    return split_at(phones, stand_ins_of(phoneset).syllable_starts(phones))


class TranscriptLevels:
    def __init__(self, hmms: PhoneHmms, weights: Weights) -> None:
        self._phoneset, self._stand_ins = hmms.phoneset, stand_ins_of(hmms.phoneset)
        self._phone = cache(lambda unit, label: replace(phone_level(hmms, unit, weights), value=label))
        self._readings = lru_cache(maxsize=50_000)(self._build_readings)
        self._first_extra = STATES * len(hmms.phoneset.units)
        self.silence, self.noise = self._phone(SILENCE, ""), self._phone(UNKNOWN, GARBAGE)

    def label(self, state: Extra) -> int:
        return self._first_extra + state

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
        last = len(children) - 1  # the pauses at either end may be left out
        return Level("transcript", children, {0: 0.0, 1: 0.0}, arcs, {last: 0.0, last - 1: 0.0})

    def believed(
        self, words: Mapping[int, Word], limits: Thresholds, costs: Costs, is_literal: bool, goes_on: bool
    ) -> Level:
        """Anywhere, at a cost, a word may be wrong or unsaid, a passage unspoken, or speech without text.

        Each word has five children: its start, the word itself, a junction by which a passage passes over it,
        a junction after it, and a gap. With `goes_on`, the sound starts with a word of a longer stretch.
        """
        sounds = [self.silence, self.noise, self._heard(Extra.STRAY), self._heard(Extra.PASSAGE)]
        inside = [0.0, -limits.noise, -costs.stray, -costs.passage]
        entry = dict(enumerate(inside)) | {0: -limits.pause, 1: -limits.pause - limits.noise}
        steps = [(i, j, inside[j]) for i, j in permutations(range(len(sounds)), 2) if min(i, j) < 2]
        gap = Level("gap", sounds, entry, steps, dict.fromkeys(entry, 0.0))
        unspoken = limits.unspoken_passage * (_SURER if is_literal else 1)
        passing, start = self.label(Extra.JUNCTION), self.label(Extra.WORD_START)
        children: list[Level | int] = [passing, passing, gap]
        arcs = [(1, 2, 0.0 if goes_on else limits.pause)]  # a pause at the start is free
        is_in_aside = was_aside = False
        for number, word in words.items():
            at = len(children)
            children += [
                start,
                self._in_doubt(word, number, None if is_literal else costs),
                self.label(Extra.PASSED_OVER),
                passing,
                gap,
            ]
            passed, ended = at + 2, at + 3
            arcs += [(at - 2, at, 0.0), (at - 1, at, 0.0), (at, at + 1, 0.0), (at + 1, ended, 0.0)]
            # A whole aside is passed over for nothing. To start or stop inside one costs as a passage does.
            each = 0.0 if word.optional else -limits.unspoken_word
            opening = 0.0 if word.optional and not is_in_aside else -unspoken
            going_on = -unspoken if was_aside and not word.optional else 0.0
            is_in_aside, was_aside = word.optional and not word.ends_aside, word.optional
            arcs += [(at, passed, opening + each), (at - 3, passed, going_on + each)]
            arcs += [(passed, ended, -unspoken if is_in_aside else 0.0), (ended, at + 4, 0.0)]
        last = len(children) - 1
        children.append(passing)
        arcs += [(last - 1, last + 1, 0.0), (last, last + 1, 0.0)]
        return Level("transcript", children, {1: 0.0}, arcs, {last + 1: 0.0})

    def _in_doubt(self, word: Word, number: int, costs: Costs | None) -> Level:
        """Its pronunciations; and with `costs`, what else may have been said in its place."""
        any_sound = Level("filler", [self.label(Extra.ANY_SOUND)], {0: 0.0}, [(0, 0, 0.0)], {0: 0.0}, GARBAGE)
        readings, weights = self._readings(word) or ([self.noise, any_sound], [0.0, 0.0])
        options: list[tuple[Level | int, float]] = list(zip(readings, weights, strict=True))
        if word.unintelligible or (word.guessed and not word.readings):
            options.append((self._heard(Extra.PASSAGE), 0.0))
        elif word.readings and costs:
            if not word.optional:  # or a title would take the sound of whatever has no text
                options.append((self._heard(Extra.FIRST_OF_OTHER_WORD, Extra.OTHER_WORD), -costs.wrong_word))
            options.append((self.label(Extra.JUNCTION), -costs.unsaid_word))
        return in_parallel(
            "word", [option for option, _ in options], [weight for _, weight in options], number
        )

    def _heard(self, *in_turn: Extra) -> Level:
        """The last of these states lasts for any time."""
        states = [self.label(state) for state in (Extra.SYLLABLE_EDGE, *in_turn, Extra.SYLLABLE_EDGE)]
        last = len(in_turn)
        arcs = [(at, at + 1, 0.0) for at in range(last + 1)] + [(last, last, 0.0)]
        return Level(HEARD, states, {0: 0.0}, arcs, {last + 1: 0.0}, GARBAGE)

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
        units = self._phoneset.syllable_units([part for stand_ins in parts for part in stand_ins])
        labels = [
            None if n else phone
            for phone, stand_ins in zip(phones, parts, strict=True)
            for n in range(len(stand_ins))
        ]
        return in_series("syllable", list(map(self._phone, units, labels)), tone)
