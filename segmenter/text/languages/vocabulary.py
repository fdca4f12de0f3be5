"""From text as people type it to the ways that each word may be said."""

import re
import unicodedata
from collections.abc import Iterable
from dataclasses import replace
from functools import lru_cache, partial
from itertools import islice, product
from typing import NamedTuple

from segmenter.io.lexicon import Entry
from segmenter.text.languages.english_written import SYMBOLS
from segmenter.text.languages.markup import Kind, tokens_in
from segmenter.text.languages.units import CURRENCY_SIGNS
from segmenter.text.languages.words import Forms, Reading, Speller, Word, likeliest, lookup_key, normalised
from segmenter.text.phones.alphabets import manners_of

_BETWEEN_WORDS = re.compile(
    r"-{2,}|[—―…;!?。、，！？；：।؟،]|(?<![\d%°])–|–(?![\d$£€])|(?<=\w)=(?=\w)|\.{2,}|(?<!\d),|,(?!\d)|"
    r"(?:(?<!\d)/|/(?!\d))(?!(?:h|s|min|kg|[dm]?[lL])\b)|"  # but not in km/h
    r"(?<=\d):(?!\d|[a-zä]{1,3}\b)|:(?=[A-Z])"
)
_PROSODY = re.compile(r"(?<=[^\W\d]):+|[↑↓]|(?<=\w)\(h+\)")  # conversation analysts write these inside words
_LETTER = r"(?:[^\W\d_]|[\u0300-\u036f\u064b-\u065f\u0900-\u0963\u0981-\u0df3])"  # \w lacks the vowel signs
_PARTS = re.compile(
    r"[$£€]?\d+(?:[,.:]\d+)*(?:(?:st|nd|rd|th|'?s)\b|%)?|{L}+(?:'{L}+)*|[&%+=@°]".replace("{L}", _LETTER)
)
_SIGNS = tuple(f"{CURRENCY_SIGNS}%°¢+")
_BEFORE_A_FIGURE = re.compile(rf"(?:[-−+±~#]?[{CURRENCY_SIGNS}%]?|[{CURRENCY_SIGNS}][- ])(?:(?<!\.)\.)?$")
_STUTTER = re.compile(r"(?i)(\W*)(({L}{1,3})-(?:\3{L}?-)+)(\3{L}*\W*)".replace("{L}", _LETTER))
_SPACED_THOUSANDS = re.compile(r"\W?[1-9]\d{0,2}(?: \d{3})+(?:[.,]\d+)?\W*")
_MOST_READINGS, _MOST_PARTS, _MOST_PIECES = 12, 200, 6


class _Piece(NamedTuple):
    """A word as it is written, with what punctuation still clings to it."""

    text: str
    kind: Kind
    ends_phrase: bool


