"""Timed ARPAbet labels in IPA."""

from collections.abc import Callable
from dataclasses import replace
from statistics import median

from segmenter.records import Interval, group_within
from segmenter.text.phones.alphabets import label_in_ipa

# Without a stress digit, a vowel is taken as reduced when it is shorter than this share of those around it.
_REDUCED_BELOW = {"AH": 0.9, "ER": 1.1}
_NEIGHBOURS = 10  # vowels on either side


def ipa_writer(phones: list[Interval], is_rhotic: bool = True) -> Callable[[list[Interval]], list[Interval]]:
    """Converts the phones, or any tier whose labels are those phones, telling ə from ʌ and ɚ from ɝ."""
    vowels = [phone for phone in phones if phone.label.isupper() and phone.label[0] in "AEIOU"]
    lengths = [vowel.duration for vowel in vowels]
    reduced = [
        vowel
        for at, vowel in enumerate(vowels)
        if vowel.label in _REDUCED_BELOW
        and vowel.duration
        < _REDUCED_BELOW[vowel.label] * median(lengths[max(0, at - _NEIGHBOURS) : at + _NEIGHBOURS + 1])
    ]

    def convert(intervals: list[Interval]) -> list[Interval]:
        converted = []
        for interval, inside in zip(intervals, group_within(reduced, intervals), strict=True):
            weak = {vowel.label for vowel in inside}
            label = " ".join(phone + ("0" if phone in weak else "") for phone in interval.label.split(" "))
            converted.append(replace(interval, label=label_in_ipa(label, is_rhotic)))
        return converted

    return convert
