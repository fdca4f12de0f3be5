"""How words are said in a language whose spelling a converter reads."""

import re
import unicodedata
from functools import cache, lru_cache
from typing import Any, NamedTuple

from segmenter.text.languages.catalogue import Language
from segmenter.text.languages.english import English
from segmenter.text.languages.figures import are_one_figure, is_abbreviation, read_figures, read_short
from segmenter.text.languages.numbers import spelled
from segmenter.text.languages.respelling import (
    forms_of,
    is_clean,
    phones_of,
    respelled,
    syllabified,
    with_stress_as_written,
)
from segmenter.text.languages.words import Forms, Reading, is_in_scripts, likeliest
from segmenter.text.phones.alphabets import is_vowel, label_in_ipa, unstressed
from segmenter.text.phones.onsets import Phones
from segmenter.text.pronunciation import chinese, japanese
from segmenter.text.pronunciation.cmudict import cmu_dictionary
from segmenter.text.pronunciation.converters import converter, splitter
from segmenter.text.pronunciation.marks import UNSURE, WORD_BREAK
from segmenter.text.pronunciation.phrases import shared_out

_ACRONYM = re.compile(r"[A-Z]|[A-Za-z]{0,4}[A-Z]{2,5}|[A-Z][a-z]{0,3}[A-Z]")
_ACCENTS = re.compile("[\u02b0-\u036f]")  # and raised letters
_ACUTE = "\u0301"
_FIRST_VOWELS = {"Cyrillic": "а", "Greek": "α"}  # of the scripts in which words are cut off or elided
_VOICELESS = {"v": "f", "z": "s", "ɡ": "k", "d": "t"}
_LONGEST_CLITIC = 4  # letters
_LONGEST_PHRASE = 24  # words that are converted at once
# Log weights of readings that compete with the usual one.
_AS_IF_ALONE, _AS_ITS_NAME, _AS_SPELLED = -1.5, -4.0, -3.0


class _Said(NamedTuple):
    """What the converter makes of a word alone."""

    phones: str
    is_sure: bool