class Vocabulary:
    """The user's dictionary, and behind it the language's own way to say words, if it has one."""

    def __init__(self, entries: Iterable[Entry], speller: Speller | None) -> None:
        self._speller = speller
        self._key = partial(lookup_key, capitals=speller.capitals if speller else "")
        self._entries: dict[str, Forms] = {}
        for spelling, phones in entries:
            self._entries.setdefault(self._key(spelling), {})[phones] = 0.0
        self._word = lru_cache(maxsize=50_000)(self._read)

    def words(self, text: str) -> list[Word]:
        text = self._speller.parted(normalised(text)) if self._speller else normalised(text)
        tokens = [piece for token, kind in tokens_in(text) for piece in self._pieces(token, kind)]
        tokens = _joined(tokens, self._speller) if self._speller else tokens
        foreign = self._speller.foreign_words(text) - self._entries.keys() if self._speller else set()
        texts = ["", *(piece.text for piece in tokens), ""]
        phrases: list[list[Word]] = [[]]
        for at, (piece, kind, ends_phrase) in enumerate(tokens):
            if kind in (Kind.NOISE, Kind.UNINTELLIGIBLE) and self._key(piece) not in self._entries:
                is_speech = kind == Kind.UNINTELLIGIBLE
                label = f"<{piece.strip('[]<>{}() ') or 'xxx'}>" if is_speech else piece
                phrases += [[Word(label, [], unintelligible=is_speech)], []]
                continue
            if word := self._beside(piece, texts[at], texts[at + 2]):
                if (key := self._key(word.text)) in foreign:
                    word = Word(word.text, [[self._guess(key)]], guessed=True)
                if kind == Kind.MAYBE_WORD:
                    goes_on = at + 1 < len(tokens) and tokens[at + 1].kind == kind and ")" not in piece
                    word = replace(word, optional=True, ends_aside=not goes_on)
                phrases[-1].append(word)
            if ends_phrase or not word or not word.spellings or piece.endswith((".", ":")):
                phrases.append([])
        return [word for phrase in phrases for word in self._in_phrase(phrase)]

    def _pieces(self, token: str, kind: Kind) -> list[_Piece]:
        if kind in (Kind.NOISE, Kind.UNINTELLIGIBLE) or self._key(token) in self._entries:
            return [_Piece(token, kind, False)]
        pieces, parts = [], _BETWEEN_WORDS.split(token)
        for number, part in enumerate(parts, 1):
            words = self._split(part) if part else []
            pieces += [_Piece(word, kind, False) for word in words]
            if pieces and number < len(parts):
                pieces[-1] = pieces[-1]._replace(ends_phrase=True)
        return pieces

    def _split(self, part: str) -> list[str]:
        """In a script without spaces, what the user's dictionary has as one word stays one."""
        if (
            self._speller
            and (stutter := _STUTTER.fullmatch(part))
            and not self._known(self._key(_trimmed(part)))
        ):
            return [*re.findall(r"[^-]+-", stutter[2]), stutter[4]]
        pieces, words = self._speller.split(part) if self._speller else [part], []
        while pieces:
            sizes = range(min(len(pieces), _MOST_PIECES), 1, -1)
            size = next((n for n in sizes if self._key("".join(pieces[:n])) in self._entries), 1)
            words.append("".join(pieces[:size]))
            del pieces[:size]
        return words

    def _beside(self, piece: str, before: str, after: str) -> Word | None:
        text = _trimmed(piece)
        following = f"{piece[piece.index(text) + len(text) :]} {_trimmed(after)}".rstrip()
        readings = self._speller.read_aloud(text, (before, following)) if self._speller and text else []
        return self._word(piece, tuple(map(tuple, readings)))

    def _in_phrase(self, words: list[Word]) -> list[Word]:
        """Each word's first reading as it is said there. The user's dictionary is taken as it stands."""
        spellings = [spelling for word in words for spelling in word.spellings]
        if not self._speller or len(spellings) < 2:
            return words
        in_phrase, changed = iter(self._speller.in_phrase(spellings)), []
        for word in words:
            among_others = list(islice(in_phrase, len(word.spellings)))
            if any(among_others) and self._entries.keys().isdisjoint(word.spellings):
                first = [new or alone for new, alone in zip(among_others, word.readings[0], strict=True)]
                word = replace(word, readings=[first, *word.readings[1:]])
            changed.append(word)
        return changed

    def _read(self, piece: str, aloud: tuple[tuple[str, ...], ...]) -> Word | None:
        if forms := self._own(self._key(piece)):
            return Word(piece, [[forms]], spellings=(self._key(piece),))
        if not (text := _trimmed(piece)):
            return None
        key, at = self._key(_PROSODY.sub("", text)), piece.index(text)
        if self._speller and piece[at + len(text) :].startswith("-") and key.isalpha():
            forms = self._speller.cut_off(key)
            return Word(f"{text}-", [[forms]] if forms else [], guessed=not forms)
        # An apostrophe at the edge is a quotation mark, unless the dictionary knows better.
        for elided in (piece[max(0, at - 1) : at + len(text)], piece[at : at + len(text) + 1]):
            spelling = self._key(elided)
            unpaired = self._key(piece).count("'") == key.count("'") + 1
            if unpaired and spelling in (f"'{key}", f"{key}'") and (forms := self._known(spelling)):
                return Word(elided, [[forms]], spellings=(spelling,))
        if forms := self._own(key):
            return Word(text, [[forms]], spellings=(key,))
        readings = list(map(list, aloud))
        if self._known(key):
            return self._said_as(text, [[key], *readings], guessed=False)
        in_parts = [] if readings and not key.isalpha() else self._in_parts(key)
        is_guess = not readings and not (in_parts and all(map(self._known, in_parts[0])))
        word = self._said_as(text, readings + in_parts, guessed=is_guess)
        return replace(word, readings=word.readings + self._stuttered(key))

    def _stuttered(self, key: str) -> list[list[Forms]]:
        """ "b-but" may be a stutter, as "t-test" is not. The false start joins the word's first syllable."""
        start, _, whole = key.partition("-")
        forms = self._known(whole) if start.isalpha() and len(start) < 3 and whole.startswith(start) else {}
        if not forms or manners_of(likeliest(forms)).get(likeliest(forms)[0]) == "vowel":
            return []
        return [[{(phones[0], *phones): weight for phones, weight in forms.items()}]]

    def _in_parts(self, key: str) -> list[Reading]:
        spoken = [
            (self._speller.read_aloud(part, ("", "")) if self._speller else []) or [[part]]
            for part in _PARTS.findall(key)[:_MOST_PARTS]
        ]
        choices = islice(product(*spoken), _MOST_READINGS) if spoken else ()
        return [[word for part in choice for word in part] for choice in choices]

    def _said_as(self, text: str, readings: list[Reading], guessed: bool) -> Word:
        forms = [[self._known(word) or self._guess(word) for word in reading] for reading in readings]
        usable = [at for at, reading in enumerate(forms) if reading and all(reading)]
        spellings = tuple(readings[usable[0]]) if usable else ()
        return Word(text, [forms[at] for at in usable], guessed or not usable, spellings=spellings)

    def _own(self, word: str) -> Forms:
        forms = self._entries.get(word, {})
        return {self._speller.syllabified(phones): 0.0 for phones in forms} if self._speller else forms

    def _known(self, word: str) -> Forms:
        return self._own(word) or (self._speller.known(word) if self._speller else {})

    def _guess(self, word: str) -> Forms:
        return self._speller.guess(word) if self._speller else {}


