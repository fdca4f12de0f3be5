"""Spelling to IPA by other people's libraries, which the `languages` extra installs, and by ours."""

import re
import threading
import unicodedata
from collections.abc import Callable
from functools import cache
from importlib.util import find_spec

from segmenter.text.phones.alphabets import phones_in_ipa
from segmenter.text.phones.ipa_text import cut_ipa

Converter = Callable[[str], str]  # a word to its phones, apart by spaces; ` | ` parts the words of a number
Splitter = Callable[[str], list[str]]

# Unicode's normal form takes the dot off these Indic letters, and espeak-ng then spells the word out.
_DOTTED = {unicodedata.normalize("NFC", letter): letter for letter in map(chr, range(0x0900, 0x0B80))}


@cache
def converter(name: str) -> Converter:
    """`name` is a library, and its own name for the language."""
    library, _, language = name.partition(" ")
    return _LIBRARIES[library](language)


def missing_libraries(name: str) -> list[str]:
    return [module for module in _MODULES.get(name.partition(" ")[0], ()) if not find_spec(module)]


def splitter(name: str) -> Splitter | None:
    """For a script without spaces."""
    return _SPLITTERS.get(name)


def _espeak(voice: str) -> Converter:
    import espeakng_loader
    from phonemizer.backend.espeak.wrapper import EspeakWrapper

    EspeakWrapper.set_library(espeakng_loader.get_library_path())
    EspeakWrapper.set_data_path(espeakng_loader.get_data_path())
    speaker, lock = EspeakWrapper(), threading.Lock()
    speaker.set_voice(voice)

    def convert(word: str) -> str:
        word = re.sub(".[\u093c\u09bc\u0a3c\u0b3c]", lambda pair: _DOTTED.get(pair[0], pair[0]), word)
        with lock:
            said = speaker.text_to_phonemes(word)
        return re.sub(r"\([a-z-]+\)", "", said).strip().replace(" ", " | ").replace("_", " ")

    return convert


def _epitran(code: str) -> Converter:
    import epitran

    rules = epitran.Epitran(code)
    return lambda word: " ".join(cut_ipa(rules.transliterate(word)))


def _pinyin(_: str) -> Converter:
    from pinyin_to_ipa import pinyin_to_ipa
    from pypinyin import Style, lazy_pinyin

    def convert(word: str) -> str:
        syllables = lazy_pinyin(word, Style.TONE3, errors="ignore", neutral_tone_with_five=True)
        try:
            return " . ".join(" ".join(pinyin_to_ipa(syllable)[0]) for syllable in syllables)
        except ValueError:
            return ""

    return convert


def _chinese_words(text: str) -> list[str]:
    from pypinyin.seg.simpleseg import seg

    return list(seg(text))


@cache
def _kakasi() -> Callable[[str], list[dict[str, str]]]:
    import pykakasi

    return pykakasi.kakasi().convert


def _kana(_: str) -> Converter:
    read = _kakasi()
    return lambda word: " ".join("".join(part["hepburn"] for part in read(word)))


def _ours(name: str) -> Converter:
    from segmenter.text.pronunciation.pronouncer import Pronouncer

    pronouncer = Pronouncer.load(name)

    def convert(word: str) -> str:
        said = " ".join(guess.phones for guess in pronouncer.pronounce(word))
        return phones_in_ipa(said, pronouncer._alphabet)

    return convert


_LIBRARIES: dict[str, Callable[[str], Converter]] = {
    "espeak": _espeak,
    "epitran": _epitran,
    "pinyin": _pinyin,
    "kana": _kana,
    "pronouncer": _ours,
    "letters": lambda _: " ".join,  # the language's own rules do the rest
}
_MODULES = {
    "espeak": ("phonemizer", "espeakng_loader"),
    "epitran": ("epitran",),
    "pinyin": ("pypinyin", "pinyin_to_ipa"),
    "kana": ("pykakasi",),
}
_SPLITTERS: dict[str, Splitter] = {
    "pinyin": _chinese_words,
    "espeak yue": lambda text: re.findall(r"[\u3400-\u9fff\U00020000-\U0003ffff]|[^\u3400-\u9fff]+", text),
    "kana": lambda text: [part["orig"] for part in _kakasi()(text)],
}
