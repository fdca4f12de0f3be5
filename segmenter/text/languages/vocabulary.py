"""From text as people type it to the ways that each word may be said."""

import re
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache, lru_cache
from itertools import islice, product

from segmenter.io.lexicon import Entry
from segmenter.text.languages import english
from segmenter.text.phones.onsets import Phones
from segmenter.text.pronunciation.pronouncer import Pronouncer

Forms = dict[Phones, float]  # one spoken word's pronunciations, with log weights

_MARK = r"\[[^\[\]\n]{0,80}\]|<[^<>\n]{0,80}>|\{[^{}\n]{0,80}\}"
_TOKEN = re.compile(rf"({_MARK})|[^\s\[\]<>{{}}]+")
_BETWEEN_WORDS = re.compile(r"-{2,}|[—–―…;!?/]|\.{2,}|(?<!\d)[,:]|[,:](?!\d)")
_APOSTROPHES = str.maketrans("’‘ʼ`´‐‑", "'''''--", "\u00ad\u200b\ufeff")
_EDGES = re.compile(r"^[^\w$£€]+|(?:[^\w%°\u0300-\u036f]|_)+$|^_+")
_PARTS = re.compile(r"[$£€]?\d+(?:[,.]\d+)*(?:(?:st|nd|rd|th|'?s)\b|%)?|[^\W\d_]+(?:'[^\W\d_]+)*|[&%+=@°]")
_MOST_READINGS = 12
_GUESS_MARGIN = 2.0  # a second guess competes if it is nearly as likely as the first


@dataclass(frozen=True, eq=False)
class Word:
    """A reading is a run of spoken words, as for a number. With none, the word goes to garbage."""

    text: str
    readings: list[list[Forms]]
    guessed: bool = False

    @property
    def is_mark(self) -> bool:
        return not self.readings and not self.guessed


def lookup_key(word: str) -> str:
    return unicodedata.normalize("NFC", word).translate(_APOSTROPHES).lower()


@cache
def _guesser(language: str) -> Pronouncer:
    return Pronouncer.load(language)


class Vocabulary:
    """The user's dictionary and, for English, the built-in one and a guesser behind it."""

    def __init__(self, entries: Iterable[Entry] = (), *, is_english: bool = True) -> None:
        self._own: dict[str, Forms] = {}
        for spelling, phones in entries:
            self._own.setdefault(lookup_key(spelling), {})[phones] = 0.0
        self._is_english = is_english
        self._word = lru_cache(maxsize=50_000)(self._read)

    def words(self, text: str) -> list[Word]:
        words = []
        for token in _TOKEN.finditer(text):
            pieces = [token[0]] if token[1] else _BETWEEN_WORDS.split(token[0])
            words += [word for piece in pieces if (word := self._word(piece))]
        return words

    def _read(self, piece: str) -> Word | None:
        if (key := lookup_key(piece)) in self._own:
            return Word(piece, [[self._own[key]]])
        if re.fullmatch(_MARK, piece):
            return Word(piece, [])
        text = piece if piece in english.SYMBOLS or re.fullmatch(r"-\d+", piece) else _EDGES.sub("", piece)
        if not text:
            return None
        key = lookup_key(text)
        # An apostrophe at the edge is a quotation mark, unless the dictionary knows better.
        at = piece.index(text)
        for elided in (piece[max(0, at - 1) : at + len(text)], piece[at : at + len(text) + 1]):
            spelling = lookup_key(elided)
            unpaired = lookup_key(piece).count("'") == key.count("'") + 1
            if unpaired and spelling in (f"'{key}", f"{key}'") and (forms := self._known(spelling)):
                return Word(elided, [[forms]])
        if forms := self._known(key):
            return Word(text, [[forms]])
        return self._read_in_parts(text, key)

    def _read_in_parts(self, text: str, key: str) -> Word:
        parts = [key] if self._is_english and english.number_readings(key) else _PARTS.findall(key)
        spoken = [self._spoken_as(part) for part in parts[:100]]
        readings = [
            [word for part in choice for word in part] for choice in islice(product(*spoken), _MOST_READINGS)
        ]
        forms = [[self._known(word) or self._guess(word) for word in reading] for reading in readings]
        if self._is_english and re.fullmatch(r"[A-Z]{2,5}|(\w\.)+\w", text):
            forms.append([self._letter(letter) for letter in key if letter != "."])
        guessed = not parts or not all(self._known(word) for word in readings[0])
        return Word(text, [reading for reading in forms if reading and all(reading)], guessed)

    def _spoken_as(self, part: str) -> list[list[str]]:
        if not self._is_english:
            return [[part]]
        return english.number_readings(part) or [[english.SYMBOLS.get(part, part)]]

    def _letter(self, letter: str) -> Forms:
        return {("EY1",): 0.0} if letter == "a" else self._known(letter)

    def _known(self, word: str) -> Forms:
        if word in self._own or not self._is_english:
            return self._own.get(word, {})
        plain = "".join(x for x in unicodedata.normalize("NFD", word) if not unicodedata.combining(x))
        citations = english.cmu_dictionary().get(plain[1:] if plain in english.ELIDED else plain)
        return english.with_reductions(plain, citations) if citations else {}

    def _guess(self, word: str) -> Forms:
        guesses = _guesser("en").pronounce(word, n_best=3) if self._is_english else []
        close = [g for g in guesses if g.log_score > guesses[0].log_score - _GUESS_MARGIN]
        return english.with_reductions(word, [tuple(guess.phones.split()) for guess in close])