class Converted:
    """The `Speller` for such a language, in IPA. A language with no converter knows no words."""

    def __init__(self, language: Language, *, convert: bool = True) -> None:
        self._language, self.capitals = language, language.capitals
        has_converter = convert and language.converter
        self._converter = converter(language.converter, language.letters) if has_converter else None
        self._split = splitter(language.converter) if has_converter else None
        self._reads_figures = language.converter.startswith(("espeak", "openjtalk"))
        self._vowel = _FIRST_VOWELS.get(language.scripts, "a")
        # A word to put after another, so that the other does not end its phrase.
        self._carrier = next(iter(spelled(3, language.numerals or language.code)), "3")
        self._alone = lru_cache(maxsize=50_000)(self._say_alone)
        self._forms = lru_cache(maxsize=50_000)(self._forms_from)
        self._spellings = lru_cache(maxsize=50_000)(self._full_spellings)

    def parted(self, text: str) -> str:
        return japanese.parted(text) if self._language.converter == "openjtalk" else text

    def foreign_words(self, text: str) -> set[str]:
        """Among Chinese characters, a Latin word that English has is English, though it may spell pinyin."""
        if self._language.converter != "pinyin" or not self._converter or not chinese.has_characters(text):
            return set()
        words = re.findall(
            r"(?<![a-zà-ǜ])[a-z]{2,}(?![a-zà-ǜ1-5])",
            re.sub(r"\b[A-Z]{2,5}\b", " ", text, flags=re.ASCII).lower(),
        )
        return {word for word in words if word in cmu_dictionary()}

    def belong_together(self, first: str, second: str) -> bool:
        return are_one_figure(first, second, self._language)

    def split(self, piece: str) -> list[str]:
        return self._split(piece) if self._split else [piece]

    def read_aloud(self, text: str, neighbours: tuple[str, str]) -> list[Reading]:
        names = self._language.letter_names.split()
        if names and _ACRONYM.fullmatch(text):
            spelled_out = [names[ord(letter) - ord("a")] for letter in text.lower()]
            return [spelled_out, *read_short(text, neighbours[0], self._language)]
        return read_figures(text, neighbours[1], self._language) or read_short(
            text, neighbours[0], self._language
        )

    def known(self, word: str) -> Forms:
        is_said = self._alone(word).is_sure and not is_abbreviation(word, self._language)
        return self._in_isolation(word) if is_said else {}

    def guess(self, word: str) -> Forms:
        """A word of another language, or with a letter that the converter does not know."""
        if not self._converter:
            return {}
        if word.isascii() and word.isalpha() and "Latin" not in self._language.scripts:
            english = English().known(word) or English().guess(word)
            in_ipa = [label_in_ipa(" ".join(phones)).split() for phones in english]
            return {self.syllabified(tuple(phones)): 0.0 for phones in in_ipa}
        plain = unicodedata.normalize("NFC", _ACCENTS.sub("", unicodedata.normalize("NFD", word)))
        return self._in_isolation(word) or (self._in_isolation(plain) if plain else {})

    def in_phrase(self, words: list[str]) -> list[Forms]:
        said: list[str | None] = []
        for first in range(0, len(words), _LONGEST_PHRASE):
            lead = min(first, 1)  # a word on either side is context
            some = self._among_others(words[first - lead : first + _LONGEST_PHRASE + 1])
            said += some[lead : lead + _LONGEST_PHRASE]
        return [
            self._competing(word, in_context, following)
            for word, in_context, following in zip(words, said, [*words[1:], ""], strict=True)
        ]

    def cut_off(self, fragment: str) -> Forms:
        """A lone consonant would be read as its name, so it is read before a vowel too."""
        forms = self.known(fragment)
        for phones in self.known(fragment + self._vowel):
            if begun := [phone for phone in phones if phone != "."][:-1]:
                forms = forms | {self.syllabified(tuple(begun)): 0.0}
        return forms

    def syllabified(self, phones: Phones) -> Phones:
        return syllabified(phones, self._language)

    def _convert(self, words: list[str]) -> str:
        text = " ".join(self._spellings(word)[0] for word in words).replace("' ", "'")
        return self._converter(text) if self._converter else ""

    def _full_spellings(self, word: str) -> list[str]:
        """For the converter: the likeliest, then others that compete."""
        if self._language.stressed:
            word = word.replace(_ACUTE, "")
        spellings = _with_yo(word) if self._language.restores_yo else [word]
        for pattern, replacement in self._language.rewrite:
            spellings = [re.sub(pattern, replacement, spelling) for spelling in spellings]
        return spellings

    def _say_alone(self, word: str) -> _Said:
        has_figures = re.search(r"[\d%&+@°$£€]", word)
        is_pinyin = self._language.converter == "pinyin" and word[:1].isalpha()
        if not is_pinyin and (has_figures or "-" in word) and not self._reads_figures:
            return _Said("", False)
        if has_figures and self._reads_figures and not self._is_for_the_converter(word):
            return _Said("", False)
        if not (is_pinyin or has_figures or is_in_scripts(self._spellings(word)[0], self._language.scripts)):
            return _Said("", False)
        if word.endswith("'") and len(word) <= _LONGEST_CLITIC + 2 and self._reads_figures:
            said = self._elided(word)
        else:
            said = self._as_in_running_speech(word, self._convert([word]))
        is_spelled_out = self._language.converter.startswith("espeak") and _is_spelled_out(word, said)
        if is_spelled_out or UNSURE in said.split():  # part of it has no reading at all
            return _Said("", False)
        return _Said(said, UNSURE not in said and all(map(is_clean, respelled(said, self._language))))

    def _is_for_the_converter(self, word: str) -> bool:
        """Figures that `read_aloud` has no better way to say."""
        readings = read_figures(word, "", self._language)
        is_plain = re.fullmatch(r"[1-9]\d*|\d\d?:\d\d", word) and not self._language.counters
        return bool(is_plain) or not readings or [word] in readings

    def _elided(self, word: str) -> str:
        """French "l'" alone would be the letter's name."""
        alone, before_vowel = self._convert([word]), self._convert([word + self._vowel]).split()[:-1]
        is_no_longer = before_vowel and _nuclei(" ".join(before_vowel)) <= _nuclei(alone)
        return " ".join(before_vowel) if is_no_longer else alone

    def _as_in_running_speech(self, word: str, alone: str) -> str:
        """A converter stresses the last word of a phrase, and takes a last letter for its name."""
        if (
            len(word) > _LONGEST_CLITIC
            or not word.isalpha()
            or not self._language.converter.startswith("espeak")
        ):
            return alone
        shares = shared_out(self._convert([word, self._carrier]), [alone, self._convert([self._carrier])])
        if not shares:
            return alone
        is_name = len(word) == 1 and _nuclei(shares[0]) < _nuclei(alone)
        return shares[0] if is_name or _segments(shares[0]) == _segments(alone) else alone

    def _among_others(self, words: list[str]) -> list[str | None]:
        """A word with no reading parts the phrase."""
        alone = [self._alone(word).phones for word in words]
        if "" in alone:
            at = alone.index("")
            return [*self._among_others(words[:at]), None, *self._among_others(words[at + 1 :])]
        shares = shared_out(self._convert(words), alone) if len(words) > 1 else None
        said: list[str | None] = [*shares] if shares else [None for _ in words]
        if shares and _nuclei(shares[-1]) > _nuclei(alone[-1]) and len(words[-1].rstrip("'")) == 1:
            said[-1] = None
        return said

    def _forms_from(self, word: str, said: str) -> Forms:
        if self._language.stressed and _ACUTE in word:
            said = with_stress_as_written(word, said, self._language)
        return forms_of(respelled(said, self._language), self._language)

    def _in_isolation(self, word: str) -> Forms:
        forms = self._forms(word, self._alone(word).phones)
        if not forms or not self._converter:
            return {}
        for spelling in self._spellings(word)[1:]:
            forms = _with_rivals(forms, self._forms(word, self._converter(spelling)), _AS_SPELLED)
        if len(word) == 1 and word.isalpha():
            forms = _with_rivals(forms, self._forms(word, self._convert([word])), _AS_ITS_NAME)
        return forms

    def _competing(self, word: str, said: str | None, following: str) -> Forms:
        """A speaker may pause after any word, and may link some to the next."""
        if not self._alone(word).is_sure:
            return {}
        alone = self._in_isolation(word)
        forms = (said and UNSURE not in said and self._forms(word, said)) or alone
        if not forms:
            return {}
        if not (following and len(word) == 1):  # inside a phrase, a letter is not its name
            forms = _with_rivals(forms, alone, _AS_IF_ALONE)
        next_sound = phones_of(self._alone(following).phones.split())[:1] if following else []
        if next_sound and (assimilated := _assimilated(likeliest(forms), next_sound[0])):
            forms = _with_rivals({assimilated: 0.0}, forms, _AS_IF_ALONE)
        if next_sound and is_vowel(next_sound[0]) and not following.startswith("h"):
            for pattern, phone, weight in self._language.linking:
                if re.search(pattern, word) and likeliest(forms)[-2] != phone:
                    forms = _with_rivals(forms, {(*likeliest(forms)[:-1], phone, "."): 0.0}, weight)
        return {} if list(forms.items()) == list(alone.items()) else forms


