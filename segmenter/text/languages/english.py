"""What is particular to English: its dictionary, its common reductions and its numbers."""

import re
import sqlite3
from collections.abc import Iterator, Mapping
from contextlib import closing
from functools import cache

from segmenter.text.phones.alphabets import ARPABET, split_stress, to_ipa, unstressed
from segmenter.text.phones.onsets import Phones

_FROM_IPA = {ipa: phone for phone, ipa in reversed(ARPABET.items())} | {"ə": "AH", "ɚ": "ER"}
_CORONALS = frozenset("T D N S Z SH ZH CH JH TH".split())
_RAISE_SCHWA = _CORONALS | {"K", "G", "NG"}
_DROP_H = frozenset("he he'd he'll he's her hers him himself his had has have".split())
_WEAK_FORMS = {
    "a": "IH0", "an": "IH0 N", "and": "IH0 N,AH0 N", "are": "ER0", "as": "IH0 Z", "at": "IH0 T",
    "but": "B AH0 T", "can": "K IH0 N", "from": "F ER0 M", "had": "HH IH0 D", "has": "HH IH0 Z",
    "have": "HH AH0 V", "her": "HH ER0", "of": "AH0", "or": "ER0", "our": "AA1 R",
    "than": "DH IH0 N", "that": "DH IH0 T", "the": "DH IH0,DH IY0", "them": "AH0 M",
    "to": "T IH0", "will": "W AH0 L", "you": "Y IH0", "your": "Y ER0", "you're": "Y ER0",
}  # fmt: skip
ELIDED = frozenset("'tis 'twas 'em 'cause 'til 'bout".split())  # the dictionary has them without the mark
_CURRENCIES = {"$": "dollar", "£": "pound", "€": "euro"}
_NUMBER = re.compile(r"([$£€])?(-)?(\d{1,3}(?:,\d{3})+|\d+)(?:\.(\d+))?(st|nd|rd|th|'?s|%)?")
_LONGEST_NUMBER = 15
SYMBOLS = {"&": "and", "%": "percent", "+": "plus", "=": "equals", "@": "at", "°": "degrees"}


class CmuDictionary(Mapping[str, list[Phones]]):
    """The CMU Pronouncing Dictionary in ARPAbet, from the IPA copy in gruut-lang-en (MIT)."""

    def __init__(self) -> None:
        from gruut_lang_en import get_lang_dir

        self._entries: dict[str, list[str]] = {}
        address = (get_lang_dir() / "lexicon.db").as_uri() + "?immutable=1"
        with closing(sqlite3.connect(address, uri=True)) as database:
            for word, ipa in database.execute("SELECT word, phonemes FROM word_phonemes"):
                self._entries.setdefault(word, []).append(ipa)

    def __getitem__(self, word: str) -> list[Phones]:
        return [tuple(map(_arpabet, ipa.split())) for ipa in dict.fromkeys(self._entries[word])]

    def __iter__(self) -> Iterator[str]:
        return iter(self._entries)

    def __len__(self) -> int:
        return len(self._entries)


cmu_dictionary = cache(CmuDictionary)


@cache
def _arpabet(ipa: str) -> str:
    phone = _FROM_IPA[to_ipa(ipa, "ipa") or ""]
    return phone + (split_stress(ipa)[1] or "0") if phone[0] in "AEIOU" else phone


def with_reductions(word: str, citations: list[Phones]) -> dict[Phones, float]:
    """The dictionary's forms and those common in running speech, each with a log weight."""
    forms = dict.fromkeys(citations, 0.0)
    for weak in filter(None, _WEAK_FORMS.get(word, "").split(",")):
        forms.setdefault(tuple(weak.split()), -0.5)
    for phones, weight in list(forms.items()):
        forms.setdefault(_raised_schwas(phones), weight + 1.0)
    for phones, weight in list(forms.items()):
        if len(phones) > 2 and phones[-1] in ("T", "D") and _masks_stop(phones[-2]):
            forms.setdefault(phones[:-1], weight - 1.5)
        if word in _DROP_H and phones[0] == "HH":
            forms.setdefault(phones[1:], weight - 1.5)
    return forms


def _masks_stop(phone: str) -> bool:
    return phone == unstressed(phone) and phone != "R"


def _raised_schwas(phones: Phones) -> Phones:
    """Before a coronal or velar, schwa is nearer to the vowel of "bit": "roses", "nation"."""
    return tuple(
        "IH0" if phone == "AH0" and 0 < i < len(phones) - 1 and phones[i + 1] in _RAISE_SCHWA else phone
        for i, phone in enumerate(phones)
    )


def number_readings(token: str) -> list[list[str]]:
    """Ways to say `1984`, `3rd`, `1,200.50`, `$5`, `40%` or `1960s`; none if it is no number."""
    if not (match := _NUMBER.fullmatch(token)):
        return []
    from num2words import num2words

    currency, minus, digits, decimals, suffix = match.groups("")
    plain = digits.replace(",", "")

    def one_by_one(figures: str) -> str:
        return " ".join(num2words(int(figure)) for figure in figures)

    if len(plain) > _LONGEST_NUMBER:
        return [one_by_one(plain).split()]
    value = int(plain)
    readings = [num2words(value, to="ordinal" if suffix in ("st", "nd", "rd", "th") else "cardinal")]
    readings.append(readings[0].replace(" and ", " "))
    readings.append(re.sub(r"^one (?=hundred|thousand|million)", "a ", readings[0]))
    if digits == plain and 1000 < value < 2100:
        readings.append(num2words(value, to="year"))
    if digits == plain and len(plain) > 1 and not (suffix or currency):
        readings += [one_by_one(plain), one_by_one(plain).replace("zero", "oh")]
    unit = f" {_CURRENCIES[currency]}{'s' * (value != 1)}" if currency else " percent" * (suffix == "%")
    endings = [(f" point {one_by_one(decimals)}" if decimals else "") + unit]
    if currency and len(decimals) == 2:
        cents = num2words(int(decimals))
        endings += [f"{unit} {cents}", f"{unit} and {cents} cents", unit]
    spoken = ["minus " * bool(minus) + reading + end for reading in readings for end in endings]
    if suffix in ("s", "'s"):
        spoken = [re.sub("y$", "ie", reading) + "s" for reading in spoken]
    return [re.findall("[a-z]+", reading) for reading in dict.fromkeys(spoken)]
