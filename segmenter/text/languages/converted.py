"""How words are said in a language whose spelling a converter reads."""

import re
import unicodedata
from functools import lru_cache

from segmenter.text.languages.catalogue import Language
from segmenter.text.languages.numbers import LONGEST_NUMBER, spelled
from segmenter.text.languages.words import Forms, Reading
from segmenter.text.phones.alphabets import MANNERS, manner, to_ipa
from segmenter.text.phones.ipa_syllables import sonority_starts
from segmenter.text.phones.ipa_text import cut_ipa, stress_on_vowels
from segmenter.text.phones.onsets import Phones, split_at
from segmenter.text.pronunciation.converters import converter, splitter
from segmenter.text.syllabifiers.syllabifier import Syllabifier

# espeak-ng's own marks, and tones, which the models do not hear.
_CLEANING = [
    (r"[-\d`\"˥˦˧˨˩]|(?<=\S)\.", ""), (r"\^", "ʲ"), ("ʲ+", "ʲ"), ("ː+", "ː"), ("g", "ɡ"),
    (r"(?<!\S)ʲ", "j"), (r"(?<!\S)([^\W\d_ˈˌ])\1(?!\S)", r"\1ː"),
]  # fmt: skip
_PATTERN_PARTS = {"{V}": f"[{MANNERS['vowel']}]", "{C}": f"[{''.join(list(MANNERS.values())[1:])}]"}
_MOST_FORMS, _MOST_READINGS = 16, 10


class Converted:
    """The `Speller` for such a language, in IPA. A language with no converter knows no words."""

    def __init__(self, language: Language, *, convert: bool = True) -> None:
        self._language = language
        self._convert = converter(language.converter) if convert and language.converter else None
        self._split = splitter(language.converter) if self._convert else None
        self._forms = lru_cache(maxsize=50_000)(self._look_up)

    def split(self, piece: str) -> list[str]:
        return self._split(piece) if self._split else [piece]

    def read_aloud(self, text: str, neighbours: tuple[str, str]) -> list[Reading]:
        code, names = self._language.code, self._language.letter_names.split()
        if names and re.fullmatch(r"[A-Z]|[A-Za-z]{0,4}[A-Z]{2,5}|[A-Z][a-z]{0,3}[A-Z]", text):
            return [[names[ord(letter) - ord("a")] for letter in text.lower()]]
        if re.fullmatch(r"\d{1,3}(?:[.,']\d{3})+", text):
            text = re.sub(r"\D", "", text)
        if not text.isdecimal() or len(text) > LONGEST_NUMBER:
            is_decimal = re.fullmatch(r"\d{1,9}[.,]\d{1,9}", text)
            return [form.split() for form in spelled(text.replace(",", "."), code)[:2]] if is_decimal else []
        forms = spelled(int(text), code)[:4]
        forms += spelled(int(text), code, "year")[:1] if len(text) == 4 else []
        forms += spelled(int(text), code, "ordinal") if neighbours[1].startswith(".") else []
        return [form.replace("-", " ").split() for form in dict.fromkeys(forms)][:_MOST_READINGS]

    def known(self, word: str) -> Forms:
        reads_figures = self._language.converter.startswith("espeak")
        return self._forms(word) if reads_figures or not re.search(r"[\d%&+@°-]", word) else {}

    def guess(self, word: str) -> Forms:
        return {}

    def cut_off(self, fragment: str) -> Forms:
        """A lone consonant would be read as its name, so it is read before a vowel too."""
        forms = self.known(fragment)
        for phones in self.known(f"{fragment}a"):
            if begun := [phone for phone in phones if phone != "."][:-1]:
                forms = forms | {self.syllabified(tuple(begun)): 0.0}
        return forms

    def syllabified(self, phones: Phones) -> Phones:
        tokens = stress_on_vowels(list(phones))
        if "." in tokens:
            return (*tokens, ".") if tokens[-1] != "." else tuple(tokens)
        if self._language.syllabifier and all(to_ipa(token, "ipa") for token in tokens):
            tagger = Syllabifier.load(self._language.syllabifier)
            starts = tagger._starts([tokens])[0] if tagger._reads(tokens) else sonority_starts(tokens)
        else:
            starts = sonority_starts(tokens)
        return tuple(phone for syllable in split_at(tokens, starts) for phone in (*syllable, "."))

    def _look_up(self, word: str) -> Forms:
        said = f" {self._convert(word)} " if self._convert else ""
        for pattern, replacement in (*self._language.respell, *_CLEANING):
            said = re.sub(_expanded(pattern), replacement, said)
        spoken = [self.syllabified(phones) for part in said.split("|") if (phones := _phones_of(part))]
        if not spoken:
            return {}
        forms = {" " + " ".join(phone for phones in spoken for phone in phones): 0.0}
        for pattern, replacement, weight in self._language.reductions:
            for form, own in list(forms.items()):
                forms.setdefault(re.sub(_expanded(pattern), replacement, form), own + weight)
        likeliest = sorted(forms, key=forms.__getitem__, reverse=True)[:_MOST_FORMS]
        return {tuple(unicodedata.normalize("NFC", form).split()): forms[form] for form in likeliest}


def _expanded(pattern: str) -> str:
    for name, letters in _PATTERN_PARTS.items():
        pattern = pattern.replace(name, letters)
    return pattern


def _phones_of(said: str) -> Phones:
    """Converters sometimes write a glide and its vowel as one item, and a long consonant as two."""
    phones: list[str] = []
    for item in said.split():
        pieces = stress_on_vowels(cut_ipa(item)) or [item]
        kinds = {manner(sound) == "vowel" for piece in pieces if (sound := to_ipa(piece, "ipa"))}
        for phone in pieces if len(kinds) > 1 or not to_ipa(item, "ipa") else [item]:
            sound = to_ipa(phone, "ipa")
            if sound and manner(sound) != "vowel" and phones[-1:] == [phone]:
                phones[-1] += "ː"
            elif sound or phone in (".", "ˈ", "ˌ"):
                phones.append(phone)
    return tuple(phones) if set(phones) - {".", "ˈ", "ˌ"} else ()