def _with_rivals(forms: Forms, rivals: Forms, weight: float) -> Forms:
    """A rival that differs only in stress could not be told apart."""
    heard = {tuple(map(unstressed, phones)) for phones in forms}
    return forms | {
        p: rival_weight + weight
        for p, rival_weight in rivals.items()
        if tuple(map(unstressed, p)) not in heard
    }


def _assimilated(word: Phones, following: str) -> Phones | None:
    """A word that is one obstruent, such as Slovak "v", loses its voice before a voiceless one."""
    if (
        len(word) == 2
        and word[0] in _VOICELESS
        and following[0] in (*_VOICELESS.values(), "ʃ", "x", "p", "c")
    ):
        return (_VOICELESS[word[0]], ".")
    return None


def _segments(said: str) -> list[str]:
    return [item.strip("ˈˌ") for item in said.split() if item != WORD_BREAK]


def _nuclei(said: str) -> int:
    return sum(map(is_vowel, phones_of(said.replace("-", "").split())))


def _is_spelled_out(word: str, said: str) -> bool:
    """espeak-ng names a letter that it does not know, or gives its number in Unicode."""
    is_one_word = all(unicodedata.category(letter)[0] in "LM" for letter in word)
    is_ideographic = unicodedata.east_asian_width(word[0]) == "W"
    # It also parts a few words that it knows, such as abbreviations, but these stay short.
    is_long = WORD_BREAK in said and len(_segments(said)) > len(word) + _LONGEST_CLITIC
    return is_one_word and is_long and not word.isascii() and not is_ideographic


@cache
def _russian_morphology() -> Any:
    from pymorphy3 import MorphAnalyzer

    return MorphAnalyzer()


def _with_yo(word: str) -> list[str]:
    """Russian mostly writes ё as е. The dictionary's spellings, the likeliest first."""
    if "е" not in word or "ё" in word:
        return [word]
    found = [parse.word for parse in _russian_morphology().parse(word) if parse.is_known]
    return list(dict.fromkeys(found)) or [word]
