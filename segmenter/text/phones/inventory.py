"""A model's phones, and how phones written in any alphabet map onto them."""

import unicodedata
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from segmenter.io.archive import require_text
from segmenter.text.phones.alphabets import (
    ALPHABETS,
    base_letters,
    detect_alphabet,
    manner,
    to_ipa,
    unstressed,
)

# Sounds near enough to stand for each other in a syllable's structure, the usual one first.
_FAMILIES = [
    family.split()
    for family in (
        "ə ʌ ɐ ɘ ɜ ɨ ᵻ", "ɝ ɚ ɜ ɐ ə", "ɪ i ɨ ᵻ", "ʊ u ʉ ɯ", "ɑ a ɒ ɐ ʌ", "ɔ o oʊ əʊ ow əw ɒ ɵ ɤ",
        "ɛ e eɪ æ", "eɪ ej ɛi ɛɪ e", "y ʏ u", "ø œ ɶ ɝ ʏ", "aɪ aj ai ɑɪ ae ɛi", "aʊ aw au ɑu ʌu ao",
        "ɔɪ ɔj ɔʏ ɔy œy", "ɹ ʁ r ʀ ɻ ɾ ɽ", "l ɫ ʎ ɭ", "n ɲ ɳ", "m ɱ", "ŋ ɴ", "h ɦ", "x χ ç ɣ", "w ʋ ʍ ɥ v",
        "k c q", "ɡ ɟ ɣ", "t ʈ ʔ", "d ɖ", "tʃ ʧ", "dʒ ʤ", "ts ʦ", "ʃ ɕ ʂ", "ʒ ʑ ʐ", "j ʝ", "h ç", "k x",
    )
]  # fmt: skip


@dataclass(frozen=True)
class Inventory:
    phones: tuple[str, ...]
    vowels: frozenset[str]
    alphabet: str

    def fields(self) -> dict[str, Any]:
        return {"phones": self.phones, "vowels": sorted(self.vowels), "alphabet": self.alphabet}

    @classmethod
    def from_fields(cls, fields: dict[str, Any]) -> "Inventory":
        require_text([*fields["phones"], *fields["vowels"], fields["alphabet"]])
        return cls(tuple(fields["phones"]), frozenset(fields["vowels"]), fields["alphabet"])

    @classmethod
    def of(
        cls, phones: Iterable[str], vowels: Iterable[str] | None = None, alphabet: str | None = None
    ) -> "Inventory":
        symbols = tuple(sorted(set(phones)))
        alphabet = alphabet or detect_alphabet(symbols)
        if vowels is None:
            vowels = [p for p in symbols if (ipa := to_ipa(p, alphabet)) and manner(ipa) == "vowel"]
        return cls(symbols, frozenset(vowels), alphabet)

    @cached_property
    def ipa(self) -> dict[str, str]:
        return {phone: to_ipa(phone, self.alphabet) or "" for phone in self.phones}

    @cached_property
    def _by_sound(self) -> dict[tuple[str, bool], str]:
        by_sound: dict[tuple[str, bool], str] = {}
        for level in range(3):
            for phone, ipa in self.ipa.items():
                by_sound.setdefault((_simplified(ipa)[level], phone in self.vowels), phone)
        return by_sound

    def own(self, symbol: str) -> str | None:
        bare = unicodedata.normalize("NFC", unstressed(symbol))
        return bare if bare in self.ipa else None

    def nearest(self, symbol: str, alphabet: str) -> str | None:
        """Our phone for a symbol of `alphabet`: the same sound, or a close one of the same kind."""
        if alphabet == self.alphabet and (known := self.own(symbol)):
            return known
        if not (ipa := to_ipa(symbol, alphabet)):
            return None
        is_vowel = manner(ipa) == "vowel"
        keys = ((sound, is_vowel) for sound in _stand_ins(ipa))
        return next((self._by_sound[key] for key in keys if key in self._by_sound), None)

    def translations(self, symbols: Iterable[str]) -> dict[str, str]:
        """Our phone for each symbol that has one, reading all in the alphabet that suits them best."""
        distinct = set(symbols)
        best: dict[str, str] = {}
        for alphabet in dict.fromkeys((self.alphabet, *ALPHABETS[:3])):
            found = {s: phone for s in distinct if (phone := self.nearest(s, alphabet))}
            if len(found) > len(best):
                best = found
            if len(best) == len(distinct):
                break
        return best


def _simplified(ipa: str) -> tuple[str, str, str]:
    letters = base_letters(ipa)
    return ipa, letters + ("ː" if "ː" in ipa else "") + ("\u0303" if "\u0303" in ipa else ""), letters


def _stand_ins(ipa: str) -> Iterator[str]:
    yield from _simplified(ipa)
    letters, kind = base_letters(ipa), manner(ipa)
    if kind == "vowel" and manner(letters) != "vowel":
        letters = "ə"  # a syllabic consonant
    elif kind == "glide" and manner(letters) == "vowel":
        letters = "j" if letters in "iɪey" else "ɹ" if letters in "ɐə" else "w"
    for sound in (letters, letters[0]):
        yield sound
        yield from (other for family in _FAMILIES if sound in family for other in family)
