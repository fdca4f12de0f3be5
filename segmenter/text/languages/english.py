"""How English words are said: the dictionary, a guesser behind it, and common reductions."""

import re
import unicodedata
from collections import Counter
from functools import cache

from segmenter.text.languages import english_written
from segmenter.text.languages.words import Forms, Reading
from segmenter.text.phones.alphabets import unstressed
from segmenter.text.phones.onsets import Phones
from segmenter.text.pronunciation.cmudict import cmu_dictionary
from segmenter.text.pronunciation.pronouncer import Pronouncer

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
_ELIDED = frozenset("'tis 'twas 'em 'cause 'til 'bout".split())
# Fillers and the clinic's syllables, which the dictionary lacks or spells out.
_SOUNDS = {
    "uh": "AH1,AA1,EH1", "um": "AH1 M,EH1 M,M", "uhm": "AH1 M,M", "er": "ER1,AH1,EH1",
    "erm": "ER1 M,AH1 M,EH1 M", "ah": "AA1,AH1",
    "eh": "EH1,EY1", "mm": "M", "hm": "HH M,M", "hmm": "HH M,M", "mhm": "M . HH M,M . M",
    "mmhmm": "M . HH M,M . M", "ahem": "AH0 HH EH1 M", "pa": "P AA1,P AH1", "ta": "T AA1,T AH1",
    "ka": "K AA1,K AH1", "puh": "P AH1", "tuh": "T AH1", "kuh": "K AH1",
}  # fmt: skip
_ADDED_VOWELS, _ADDED_VOWEL_COST = ("AH0", "IH0", "UW0"), 7.0
_GUESS_MARGIN = 2.0  # a second guess competes if it is nearly as likely as the first
_MOST_BEGINNINGS = 5


@cache
def _guesser() -> Pronouncer:
    return Pronouncer.load("en")


class English:
    """The `Speller` for English, in ARPAbet. A letter with a full stop is that letter's name."""

    capitals = ""

    def parted(self, text: str) -> str:
        return text

    def foreign_words(self, text: str) -> set[str]:
        return set()

    def belong_together(self, first: str, second: str) -> bool:
        return False

    def split(self, piece: str) -> list[str]:
        return [piece]

    def read_aloud(self, text: str, neighbours: tuple[str, str]) -> list[Reading]:
        readings = english_written.read_aloud(text, neighbours)
        is_shouted = neighbours[0].isupper() or neighbours[1].isupper()
        acronym = re.fullmatch(r"([A-Z]{2,6}|(?:[A-Za-z]\.)+[A-Za-z])('?s)?", text)
        if acronym and not (is_shouted and self.known(text.lower())):
            *letters, last = list(acronym[1].lower().replace(".", ""))
            readings.append(
                [*(f"{letter}." for letter in letters), f"{last}.'s" if acronym[2] else f"{last}."]
            )
        return readings

    def known(self, word: str) -> Forms:
        plain = "".join(x for x in unicodedata.normalize("NFD", word) if not unicodedata.combining(x))
        drawn_out = re.sub(r"(.)\1\1+", r"\1\1", plain), re.sub(r"(.)\1\1+", r"\1", plain)
        if sound := next((_SOUNDS[key] for key in drawn_out if key in _SOUNDS), None):
            return {tuple(form.split()): 0.0 for form in sound.split(",")}
        if re.fullmatch(r"(?:[ptk]a){2,}", plain):
            return {tuple(p for c in plain[::2] for p in (c.upper(), vowel)): 0.0 for vowel in ("AA1", "AH1")}
        if re.fullmatch(r"[a-z]\.('s)?", plain):
            name = ("EY1",) if plain[0] == "a" else cmu_dictionary()[plain[0]][0]
            plural = ("IH0", "Z") if name[-1] in ("S", "CH") else ("S",) if name[-1] == "F" else ("Z",)
            return {name + plural if len(plain) > 2 else name: 0.0}
        citations = cmu_dictionary().get(plain) or (plain in _ELIDED and cmu_dictionary().get(plain[1:]))
        return with_reductions(plain, citations) if citations else {}

    def in_phrase(self, words: list[str]) -> list[Forms]:
        return [{} for _ in words]

    def guess(self, word: str) -> Forms:
        guesses = _guesser().pronounce(word, n_best=3)
        close = [g for g in guesses if g.log_score > guesses[0].log_score - _GUESS_MARGIN]
        return with_reductions(word, [tuple(guess.phones.split()) for guess in close])

    def cut_off(self, fragment: str) -> Forms:
        """The commonest beginnings of the words that begin so."""
        sounds = len(re.sub(r"[tscwp]h|ck|ng|kn|wr|[aeiou]+|(.)\1", "_", fragment))
        beginnings = Counter(phones[:sounds] for phones in cmu_dictionary().beginning_with(fragment))
        likely = dict.fromkeys((phones for phones, _ in beginnings.most_common(_MOST_BEGINNINGS)), 0.0)
        return likely | (self.known(fragment) if len(fragment) > 2 or fragment in ("a", "i") else {})

    def syllabified(self, phones: Phones) -> Phones:
        return phones


def with_added_vowels(forms: Forms) -> Forms:
    """Learners often end a word with a vowel where it should end with a consonant."""
    added = {
        (*phones, vowel): weight - _ADDED_VOWEL_COST
        for phones, weight in forms.items()
        if phones[-1].isupper() and phones[-1][0] not in "AEIOU" and "." not in phones
        for vowel in _ADDED_VOWELS
    }
    return added | forms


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
