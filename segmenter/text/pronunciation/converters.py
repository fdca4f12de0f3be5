"""Spelling to IPA by other people's libraries, which the `languages` extra installs, and by ours."""

import re
import unicodedata
from collections.abc import Callable
from functools import cache, lru_cache, partial

from segmenter.extras import missing_modules
from segmenter.text.phones.alphabets import phones_in_ipa
from segmenter.text.pronunciation import chinese, espeak, japanese
from segmenter.text.pronunciation.marks import UNSURE, WORD_BREAK, Converter

Splitter = Callable[[str], list[str]]


@cache
def converter(name: str, letters: str = "") -> Converter:
    """`name` is a library, and its own name for the language. `letters` is the table for "letters"."""
    library, _, language = name.partition(" ")
    if library == "espeak":
        return partial(espeak.read, language)
    if library == "letters":
        return _word_by_word(_by_table(letters))
    if library == "pronouncer":
        return _word_by_word(_ours(language))
    return {"pinyin": chinese.read_mandarin, "openjtalk": japanese.read}[library]


def missing_libraries(name: str) -> list[str]:
    return missing_modules(_MODULES.get(name) or _MODULES.get(name.partition(" ")[0], ()))


def splitter(name: str) -> Splitter | None:
    """For a script without spaces."""
    return _SPLITTERS.get(name)


def _word_by_word(convert: Converter) -> Converter:
    remembered = lru_cache(maxsize=50_000)(convert)
    return lambda text: f" {WORD_BREAK} ".join(map(remembered, text.split()))


def _by_table(letters: str) -> Converter:
    """The longest spelling that the table lists wins, and any other letter stands for itself."""
    rows = (unicodedata.normalize("NFD", row).split() for row in letters.split(",") if row.strip())
    table = {spelling: " ".join(phones) for spelling, *phones in rows}
    parts = re.compile("|".join([*map(re.escape, sorted(table, key=len, reverse=True)), "."]))

    def convert(word: str) -> str:
        said = [
            table[part] if part in table else _as_itself(part)
            for part in parts.findall(unicodedata.normalize("NFD", word))
        ]
        return unicodedata.normalize("NFC", " ".join(said))

    return convert


def _as_itself(letter: str) -> str:
    if unicodedata.combining(letter) or letter in "'-":
        return ""
    return letter if letter.isalpha() else UNSURE


def _ours(name: str) -> Converter:
    from segmenter.text.pronunciation.pronouncer import Pronouncer

    pronouncer = Pronouncer.load(name)

    def convert(word: str) -> str:
        said = " ".join(guess.phones for guess in pronouncer.pronounce(word))
        return phones_in_ipa(said, pronouncer._alphabet)

    return convert


_MODULES = {
    "espeak": ("espeakng_loader",),
    "espeak ru": ("espeakng_loader", "pymorphy3"),
    "pinyin": ("pypinyin", "pinyin_to_ipa", "opencc"),
    "openjtalk": ("pyopenjtalk", "sudachipy"),
}
_SPLITTERS: dict[str, Splitter] = {
    "pinyin": chinese.mandarin_words,
    "espeak yue": chinese.characters,
    "openjtalk": japanese.words,
}
