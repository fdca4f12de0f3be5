"""Tones: an item of their own after a syllable's vowel, or marks on a phone as the user wrote them."""

import re
import unicodedata
from collections.abc import Callable, Sequence

from segmenter.text.phones.alphabets import is_vowel
from segmenter.text.phones.onsets import Phones, split_at

_TONE_LETTERS = re.compile("[˥-˩꜀-꜖⁰¹²³⁴-⁹⁻]+")
_TONE = re.compile(rf"{_TONE_LETTERS.pattern}|[0-9]{{1,3}}")
_ACCENTS = {
    "\u030b": "˥", "\u0301": "˦", "\u0304": "˧", "\u0300": "˨", "\u030f": "˩", "\u030c": "˩˥", "\u0302": "˥˩",
    "\u1dc4": "˦˥", "\u1dc5": "˩˨", "\u1dc6": "˧˩", "\u1dc7": "˥˧", "\u1dc8": "˧˦˧", "\u1dc9": "˧˨˧",
}  # fmt: skip


def is_tone(item: str) -> bool:
    return bool(_TONE.fullmatch(item))


def without_tone_letters(phone: str) -> str:
    return _TONE_LETTERS.sub("", phone)


def tone_of(syllable: Sequence[str]) -> str:
    """Tone letters and digits as they stand, and IPA's accents as tone letters; empty if there is none."""
    tones: list[str] = []
    for item in syllable:
        tones += [item] if is_tone(item) else _TONE_LETTERS.findall(item)
        if is_vowel(item):
            tones += [_ACCENTS[mark] for mark in unicodedata.normalize("NFD", item) if mark in _ACCENTS]
    return "".join(tones)


def dotted(items: Sequence[str], find_starts: Callable[[Sequence[str]], Sequence[int]]) -> Phones:
    """With " ." after each syllable, and a tone of its own last in it.

    Tone letters and digits also tell where a syllable ends: after a consonant that they follow, and not
    between two vowels that share them.
    """
    phones: list[str] = []
    tones_after: dict[int, str] = {}  # tones that are items of their own, by the phone before
    for item in items:
        if not is_tone(item):
            phones.append(item)
        elif phones:
            tones_after[len(phones) - 1] = tones_after.get(len(phones) - 1, "") + item
    starts = set(find_starts(phones))
    toned = sorted(
        {at for at, phone in enumerate(phones) if _TONE_LETTERS.search(phone)} | tones_after.keys()
    )
    for before, at in zip([-1, *toned], toned, strict=False):
        peak = next((n for n in range(at, before, -1) if is_vowel(phones[n])), at)
        following = next((n for n in range(at + 1, len(phones)) if is_vowel(phones[n])), None)
        if peak < at and following and starts & set(range(peak + 1, following + 1)):
            starts = starts - set(range(peak + 1, following + 1)) | {at + 1}
        while peak - 1 > before and is_vowel(phones[peak - 1]):
            starts.discard(peak)
            peak -= 1
    result: list[str] = []
    for syllable in split_at(range(len(phones)), sorted(starts)):
        result += [
            *(phones[at] for at in syllable),
            *(tones_after[at] for at in syllable if at in tones_after),
            ".",
        ]
    return tuple(result)
