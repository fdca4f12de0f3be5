"""Reading a practical orthography by the user's table of its letters."""

import re
import unicodedata
from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import lru_cache
from itertools import islice, product
from pathlib import Path

from segmenter.errors import SegmenterError
from segmenter.io.files import PathLike
from segmenter.io.lexicon import Entry
from segmenter.io.spelling_tables import Rule, read_spelling_table
from segmenter.text.languages.catalogue import Language
from segmenter.text.languages.dictionaries import phones_in
from segmenter.text.languages.markup import Kind, tokens_in
from segmenter.text.languages.respelling import syllabified
from segmenter.text.languages.words import LACKING, Forms, Word, lookup_key
from segmenter.text.phones.alphabets import is_modifier, to_ipa
from segmenter.text.phones.ipa_text import with_click_letters
from segmenter.text.phones.onsets import Phones
from segmenter.text.phones.tones import is_tone

_APOSTROPHES = str.maketrans("’‘ʼʻꞌ`´", "'" * 7)  # typists and their programs use any of them
_ONLY_IN_SAMPA = re.compile(r"[A-Z@{}&\\?_]|^[1-9]$")
_INSIDE_WORDS = "-='"  # and no sound, unless the table gives them one
_NOT_PHONES = (".", "ˈ", "ˌ")
_MOST_FORMS = 16  # of a word whose letters have several sounds each


class Spelling:
    """The longest match comes first. A capital stands for its small letter, unless the table lists it."""

    def __init__(self, path: PathLike) -> None:
        rules = read_spelling_table(path)
        marks = {sign for rule in rules for sign in rule.letters if sign.translate(_APOSTROPHES) == "'"}
        self._folding = _APOSTROPHES if len(marks) < 2 else {}
        self._sounds: dict[str, list[Phones]] = {}
        for rule in rules:
            self._sounds.setdefault(self._plain(rule.letters), []).append(_in_ipa(rule, Path(path)))
        for letters, sounds in list(self._sounds.items()):
            self._sounds.setdefault(letters.lower(), sounds)
        self._longest = max(map(len, self._sounds))
        self.signs = {sign for letters in self._sounds for sign in letters.strip("^$")}

    def _plain(self, text: str) -> str:
        return unicodedata.normalize("NFD", text).translate(self._folding)

    def is_letter(self, sign: str) -> bool:
        return self._plain(sign) in self.signs or unicodedata.category(sign)[0] in "LMN"

    def read(self, word: str) -> tuple[list[Phones], list[str]]:
        """Its pronunciations, and the letters that the table lacks, which are read as IPA if possible."""
        text, at = f"^{self._plain(word)}$", 0
        choices, lacking = list[list[Phones]](), list[str]()
        while at < len(text):
            parts = (text[at : at + length] for length in range(min(self._longest, len(text) - at), 0, -1))
            known = next((key for part in parts for key in (part, part.lower()) if key in self._sounds), None)
            if known:
                choices.append(self._sounds[known])
            elif text[at] not in f"^${_INSIDE_WORDS}":
                lacking.append(letter := text[at].lower())
                choices.append([(letter,) if to_ipa(letter, "ipa") else ()])
            at += len(known or " ")
        forms = (_joined(phone for part in parts for phone in part) for parts in product(*choices))
        return [form for form in islice(forms, _MOST_FORMS) if any(to_ipa(p, "ipa") for p in form)], lacking

    def warnings_for(self, words: Iterable[str]) -> list[str]:
        """One for each letter that the table lacks, with a word that has it."""
        examples: dict[str, str] = {}
        for word in words:
            for letter in self.read(word)[1]:
                examples.setdefault(f"◌{letter}" if unicodedata.combining(letter) else letter, word)
        return [f'{LACKING} "{letter}", as in "{word[:40]}"' for letter, word in examples.items()]


def _in_ipa(rule: Rule, path: Path) -> Phones:
    phones: list[str] = []
    for item in rule.sounds:
        sound = with_click_letters(item).replace("g", "ɡ").replace(":", "ː")
        if _ONLY_IN_SAMPA.search(item) and not (is_tone(item) and not rule.letters.isalpha()):
            sound = to_ipa(item.replace("_w", "").replace("_j", ""), "sampa") or item
            sound += "ʷ" * ("_w" in item) + "ʲ" * ("_j" in item)
        if sound in _NOT_PHONES or is_tone(sound) or all(map(is_modifier, sound.lstrip("◌"))):
            phones.append(sound.lstrip("◌"))
            continue
        pieces = phones_in(sound, is_ipa=True)
        if not all(to_ipa(piece, "ipa") or is_tone(piece) or piece in _NOT_PHONES for piece in pieces):
            raise SegmenterError(f"{path}: line {rule.line}: {item[:40]!r} is neither IPA nor SAMPA")
        phones += pieces
    return tuple(phones)


def _joined(phones: Iterable[str]) -> Phones:
    """A mark of length or nasality that is a letter of its own belongs to the phone before."""
    joined: list[str] = []
    for phone in phones:
        if is_tone(phone) or phone in _NOT_PHONES or not all(map(is_modifier, phone)):
            joined.append(phone)
        elif (
            at := max((n for n, other in enumerate(joined) if to_ipa(other, "ipa")), default=None)
        ) is not None:
            joined[at] += phone
    return tuple(unicodedata.normalize("NFC", phone) for phone in joined)


class SpelledVocabulary:
    """The user's dictionary, and behind it the table. A sign in the table is a letter, not punctuation."""

    def __init__(self, entries: Iterable[Entry], spelling: Spelling, language: Language) -> None:
        self._spelling, self._language = spelling, language
        self._own: dict[str, list[Phones]] = {}
        for word, phones in entries:
            self._own.setdefault(lookup_key(word), []).append(phones)
        self._word = lru_cache(maxsize=50_000)(self._read)

    def words(self, text: str) -> list[Word]:
        words = []
        for token, kind in tokens_in(unicodedata.normalize("NFC", text)):
            if kind in (Kind.NOISE, Kind.UNINTELLIGIBLE):
                words.append(Word(f"<{token.strip('[]<>{}() ')}>", [], unintelligible=kind != Kind.NOISE))
            else:
                words += [
                    replace(self._word(word), optional=kind == Kind.MAYBE_WORD) for word in self._parts(token)
                ]
        return words

    def _parts(self, token: str) -> Iterator[str]:
        is_letter = self._spelling.is_letter
        spaced = "".join(
            x if is_letter(x) or x.translate(_APOSTROPHES) in _INSIDE_WORDS else " " for x in token
        )
        for part in spaced.replace("--", " ").split():
            if inner := [at for at, sign in enumerate(part) if is_letter(sign)]:
                yield part[inner[0] : inner[-1] + 1]

    def _read(self, text: str) -> Word:
        listed = self._own.get(lookup_key(text))
        said, lacking = (listed, []) if listed else self._spelling.read(text)
        forms: Forms = {syllabified(phones, self._language): 0.0 for phones in said}
        return Word(text, [[forms]] if forms else [], guessed=bool(lacking) or not forms)
