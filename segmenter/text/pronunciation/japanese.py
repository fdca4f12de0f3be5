"""Japanese: words by Sudachi, and their reading, counters and all, by Open JTalk."""

import re
import threading
import unicodedata
from contextlib import redirect_stdout
from functools import cache
from io import StringIO
from typing import Any

from segmenter.text.pronunciation.marks import UNSURE, WORD_BREAK

_LONGEST = 2000  # characters that either library takes at once
_SMALL_TSU = ("っ", "ッ")
# Unicode's names for kana hide these changes of consonant.
_SOUNDS = {
    "SI": "ɕ i",
    "TI": "tɕ i",
    "TU": "ts u",
    "HU": "ɸ u",
    "ZI": "dʑ i",
    "DI": "dʑ i",
    "DU": "z u",
    "WO": "o",
}
# The forms of the official list of kanji, and those that Open JTalk knows.
_OLDER_FORMS = str.maketrans("剝頰塡𠮟", "剥頬填叱")
# A space parts words, unless a particle or an ending follows it, or a counter follows a number.
_PARTING = re.compile(
    r"(?<=[\w。、])(?:[ \t\u3000]*\n|(?<=\d)[ \t\u3000]+(?=\d)|(?<!\d)[ \t\u3000]+(?![\sぁ-ゖ]))"
)
_lock = threading.Lock()


@cache
def _sudachi() -> Any:
    from sudachipy import Dictionary

    dictionary = Dictionary()
    return dictionary.tokenizer() if hasattr(dictionary, "tokenizer") else dictionary.create()


@cache
def _open_jtalk() -> Any:
    with redirect_stdout(StringIO()):  # it advertises options that it can do without
        import pyopenjtalk

    return pyopenjtalk


def parted(text: str) -> str:
    return _PARTING.sub(lambda space: f"、{space[0]}", text)


def _in_known_characters(text: str) -> str:
    """A word with a kanji that Open JTalk lacks is given to it in kana, if Sudachi can read it."""
    text = text.translate(_OLDER_FORMS)
    if b"?" not in text.encode("cp932", "replace"):
        return text
    parts = [(part.surface(), part.reading_form(), part.is_oov()) for part in _sudachi().tokenize(text)]
    return "".join(
        surface if is_unknown or b"?" not in surface.encode("cp932", "replace") else reading
        for surface, reading, is_unknown in parts
    )


def words(text: str) -> list[str]:
    """A number keeps its counter, and a small tsu the consonant that it lengthens."""
    found: list[str] = []
    for first in range(0, len(text), _LONGEST):
        with _lock:
            parts = [(p.surface(), p.part_of_speech()) for p in _sudachi().tokenize(text[first:][:_LONGEST])]
        for surface, kinds in parts:
            is_counter = surface == "%" or any(
                kind.startswith(("助数詞", "接尾辞", "数詞")) for kind in kinds
            )
            is_counted = bool(found) and found[-1][-1].isnumeric() and is_counter
            if is_counted or (found and found[-1].endswith(_SMALL_TSU) and surface.isalpha()):
                found[-1] += surface
            elif surface:
                found.append(surface)
    return found


def read(text: str) -> str:
    with _lock:
        parts = _open_jtalk().run_frontend(_in_known_characters(text.replace(" ", "")[:_LONGEST]))
    said = []
    for part in parts:
        letters = "".join(filter(str.isalpha, part["string"]))
        # Beyond Japan's standard characters, the library only guesses from Chinese readings.
        is_unread = bool(letters) and (part["pron"] == "、" or b"?" in letters.encode("cp932", "replace"))
        said.append(UNSURE if is_unread else _phones_of(part["pron"]))
    # A small tsu doubles the consonant after it, which may open the next part.
    joined = f" {WORD_BREAK} ".join(filter(None, said))
    return re.sub(r"Q( \|)? ([^aiueo\s|Q]+)", r"\2ː", joined).replace("Q", "ʔ")


def _phones_of(katakana: str) -> str:
    phones: list[str] = []
    for kana in katakana:
        name = unicodedata.name(kana, "").removeprefix("KATAKANA LETTER ")
        if kana == "ー":
            phones[-1:] = [f"{last}ː" for last in phones[-1:]]
        elif name in ("SMALL TU", "N"):
            phones.append("ɴ" if name == "N" else "Q")
        elif name.startswith("SMALL ") and phones:
            _blend(phones, name[6:].lower())
        elif len(name) in (1, 2):
            phones += _SOUNDS.get(name, " ".join(name.lower())).split()
    return " ".join(phones)


def _blend(phones: list[str], small: str) -> None:
    """A small kana takes the place of the vowel before it, as in キャ and ファ."""
    vowel = phones.pop()
    consonant = phones[-1] if phones and phones[-1][0] not in "aiueoɴQ" else ""
    if small == vowel:
        phones.append(f"{vowel}ː")
    elif consonant in ("ɕ", "tɕ", "dʑ"):
        phones.append(small[-1])
    elif not consonant and len(small) == 1 and vowel in "ui":
        phones += ["w" if vowel == "u" else "y", small]
    else:
        phones += small
