"""From text as people type it to the ways that each word may be said."""

import re
import unicodedata
from collections.abc import Iterable
from dataclasses import replace
from functools import lru_cache
from itertools import islice, product

from segmenter.io.lexicon import Entry
from segmenter.text.languages.english_written import SYMBOLS
from segmenter.text.languages.markup import Kind, tokens_in
from segmenter.text.languages.words import Forms, Reading, Speller, Word, lookup_key

_BETWEEN_WORDS = re.compile(
    r"-{2,}|[—–―…;!?。、，！？；：।؟،]|(?<=\w)=(?=\w)|\.{2,}|(?<!\d)[,/]|[,/](?!\d)|(?<=\d):(?!\d)|:(?=[A-Z])"
)
_PROSODY = re.compile(r"(?<=[^\W\d]):+|[↑↓]|(?<=\w)\(h+\)")  # conversation analysts write these inside words
_PARTS = re.compile(r"[$£€]?\d+(?:[,.:]\d+)*(?:(?:st|nd|rd|th|'?s)\b|%)?|[^\W\d_]+(?:'[^\W\d_]+)*|[&%+=@°]")
_MOST_READINGS, _MOST_PARTS = 12, 200


class Vocabulary:
    """The user's dictionary, and behind it the language's own way to say words, if it has one."""

    def __init__(self, entries: Iterable[Entry], speller: Speller | None) -> None:
        self._entries: dict[str, Forms] = {}
        for spelling, phones in entries:
            self._entries.setdefault(lookup_key(spelling), {})[phones] = 0.0
        self._speller = speller
        self._word = lru_cache(maxsize=50_000)(self._read)

    def words(self, text: str) -> list[Word]:
        tokens = [(piece, kind) for token, kind in tokens_in(text) for piece in self._pieces(token, kind)]
        texts = ["", *(piece for piece, _ in tokens), ""]
        words = []
        for at, (piece, kind) in enumerate(tokens):
            if kind in (Kind.NOISE, Kind.UNINTELLIGIBLE) and lookup_key(piece) not in self._entries:
                is_speech = kind == Kind.UNINTELLIGIBLE
                label = f"<{piece.strip('[]<>{}() ') or 'xxx'}>" if is_speech else piece
                words.append(Word(label, [], unintelligible=is_speech))
            elif word := self._in_context(piece, texts[at], texts[at + 2]):
                words.append(replace(word, optional=True) if kind == Kind.MAYBE_WORD else word)
        return words

    def _pieces(self, token: str, kind: Kind) -> list[str]:
        if kind in (Kind.NOISE, Kind.UNINTELLIGIBLE) or lookup_key(token) in self._entries:
            return [token]
        pieces = [piece for piece in _BETWEEN_WORDS.split(token) if piece]
        return [word for piece in pieces for word in self._speller.split(piece)] if self._speller else pieces

    def _in_context(self, piece: str, before: str, after: str) -> Word | None:
        text = _trimmed(piece)
        following = f"{piece[piece.index(text) + len(text) :]} {_trimmed(after)}".rstrip()
        readings = self._speller.read_aloud(text, (before, following)) if self._speller and text else []
        return self._word(piece, tuple(map(tuple, readings)))

    def _read(self, piece: str, aloud: tuple[tuple[str, ...], ...]) -> Word | None:
        if forms := self._own(lookup_key(piece)):
            return Word(piece, [[forms]])
        if not (text := _trimmed(piece)):
            return None
        key, at = lookup_key(_PROSODY.sub("", text)), piece.index(text)
        if self._speller and piece[at + len(text) :].startswith("-") and key.isalpha():
            forms = self._speller.cut_off(key)
            return Word(f"{text}-", [[forms]] if forms else [], guessed=not forms)
        # An apostrophe at the edge is a quotation mark, unless the dictionary knows better.
        for elided in (piece[max(0, at - 1) : at + len(text)], piece[at : at + len(text) + 1]):
            spelling = lookup_key(elided)
            unpaired = lookup_key(piece).count("'") == key.count("'") + 1
            if unpaired and spelling in (f"'{key}", f"{key}'") and (forms := self._known(spelling)):
                return Word(elided, [[forms]])
        if forms := self._own(key):
            return Word(text, [[forms]])
        readings = list(map(list, aloud))
        if self._known(key):
            return self._said_as(text, [[key], *readings], guessed=False)
        in_parts = [] if readings and not key.isalpha() else self._in_parts(key)
        is_guess = not readings and not (in_parts and all(map(self._known, in_parts[0])))
        return self._said_as(text, readings + in_parts, guessed=is_guess)

    def _in_parts(self, key: str) -> list[Reading]:
        spoken = [
            (self._speller.read_aloud(part, ("", "")) if self._speller else []) or [[part]]
            for part in _PARTS.findall(key)[:_MOST_PARTS]
        ]
        choices = islice(product(*spoken), _MOST_READINGS) if spoken else ()
        return [[word for part in choice for word in part] for choice in choices]

    def _said_as(self, text: str, readings: list[Reading], guessed: bool) -> Word:
        forms = [[self._known(word) or self._guess(word) for word in reading] for reading in readings]
        usable = [reading for reading in forms if reading and all(reading)]
        return Word(text, usable, guessed or not usable)

    def _own(self, word: str) -> Forms:
        forms = self._entries.get(word, {})
        return {self._speller.syllabified(phones): 0.0 for phones in forms} if self._speller else forms

    def _known(self, word: str) -> Forms:
        return self._own(word) or (self._speller.known(word) if self._speller else {})

    def _guess(self, word: str) -> Forms:
        return self._speller.guess(word) if self._speller else {}


def _trimmed(piece: str) -> str:
    """Without the punctuation at its edges. Combining marks, such as Indic vowels, are no punctuation."""
    if (piece in SYMBOLS and piece not in "=°") or re.fullmatch(r"-\d+", piece):
        return piece
    inner = [at for at, x in enumerate(piece) if unicodedata.category(x)[0] in "LMN"]
    if not inner:
        return ""
    start, end = inner[0], inner[-1] + 1
    start -= start > 0 and piece[start - 1] in "$£€"
    end += piece[end - 1].isdigit() and piece[end : end + 1] in ("%", "°")
    return piece[start:end]
