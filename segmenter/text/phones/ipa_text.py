"""IPA as people write it, cut into phones."""

import re

from segmenter.text.phones.alphabets import NON_SYLLABIC, TIES, base_letters, is_modifier, manner, to_ipa
from segmenter.text.phones.tones import is_tone

_AFFRICATES = ("tʃ", "dʒ", "tɕ", "dʑ", "ʈʂ", "ɖʐ")  # one phone even with no tie
_STRESSES = {"ˈ": "ˈ", "ˌ": "ˌ", "'": "ˈ"}
CLICKS, _WITH_CLICKS = "ʘǀǃǂǁ", ("k", "ɡ", "ŋ", "q", "ɢ", "ɴ", "ŋ̊", "ŋ̥")  # the closure at the back
_LEADING = "ᵐⁿᵑᶬᶮᶯᶰꜜꜛ"  # belong to the letter after them


def cut_ipa(word: str) -> list[str]:
    """Phones in the writer's own symbols, with `.` and stress marks as items of their own."""
    pieces: list[str] = []
    waiting = ""
    for at, letter in enumerate(word):
        is_open = bool(pieces) and pieces[-1] not in (".", *_STRESSES.values())
        before_consonant = (sound := to_ipa(word[at + 1 : at + 2], "ipa")) and manner(sound) != "vowel"
        if (
            letter == "'"
            and is_open
            and base_letters(pieces[-1])[:1] in tuple("ptkqcʈs")
            and not before_consonant
        ):
            pieces[-1] += "ʼ"
        elif letter in _STRESSES or letter == ".":
            pieces.append(_STRESSES.get(letter, letter))
        elif (
            (letter in _LEADING and before_consonant)
            or (letter in "ᵏᶢ" and word[at + 1 :].startswith(tuple(CLICKS)))
            or (is_modifier(letter) and not is_open)
        ):
            waiting += letter
        elif is_open and (is_modifier(letter) or letter == ":" or ord(pieces[-1][-1]) in TIES):
            pieces[-1] += letter
        else:
            pieces.append(waiting + letter)
            waiting = ""
    return _joined(pieces)


def cut_with_tones(word: str) -> list[str]:
    """As `cut_ipa`. Tones in plain digits, which no phone can carry, are items of their own."""
    parts = re.split(r"([0-9]+)", word)
    return [item for part in parts for item in ([part] if is_tone(part) else cut_ipa(part))]


def with_click_letters(text: str) -> str:
    """Where a keyboard's signs must be clicks: "!" before a letter, bars after a tie or a raised letter."""
    text = re.sub(r"!(?=[^\W\d_]|[\u0300-\u036f])|(?<=[ᵏᶢᵑ\u0361\u035c])!", "ǃ", text)
    text = re.sub(r"(?<=[ᵏᶢᵑ\u0361\u035c])(?:\|\||‖)", "ǁ", text)
    return re.sub(r"(?<=[ᵏᶢᵑ\u0361\u035c])\|", "ǀ", text)


def _joined(pieces: list[str]) -> list[str]:
    phones: list[str] = []
    for piece in pieces:
        last, sound = (to_ipa(x, "ipa") or "" for x in (phones[-1] if phones else "", piece))
        glides = last and manner(last) == "vowel" and any(mark in sound for mark in NON_SYLLABIC)
        is_affricate = last and sound and last.lstrip(_LEADING) + base_letters(sound) in _AFFRICATES
        is_click = last in _WITH_CLICKS and sound.startswith(tuple(CLICKS))
        if (glides and len(base_letters(last)) < 3) or is_affricate or is_click:
            phones[-1] += piece
        else:
            phones.append(piece)
    return phones


def stress_on_vowels(tokens: list[str]) -> list[str]:
    """A mark that opens a syllable moves to its vowel, as in `--ipa`'s labels."""
    phones, mark = [], ""
    for token in tokens:
        if token in ("ˈ", "ˌ"):
            mark = token
        elif mark and (sound := to_ipa(token, "ipa")) and manner(sound) == "vowel":
            phones.append(mark + token)
            mark = ""
        else:
            phones.append(token)
    return phones
