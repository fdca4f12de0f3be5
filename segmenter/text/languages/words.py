"""A transcript's words, and what a language must know to say them."""

import re
import unicodedata
from dataclasses import dataclass, replace
from functools import reduce
from typing import Protocol

from segmenter.text.phones.onsets import Phones
from segmenter.text.phones.tones import is_tone

Forms = dict[Phones, float]  # one spoken word's pronunciations, with log weights
Reading = list[str]  # the spoken words for a written form, such as a number

UNUSED_DICTIONARY = (
    "the dictionary has no word of the transcript; its words must come first, then their phones"
)
LACKING = "the spelling table lacks"

_APOSTROPHES = str.maketrans("’‘ʼ`´‐‑", "'''''--", "\u00ad\u200b\ufeff")
_PRESENTATION_FORMS = re.compile("[％０-９Ａ-Ｚａ-ｚ\uff66-\uff9f\ufb00-\ufdff\ufe70-\ufefc]+")


@dataclass(frozen=True, eq=False)
class Word:
    """A reading is a run of spoken words, as for a number. With none, the word takes any sound."""

    text: str
    readings: list[list[Forms]]
    guessed: bool = False
    optional: bool = False  # it is part of an aside, such as a title, which is said whole or not at all
    unintelligible: bool = False
    spellings: tuple[str, ...] = ()  # of the first reading's words
    ends_aside: bool = True

    @property
    def is_mark(self) -> bool:
        return not self.readings and not self.guessed

    @property
    def usual_phones(self) -> list[str]:
        reading = self.readings[0] if self.readings else []
        return [
            phone for forms in reading for phone in likeliest(forms) if phone != "." and not is_tone(phone)
        ]


def as_aside(words: list[Word]) -> list[Word]:
    return [replace(word, optional=True, ends_aside=at == len(words)) for at, word in enumerate(words, 1)]


def likeliest(forms: Forms) -> Phones:
    return max(forms, key=forms.__getitem__)


def best_readings(words: list[Word], count: int) -> list[tuple[Phones, float]]:
    """The likeliest ways to say these words in a row, with their log weights; none if one has no reading."""

    def followed_by(before: Forms, after: Forms) -> Forms:
        top = max(after.values(), default=0.0)
        both = {
            (*a, *b): weight_before + other - top
            for a, weight_before in before.items()
            for b, other in after.items()
        }
        return dict(sorted(both.items(), key=lambda item: -item[1])[:count])

    nothing: Forms = {(): 0.0}
    said = nothing if words else {}
    for word in words:
        of_word: Forms = {}
        for reading in word.readings:
            for phones, weight in reduce(followed_by, reading, nothing).items():
                of_word.setdefault(phones, weight)
        said = followed_by(said, of_word)
    return [(phones[:-1] if phones[-1] == "." else phones, weight) for phones, weight in said.items()]


def normalised(text: str) -> str:
    """NFC, and the ordinary forms of wide Latin letters and digits, narrow kana and ligatures."""
    plain = _PRESENTATION_FORMS.sub(lambda run: unicodedata.normalize("NFKC", run[0]), text)
    return unicodedata.normalize("NFC", plain)


def is_in_scripts(word: str, scripts: str) -> bool:
    allowed = (*scripts.upper().split(), "MODIFIER", "IDEOGRAPHIC")
    return all(unicodedata.name(letter, "").startswith(allowed) for letter in word if letter.isalpha())


def lookup_key(word: str, capitals: str = "") -> str:
    """`capitals` has pairs of a capital and its small letter, where the language has its own."""
    key = normalised(word).translate(_APOSTROPHES)
    for pair in capitals.split():
        key = key.replace(pair[0], pair[1])
    return key.lower().replace("i\u0307", "i")


class Speller(Protocol):
    """Words come as `lookup_key` gives them, except to `split` and `read_aloud`."""

    capitals: str  # for `lookup_key`

    def parted(self, text: str) -> str:
        """The whole text, with a comma wherever its spaces mean more than they do in English."""
        ...

    def foreign_words(self, text: str) -> set[str]:
        """Those of its words that only seem to be the language's own."""
        ...

    def belong_together(self, first: str, second: str) -> bool:
        """Whether two pieces are said in another order than they are written, or as one word."""
        ...

    def split(self, piece: str) -> list[str]:
        """The words in a piece of text without spaces."""
        ...

    def read_aloud(self, text: str, neighbours: tuple[str, str]) -> list[Reading]:
        """Ways to say a number, an abbreviation or the like; none for an ordinary word."""
        ...

    def known(self, word: str) -> Forms: ...

    def in_phrase(self, words: list[str]) -> list[Forms]:
        """How each is said among the others; empty for one that is said as it is alone."""
        ...

    def guess(self, word: str) -> Forms: ...

    def cut_off(self, fragment: str) -> Forms: ...

    def syllabified(self, phones: Phones) -> Phones:
        """A user's own pronunciation, with ` . ` between syllables if the language has a way to tell."""
        ...
