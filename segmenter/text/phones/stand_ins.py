"""Which of a model's phones score a label: itself, or else the nearest sounds."""

import re
import unicodedata
from collections.abc import Sequence
from functools import cache

from phone_models.phoneset import PhoneSet
from segmenter.text.phones.alphabets import (
    NON_SYLLABIC,
    SYLLABIC,
    base_letters,
    detect_alphabet,
    is_modifier,
    manner,
    to_ipa,
    unstressed,
)
from segmenter.text.phones.features import distance
from segmenter.text.phones.ipa_syllables import sonority_starts
from segmenter.text.phones.ipa_text import CLICKS
from segmenter.text.phones.onsets import Phones, maximal_onsets

_NASAL, _GLIDING = "\u0303", NON_SYLLABIC[0]
# Features count every difference alike; these are the neighbours by ear, the nearest first.
_NEIGHBOURS = {
    sound: others
    for line in (
        "a ɑ,ɑ a,ɒ ɔ,ɐ ʌ ə,ʌ ɐ ə,ə ʌ,ɜ ə ʌ,ɝ ɚ,ɚ ɝ,ɘ ə ʌ,ɤ ə ʌ,ɵ ø ʊ,ɞ ø,œ ø ɝ,ø ɝ,ɶ æ,ʏ y ʊ,y u,ʉ u,"
        "ɯ ɨ ʊ,ɨ ɪ,ᵻ ɪ,e eɪ,o oʊ,ɾ r d,r ɾ ɹ,ɽ r ɹ,ɺ r l,ɻ ɹ,ʀ ʁ r,ʁ ɹ,ɫ l,ɭ l,ʎ l,ʟ l,ɬ ʃ,ɮ l,β v,ɸ f,"
        "ʋ v,ʍ w,ɥ j,ɰ ɣ w,ʝ j,χ x h,x h,ç h,ħ h,ɦ h,ʕ ʔ,ɣ ɡ,ʂ ʃ,ʐ ʒ,ʑ ʒ,ɕ ʃ,ɧ x ʃ,c k,ɟ ɡ,q k,ɢ ɡ,ʈ t,"
        "ɖ d,ɓ b,ɗ d,ʄ dʒ,ɠ ɡ,ʔ t,ɳ n,ɲ n,ɴ ŋ,ɱ m,ʧ tʃ,ʤ dʒ,ʦ ts,ʨ tɕ tʃ,ʥ dʒ,tɕ tʃ,dʑ dʒ,ʈʂ tʃ,tʂ tʃ,"
        "ɖʐ dʒ,dʐ dʒ,cç tɕ tʃ,ɟʝ dʒ,kp p,ɡb b,ŋm m,ai aɪ,aj aɪ,ae aɪ,ɑɪ aɪ,ɑi aɪ,aɨ aɪ,ɑɨ aɪ,æi aɪ,"
        "au aʊ,aw aʊ,ɑu aʊ,ɑʊ aʊ,ao aʊ,ʌʊ aʊ,ʌu aʊ,ɐʊ aʊ,ei eɪ,ej eɪ,ɛɪ eɪ,ɛi eɪ,əɪ eɪ,ou oʊ,ow oʊ,"
        "əʊ oʊ,əw oʊ,oi ɔɪ,oɪ ɔɪ,ɔi ɔɪ,ɔj ɔɪ,ɔʏ ɔɪ,ɔy ɔɪ,ɔø ɔɪ,ɔɨ ɔɪ"
    ).split(",")
    for sound, *others in [line.split()]
}
_NASAL_VOWELS = {"ɛ̃": "ɛœæe", "ɑ̃": "ɑaɐ", "ɔ̃": "ɔoɒ"}
_GLIDES = {"j": "iɪyʏeɨ", "w": "uʊoɔɯʉ", f"ɐ{_GLIDING}": "ɐəa"}


