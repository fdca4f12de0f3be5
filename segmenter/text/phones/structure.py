"""Syllables as lexicons write them, and their parts."""

from collections.abc import Container, Sequence
from typing import NamedTuple

from segmenter.text.phones.alphabets import STRESS_MARKS, split_stress
from segmenter.text.phones.onsets import Phones

POSITION_BY_EDGES = (("MED", "FIN"), ("INI", "ONE"))  # [opens the word][closes it]


class Syllable(NamedTuple):
    phones: Phones
    stress: str  # "1", "2", or "0"


def read_syllables(tokens: Sequence[str]) -> list[Syllable]:
    """Stress is taken off the phones: a mark that opens a syllable would give its boundary away."""
    syllables, stress = [], "0"
    phones: list[str] = []
    for token in (*tokens, "."):
        if token == ".":
            if phones:
                syllables.append(Syllable(tuple(phones), stress))
            phones, stress = [], "0"
        elif token in STRESS_MARKS:
            stress = STRESS_MARKS[token]
        else:
            phone, digit = split_stress(token)
            phones.append(phone)
            stress = digit or stress
    return syllables


def parts(phones: Sequence[str], vowels: Container[str]) -> tuple[Phones, Phones, Phones]:
    """Onset, nucleus and coda. The nucleus runs from the first vowel to the last, and may be empty."""
    peaks = [index for index, phone in enumerate(phones) if phone in vowels]
    first, end = (peaks[0], peaks[-1] + 1) if peaks else (len(phones), len(phones))
    return tuple(phones[:first]), tuple(phones[first:end]), tuple(phones[end:])


def shape(phones: Sequence[str], vowels: Container[str]) -> str:
    return "".join("V" if phone in vowels else "C" for phone in phones)


def position_in_word(index: int, count: int) -> str:
    return POSITION_BY_EDGES[index == 0][index == count - 1]
