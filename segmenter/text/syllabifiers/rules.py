"""The three categorical methods of Bartlett, Kondrak and Cherry (2009, section 4)."""

from functools import lru_cache
from itertools import pairwise
from typing import Any

from segmenter.io.archive import Arrays
from segmenter.text.phones.alphabets import base_letters, manner
from segmenter.text.phones.inventory import Inventory
from segmenter.text.phones.onsets import Phones, initial_cluster, maximal_onsets
from segmenter.text.syllabifiers.base import Treebank, WordByWord, spelled_out

SONORITY = {"vowel": 4, "glide": 3, "liquid": 2, "nasal": 1, "fricative": 0, "stop": 0}
_DISTANCE = 2
_LABIALS = set("pbfvmwʋʍɥɸβ") | {"pf"}
_NON_STRIDENT_CORONALS = set("tdθð")
_VOICED_FRICATIVES = set("vðzʒɣɦβʑʐʝ")
_PALATALS = set("ʃʒçɲʎɕʑcɟʧʤ") | {"tʃ", "dʒ"}


@lru_cache(maxsize=65536)
def sonority_allows(onset: tuple[str, ...]) -> bool:
    """For phones in IPA; one that could not be read is "", and counts as an obstruent."""
    sounds = [base_letters(ipa) for ipa in onset]
    if sounds[0] == "s" and sounds[1:2] in (["p"], ["t"], ["k"]):
        onset, sounds = onset[1:], sounds[1:]
    if len(onset) == 1:
        return True
    levels = [SONORITY[manner(ipa)] if ipa else 0 for ipa in onset]
    return (
        all(b - a >= _DISTANCE for a, b in pairwise(levels))
        and sum(sound in _LABIALS for sound in sounds) < 2
        and not any(a in _NON_STRIDENT_CORONALS and b in ("l", "ɫ") for a, b in pairwise(sounds))
        and (sounds == ["v", "j"] or _VOICED_FRICATIVES.isdisjoint(sounds))
        and _PALATALS.isdisjoint(sounds)
    )


class MaxOnset(WordByWord):
    @classmethod
    def learn(
        cls, inventory: Inventory, treebank: Treebank, options: dict[str, Any]
    ) -> tuple[dict[str, Any], Arrays]:
        return {}, {}

    def starts(self, phones: Phones) -> list[int]:
        return maximal_onsets(phones, self.inventory.vowels, lambda _: True, longest=len(phones))


class Sonority(MaxOnset):
    def starts(self, phones: Phones) -> list[int]:
        ipa = self.inventory.ipa
        return maximal_onsets(
            phones, self.inventory.vowels, lambda o: sonority_allows(tuple(map(ipa.get, o)))
        )


class Legality(WordByWord):
    """Needs no syllable boundaries to learn from: an onset is legal if a word begins with it."""

    def __init__(self, inventory: Inventory, fields: dict[str, Any], arrays: Arrays) -> None:
        super().__init__(inventory, fields, arrays)
        self._onsets = frozenset(map(tuple, fields["onsets"]))

    @classmethod
    def learn(
        cls, inventory: Inventory, treebank: Treebank, options: dict[str, Any]
    ) -> tuple[dict[str, Any], Arrays]:
        words = spelled_out(treebank, inventory)
        return {"onsets": sorted({initial_cluster(word, inventory.vowels) for word in words})}, {}

    def starts(self, phones: Phones) -> list[int]:
        return maximal_onsets(phones, self.inventory.vowels, self._onsets.__contains__)
