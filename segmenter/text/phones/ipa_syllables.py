"""Syllables by rule, for IPA in a language that has no tagger."""

from collections.abc import Sequence

from segmenter.text.phones.alphabets import base_letters, manner, split_stress, to_ipa
from segmenter.text.phones.onsets import Phones, maximal_onsets
from segmenter.text.phones.tones import without_tone_letters

_OFFGLIDES = ("ɪ", "ʊ", "ʏ")


def sonority_starts(phones: Sequence[str], *, offglides: bool = False) -> list[int]:
    """Where each syllable after the first starts, with the onsets that most languages allow.

    With `offglides`, an unstressed ɪ, ʊ or ʏ after an open vowel stays in its syllable.
    """
    sounds = [to_ipa(without_tone_letters(phone), "ipa") or "ʔ" for phone in phones]
    for at in range(1, len(sounds) if offglides else 0):
        after_open = base_letters(sounds[at - 1]) in "aɑɐæɛeɔoœøʌə"
        if after_open and sounds[at] in _OFFGLIDES and not split_stress(phones[at])[1]:
            sounds[at] += "\u032f"
    return maximal_onsets(sounds, {sound for sound in sounds if manner(sound) == "vowel"}, _may_open)


def _may_open(cluster: Phones) -> bool:
    letters, kinds = [base_letters(sound)[0] for sound in cluster], [manner(sound) for sound in cluster]
    if "\u032f" in cluster[0] and manner(letters[0]) == "vowel":
        return False
    if len(cluster) == 1:
        return True
    if kinds[-1] == "glide":
        return kinds[-2] != "glide" and _may_open(cluster[:-1]) and (len(cluster) > 2 or kinds[0] != "liquid")
    if len(cluster) > 2 or kinds[1] != "liquid" or (letters[0] in "td" and letters[1] in "lɫ"):
        return False
    return letters[0] in "pbtdkɡfvθðβɣxʈɖ" and len(base_letters(cluster[0])) == 1
