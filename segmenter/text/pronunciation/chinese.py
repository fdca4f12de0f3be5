"""Mandarin, in characters or in pinyin, by pypinyin and pinyin-to-ipa."""

import re
import unicodedata
from functools import cache
from typing import Any

from segmenter.text.phones.tones import tone_of, without_tone_letters
from segmenter.text.pronunciation.marks import UNSURE, WORD_BREAK

_HAN = "[〇\u3400-\u9fff\uf900-\ufaff\U00020000-\U0003ffff]"
_TONE_MARKS = {"\u0304": "1", "\u0301": "2", "\u030c": "3", "\u0306": "3", "\u0300": "4"}
_NEUTRAL_TONE = "˧"
# A final 儿 only colours the syllable before it, except in these words, where it means a child.
_CHILDREN = tuple(f"{first}儿" for first in "女婴幼孤胎男健宠少患生血弃妻育托产孙侄")
_LONGEST_PINYIN = 60  # letters


def has_characters(text: str) -> bool:
    return bool(re.search(_HAN, text))


@cache
def _converter(settings: str) -> Any:
    from opencc import OpenCC

    return OpenCC(settings)


def _simplified(text: str) -> str:
    """Character for character. The dictionary of words, which tells the readings apart, has only these."""
    converted = str(_converter("tw2s" if "著" in text else "t2s").convert(text)).replace(
        "幺", "么" if "么" in text else "幺"
    )
    return converted if len(converted) == len(text) else text


def characters(text: str) -> list[str]:
    return re.findall(rf"{_HAN}|(?:(?!{_HAN}).)+", text)


def mandarin_words(text: str) -> list[str]:
    from pypinyin.seg.simpleseg import seg

    words: list[str] = []
    for run in re.findall(rf"{_HAN}+|(?:(?!{_HAN}).)+", text):
        at = 0
        for word in seg(_simplified(run)) if has_characters(run) else [run]:
            as_written, at = run[at : at + len(word)], at + len(word)
            if word == "儿" and at > 1:
                words[-1] += as_written
            else:
                words.append(as_written)
    return words


def read_mandarin(text: str) -> str:
    """The characters are read together, so that each gets the reading of the word that it is in."""
    from pypinyin import Style, lazy_pinyin

    words, said = text.split(), []
    joined = "".join(word if re.fullmatch(f"{_HAN}+", word) else " " * len(word) for word in words)
    joined = _simplified(joined)
    each_unread: Any = list  # so that there is an item for every letter
    by_letter = iter(lazy_pinyin(joined, Style.TONE3, errors=each_unread, neutral_tone_with_five=True))
    for word in words:
        syllables = [next(by_letter, "") for _ in word]
        if not re.fullmatch(f"{_HAN}+", word):
            syllables = _pinyin_syllables(word) or [""]
        elif (
            (simple := _simplified(word)).endswith("儿") and len(word) > 1 and not simple.endswith(_CHILDREN)
        ):
            syllables[-1] = "r"
        said.append(_with_r_joined(list(map(_in_ipa, syllables))))
    return f" {WORD_BREAK} ".join(said)


def _with_r_joined(syllables: list[str]) -> str:
    """The suffix -r ends the syllable before it, in place of a final n."""
    return re.sub(r"(?: n)?( [˥-˩]*) \. ɻ$", r" ɻ\1", " . ".join(syllables))


def _in_ipa(syllable: str) -> str:
    from pinyin_to_ipa import pinyin_to_ipa

    if syllable == "r":
        return "ɻ"
    try:
        phones = pinyin_to_ipa(syllable)[0]
    except ValueError:
        return UNSURE
    tone = tone_of(phones) or (_NEUTRAL_TONE if syllable.endswith("5") else "")
    return " ".join([*map(without_tone_letters, phones), tone])


@cache
def _known_syllables() -> frozenset[str]:
    from pypinyin.constants import PINYIN_DICT

    readings = {reading for listed in PINYIN_DICT.values() for reading in listed.split(",")}
    return frozenset(filter(re.compile("[aeiouv]").search, (_letters(reading)[0] for reading in readings)))


def _letters(word: str) -> tuple[str, dict[int, str]]:
    """Plain letters, with v for ü; and the tones, by the number of letters before each."""
    letters, tones = "", {}
    for sign in unicodedata.normalize("NFD", word).replace("u\u0308", "v").replace("u:", "v"):
        if sign in _TONE_MARKS or sign in "012345":
            tones[len(letters)] = _TONE_MARKS.get(sign, sign.replace("0", "5"))
        else:
            letters += sign
    return letters, tones


def _pinyin_syllables(word: str) -> list[str] | None:
    """With digits for tones. Among marked syllables, one with no mark has the neutral tone."""
    letters, tones = _letters(word)

    @cache
    def parse(first: int) -> tuple[str, ...] | None:
        if first == len(letters):
            return ()
        if letters[first] in "'-":
            return parse(first + 1)
        # Without an apostrophe or a digit before it, no syllable inside a word opens with a vowel.
        ends = sorted(range(len(letters), first, -1), key=lambda end: letters[end:].startswith(tuple("aeo")))
        for end in ends:
            its_tones = [tone for at, tone in tones.items() if first < at <= end + (letters[end:] == "r")]
            syllable = letters[first:end]
            if syllable in _known_syllables() and len(its_tones) < 2 and (rest := parse(end)) is not None:
                return (syllable + (its_tones[0] if its_tones else "5" if tones else ""), *rest)
        return ("r",) if first and letters[first:] == "r" else None

    found = parse(0) if len(letters) <= _LONGEST_PINYIN else None
    return list(found) if found else None