def _joined(pieces: list[_Piece], speller: Speller) -> list[_Piece]:
    """ "20 000" is one word. "20 100" may be two, which its readings allow for."""
    joined: list[_Piece] = []
    for piece in pieces:
        both = f"{joined[-1].text} {piece.text}" if joined and not joined[-1].ends_phrase else ""
        is_number = piece.text[0].isdecimal() and _SPACED_THOUSANDS.fullmatch(both)
        if len(joined) > 1 and joined[-1].text in tuple(CURRENCY_SIGNS) and joined[-2].text[-1].isdecimal():
            both = ""  # the sign belongs to the figure before it
        if is_number or (both and speller.belong_together(joined[-1].text, piece.text)):
            joined[-1] = piece._replace(text=both)
        else:
            joined.append(piece)
    return joined


def _trimmed(piece: str) -> str:
    """Without the punctuation at its edges. Combining marks, such as Indic vowels, are no punctuation."""
    if piece in SYMBOLS and piece not in "=°":
        return piece
    if sign := re.fullmatch(rf"([{CURRENCY_SIGNS}%])[.:)]?", piece):
        return sign[1]
    inner = [at for at, x in enumerate(piece) if unicodedata.category(x)[0] in "LMN"]
    if not inner:
        return ""
    start, end = inner[0], inner[-1] + 1
    if piece[start].isnumeric() and (sign := _BEFORE_A_FIGURE.search(piece[:start])):
        start = sign.start()
    elif piece[:start].endswith(tuple(CURRENCY_SIGNS)) or piece[start - 1 : end] in ("°C", "°F"):
        start -= 1
    if piece[end - 1].isdigit() and piece[end:].startswith(_SIGNS):
        end += 1
    elif piece[end - 1].isdigit() and re.match(rf" [{CURRENCY_SIGNS}]", piece[end:]):
        end += 2
    return piece[start:end]
