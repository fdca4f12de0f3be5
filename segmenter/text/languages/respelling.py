"""From what a converter writes to a word's forms: clean phones in syllables, and their reductions."""

import re
import unicodedata
from collections.abc import Sequence

from segmenter.text.languages.catalogue import Language
from segmenter.text.languages.words import Forms
from segmenter.text.phones.alphabets import MANNERS, is_vowel, split_stress, to_ipa
from segmenter.text.phones.ipa_text import cut_ipa, stress_on_vowels
from segmenter.text.phones.onsets import Phones
from segmenter.text.phones.tones import dotted, is_tone
from segmenter.text.pronunciation.marks import UNSURE, WORD_BREAK
from segmenter.text.syllabifiers.choosing import starts_by_tagger_or_rule

# espeak-ng's own marks, and long consonants that are written twice.
_CLEANING = [
    (r"[-\d`]|(?<=\S)\.", ""), ("ʲ+", "ʲ"), ("ː+", "ː"), ("g", "ɡ"), (r"(?<!\S)ʲ", "j"),
    (r"(?<!\S)([^\W\d_ˈˌ])\1(?!\S)", r"\1ː"),
]  # fmt: skip
_VOWELS, _CONSONANTS = MANNERS["vowel"] + "ãẽĩõũ", "".join(list(MANNERS.values())[1:])
_PATTERN_PARTS = {
    "{V}": f"[{_VOWELS}]",
    "{C}": f"[{_CONSONANTS}]",
    "{vowel}": rf"(?:[ˈˌ]?[{_VOWELS}]\S*)",
    "{consonant}": rf"(?:[{_CONSONANTS}]\S*)",
}
_MOST_FORMS = 16


def respelled(said: str, language: Language) -> list[list[str]]:
    """The items of each word that the converter made of one spelling."""
    said = f" {' '.join(said.replace(UNSURE, '').split())} "
    for pattern, replacement in (*language.respell, *_CLEANING):
        said = re.sub(" +", " ", re.sub(_expanded(pattern), replacement, said))
    return [part.split() for part in said.split(WORD_BREAK)]


def is_clean(items: Sequence[str]) -> bool:
    """Whether nothing has to be thrown away."""
    pieces = [piece for item in items if not is_tone(item) for piece in cut_ipa(item)]
    return all(piece in (".", "ˈ", "ˌ") or to_ipa(piece, "ipa") for piece in pieces)


def forms_of(parts: Sequence[Sequence[str]], language: Language) -> Forms:
    spoken = [syllabified(phones, language) for part in parts if (phones := phones_of(part))]
    if not spoken:
        return {}
    forms = {" " + " ".join(phone for phones in spoken for phone in phones): 0.0}
    for pattern, replacement, weight in language.reductions:
        for form, form_weight in list(forms.items()):
            forms.setdefault(re.sub(_expanded(pattern), replacement, form), form_weight + weight)
    likeliest = sorted(forms, key=forms.__getitem__, reverse=True)[:_MOST_FORMS]
    return {tuple(unicodedata.normalize("NFC", form).split()): forms[form] for form in likeliest}


def syllabified(phones: Sequence[str], language: Language) -> Phones:
    items = stress_on_vowels(list(phones))
    if "." in items:
        return (*items, ".") if items[-1] != "." else tuple(items)
    return dotted(items, lambda sounds: starts_by_tagger_or_rule([sounds], language.syllabifier)[0])


def phones_of(items: Sequence[str]) -> list[str]:
    """Converters sometimes write a glide and its vowel as one item, and a long consonant as two."""
    phones: list[str] = []
    for item in items:
        pieces = [item] if is_tone(item) else stress_on_vowels(cut_ipa(item)) or [item]
        kinds = {is_vowel(piece) for piece in pieces if to_ipa(piece, "ipa")}
        for phone in pieces if len(kinds) > 1 or not to_ipa(item, "ipa") else [item]:
            sound = to_ipa(phone, "ipa")
            if sound and not is_vowel(phone) and phones[-1:] == [phone]:
                phones[-1] += "ː"
            elif sound or phone in (".", "ˈ", "ˌ") or is_tone(phone):
                phones.append(phone)
    return phones if any(to_ipa(phone, "ipa") for phone in phones) else []


def with_stress_as_written(word: str, said: str, language: Language) -> str:
    """A converter's phones with the stress on the vowel letter that has an acute accent in `word`."""
    qualities = dict(item.split() for item in language.stressed.split(","))
    letters = re.findall(f"([{''.join(qualities)}])(\u0301?)", word)
    phones = [piece for item in said.split() for piece in phones_of([item]) or [item]]
    vowels = [at for at, phone in enumerate(phones) if is_vowel(phone)]
    if len(vowels) != len(letters):
        return said
    for at, (letter, accent) in zip(vowels, letters, strict=True):
        phones[at] = f"ˈ{qualities[letter]}" if accent else split_stress(phones[at])[0]
    return " ".join(phones)


def _expanded(pattern: str) -> str:
    for name, letters in _PATTERN_PARTS.items():
        pattern = pattern.replace(name, letters)
    return pattern