class StandIns:
    """Called with a label, gives the model's phones for it; none if the label is no phone.

    A diphthong or affricate that the model lacks is scored as its parts.
    """

    def __init__(self, phoneset: PhoneSet) -> None:
        self._phoneset = phoneset
        self._alphabet = detect_alphabet(phoneset.phones)
        self._own = {ipa: p for p in phoneset.phones if (ipa := to_ipa(p, self._alphabet))}
        self._find = cache(self._look_up)

    def __call__(self, label: str) -> Phones:
        return self._find(label)

    def syllable_starts(self, labels: Sequence[str]) -> list[int]:
        """By the phone set's legal onsets; one that is for any language has none, and sonority decides."""
        phoneset = self._phoneset
        if phoneset.is_universal:
            return sonority_starts([_in_ipa(label) or label for label in labels])
        cores = [max(self(label) or [label], key=phoneset.vowels.__contains__) for label in labels]
        return maximal_onsets(cores, phoneset.vowels, phoneset.onsets.__contains__)

    def _look_up(self, label: str) -> Phones:
        bare = unicodedata.normalize("NFC", unstressed(label))
        if bare in self._phoneset.phones:
            return (bare,)
        ipa = _in_ipa(label)
        return tuple(self._own[sound] for sound in self._sounds(ipa)) if ipa and self._own else ()

    def _sounds(self, ipa: str) -> list[str]:
        letters, is_vowel = base_letters(ipa), manner(ipa) == "vowel"
        if ipa in self._own:
            return [ipa]
        if any(letter in CLICKS for letter in letters):
            return self._sounds("ŋ" if re.search("[ŋɴᵑⁿ]", ipa) else "ɡ" if re.search("[ɡɢᶢ]", ipa) else "k")
        if is_vowel and manner(letters) != "vowel":
            return self._syllabic(letters[-1])
        if not is_vowel and manner(letters) == "vowel":
            return [self._glide(letters[0])]
        if is_vowel and _NASAL in ipa:
            nasal = next((v for v, oral in _NASAL_VOWELS.items() if letters in oral and v in self._own), None)
            if nasal:
                return [nasal]
        if found := self._listed(letters):
            return [found]
        if len(letters) == 1:
            return [self._nearest(letters)]
        if not is_vowel:
            return [self._listed(letter) or self._nearest(letter) for letter in dict.fromkeys(letters)]
        return self._diphthong(ipa, letters)

    def _diphthong(self, ipa: str, letters: str) -> list[str]:
        """One letter is the peak and the others glide, so that it stays one nucleus."""
        marked = {len(base_letters(ipa[:at])) - 1 for at, mark in enumerate(ipa) if mark in NON_SYLLABIC}
        peaks = [at for at, letter in enumerate(letters) if manner(letter) == "vowel" and at not in marked]
        peak = min(peaks or [0], key=lambda at: letters[at] in "iɪyʏuʊɨɯ")
        return [
            self._glide(letter)
            if at != peak and manner(letter) == "vowel"
            else self._listed(letter) or self._nearest(letter)
            for at, letter in enumerate(letters)
            if at == peak or letter != letters[peak]
        ]

    def _syllabic(self, consonant: str) -> list[str]:
        family = {"nasal": "n", "liquid": "l" if consonant in "lɫɭ" else "r"}.get(manner(consonant), "")
        for sound in (consonant + SYLLABIC[0], family + SYLLABIC[0]):
            if sound in self._own:
                return [sound]
        return self._sounds("ə") + self._sounds(consonant) if family else self._sounds("ɨ")

    def _glide(self, vowel: str) -> str:
        glide = next((glide for glide, vowels in _GLIDES.items() if vowel in vowels), "j")
        return glide if glide in self._own else self._nearest(glide if len(glide) == 1 else "ɹ")

    def _listed(self, letters: str) -> str | None:
        return next((sound for sound in (letters, *_NEIGHBOURS.get(letters, ())) if sound in self._own), None)

    def _nearest(self, letter: str) -> str:
        def remoteness(sound: str) -> tuple[bool, float]:
            other_kind = (manner(sound) == "vowel") != (manner(letter) == "vowel")
            return other_kind, distance(letter, sound) + (3 if any(map(is_modifier, sound)) else 0)

        return min(self._own, key=remoteness)


def _in_ipa(label: str) -> str | None:
    return to_ipa(label, "arpabet" if label.isupper() and label.isascii() else "ipa")


_KNOWN: dict[str, StandIns] = {}


def stand_ins_of(phoneset: PhoneSet) -> StandIns:
    key = repr(phoneset)  # a phone set holds lists, so it cannot be a key itself
    if key not in _KNOWN:
        _KNOWN[key] = StandIns(phoneset)
    return _KNOWN[key]
