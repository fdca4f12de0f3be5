"""A user's dictionary with one phone in each item, however its IPA was written."""

import re
from collections.abc import Sequence

from segmenter.io.lexicon import Entry
from segmenter.text.phones.alphabets import manner, to_ipa
from segmenter.text.phones.ipa_text import cut_with_tones, with_click_letters

_NO_SOUND = re.compile(r"[-‿()]")  # brackets hold a sound that may be left out


def in_phones(entries: Sequence[Entry], is_ipa: bool) -> list[Entry]:
    """What stands between slashes is IPA in any language."""
    return [
        Entry(spelling, tuple(phone for item in phones for phone in phones_in(item, is_ipa)))
        for spelling, phones in entries
    ]


def phones_in(item: str, is_ipa: bool) -> list[str]:
    if len(item) > 2 and item[0] == item[-1] == "/":
        parts = _NO_SOUND.sub("", with_click_letters(item[1:-1])).split()
        is_spaced = len(parts) > 1
        return [p for part in parts for p in (phones_in(part, True) if is_spaced else cut_with_tones(part))]
    if not is_ipa or any(map(str.isupper, item)):
        return [item]
    pieces = cut_with_tones(with_click_letters(item))
    sounds = [sound for piece in pieces if (sound := to_ipa(piece, "ipa"))]
    # A diphthong, also as "ow", or an affricate is one phone; a vowel with a consonant is not.
    manners = [manner(sound) for sound in sounds]
    if "vowel" in manners and (manners[0] != "vowel" or set(manners) - {"vowel", "glide"}):
        return pieces
    phone, digits = re.fullmatch(r"(.*?)([0-9]*)", item).groups()  # type: ignore[union-attr]
    return [phone, digits] if sounds and digits else [item]
