"""Measuring a syllabifier on phone strings that it has not seen."""

import random
from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import accumulate
from typing import Any

from segmenter.errors import SegmenterError
from segmenter.io.lexicon import Entry
from segmenter.text.phones.onsets import Phones
from segmenter.text.phones.structure import read_syllables
from segmenter.text.syllabifiers.learning import inventory_of
from segmenter.text.syllabifiers.syllabifier import Syllabifier, fit_with

_SHORTEST_STEM, _LONGEST_ENDING = 4, 3


def phone_string(entry: Entry) -> Phones:
    return tuple(phone for syllable in read_syllables(entry.phones) for phone in syllable.phones)


def grouped(entries: Sequence[Entry], related: bool, seed: int) -> list[list[Entry]]:
    """Shuffled groups that must not be split: homophones and, if `related`, forms of one word.

    A lexicon names no lemmas, so spellings count as related when they share all but short endings.
    """
    leader: dict[object, object] = {}

    def find(key: object) -> object:
        while leader.setdefault(key, key) != key:
            leader[key] = leader[leader[key]]
            key = leader[key]
        return key

    strings = [phone_string(entry) for entry in entries]
    spellings = {entry.spelling.casefold() for entry in entries}
    for entry, string in zip(entries, strings, strict=True):
        spelling = entry.spelling.casefold()
        for cut in range(_LONGEST_ENDING + 1 if related else 0):
            stem = spelling[: max(0, len(spelling) - cut)]
            if cut == 0 or len(stem) >= _SHORTEST_STEM + (cut > 1 and stem not in spellings):
                leader[find(stem)] = find(string)
    groups: dict[object, list[Entry]] = {}
    for entry, string in zip(entries, strings, strict=True):
        groups.setdefault(find(string), []).append(entry)
    shuffled = list(groups.values())
    random.Random(seed).shuffle(shuffled)
    return shuffled


def count_results(gold: Iterable[Sequence[Phones]], found: Iterable[Sequence[Phones]]) -> Counter[str]:
    counts: Counter[str] = Counter()
    for wanted, given in zip(gold, found, strict=True):
        ours, theirs = (set(accumulate(map(len, word[:-1]))) for word in (wanted, given))
        counts.update(
            words=1, right=ours == theirs, wanted=len(ours), given=len(theirs), hits=len(ours & theirs)
        )
    return counts


def try_on(syllabifier: Syllabifier, entries: Sequence[Entry]) -> Counter[str]:
    """Each distinct syllabification counts once. Stress goes on the vowel, where it marks no boundary."""
    vowels, keep_stress = syllabifier._inventory.vowels, syllabifier._tagger.fields.get("stress")
    words = {tuple(s.phones for s in word): word for word in (read_syllables(e.phones) for e in entries)}
    strings = [
        [("ˈ" if keep_stress and s.stress == "1" and p in vowels else "") + p for s in word for p in s.phones]
        for word in words.values()
    ]
    return count_results(words, syllabifier.syllabify_all(strings))


def rates(counts: Counter[str]) -> dict[str, float]:
    return {
        "word_accuracy": 100 * counts["right"] / counts["words"],
        "boundary_precision": 100 * counts["hits"] / max(1, counts["given"]),
        "boundary_recall": 100 * counts["hits"] / max(1, counts["wanted"]),
        "boundary_f1": 200 * counts["hits"] / max(1, counts["wanted"] + counts["given"]),
    }


def cross_validate(
    entries: Sequence[Entry], folds: int, related: bool, choices: dict[str, Any]
) -> dict[str, float]:
    """`choices` are the arguments of `Syllabifier.fit`."""
    groups = grouped(entries, related, choices.get("seed", 0))
    if not 2 <= folds <= len(groups):
        raise SegmenterError(f"cannot make {folds} folds from {len(groups)} groups of words")
    words = [read_syllables(entry.phones) for entry in entries]
    inventory = inventory_of(words, choices.get("alphabet"), choices.get("vowels"))
    totals: Counter[str] = Counter()
    for fold in range(folds):
        training = [e for i, group in enumerate(groups) if i % folds != fold for e in group]
        syllabifier = fit_with(training, inventory, choices)
        totals += try_on(syllabifier, [entry for group in groups[fold::folds] for entry in group])
    return rates(totals)
