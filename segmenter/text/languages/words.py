"""A transcript's words, and what a language must know to say them."""

import unicodedata
from dataclasses import dataclass
from typing import Protocol

from segmenter.text.phones.onsets import Phones

Forms = dict[Phones, float]  # one spoken word's pronunciations, with log weights
Reading = list[str]  # the spoken words for a written form, such as a number

_APOSTROPHES = str.maketrans("’‘ʼ`´‐‑", "'''''--", "\u00ad\u200b\ufeff")


@dataclass(frozen=True, eq=False)
class Word:
    """A reading is a run of spoken words, as for a number. With none, the word takes any sound."""

    text: str
    readings: list[list[Forms]]
    guessed: bool = False
    optional: bool = False  # may be a speaker's name or a time stamp, which nobody says
    unintelligible: bool = False

    @property
    def is_mark(self) -> bool:
        return not self.readings and not self.guessed

    @property
    def usual_phones(self) -> list[str]:
        reading = self.readings[0] if self.readings else []
        return [phone for forms in reading for phone in max(forms, key=forms.__getitem__) if phone != "."]


def lookup_key(word: str) -> str:
    return unicodedata.normalize("NFC", word).translate(_APOSTROPHES).lower().replace("i\u0307", "i")


class Speller(Protocol):
    """Words come as `lookup_key` gives them, except to `split` and `read_aloud`."""

    def split(self, piece: str) -> list[str]:
        """The words in a piece of text without spaces."""
        ...

    def read_aloud(self, text: str, neighbours: tuple[str, str]) -> list[Reading]:
        """Ways to say a number, an abbreviation or the like; none for an ordinary word."""
        ...

    def known(self, word: str) -> Forms: ...

    def guess(self, word: str) -> Forms: ...

    def cut_off(self, fragment: str) -> Forms: ...

    def syllabified(self, phones: Phones) -> Phones:
        """A user's own pronunciation, with ` . ` between syllables if the language has a way to tell."""
        ...
