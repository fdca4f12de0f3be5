"""Checking a user's choices, and turning a lexicon into what the methods learn from."""

import math
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from segmenter.errors import SegmenterError
from segmenter.text.phones.alphabets import ALPHABETS
from segmenter.text.phones.inventory import Inventory
from segmenter.text.phones.structure import Syllable
from segmenter.text.syllabifiers import hybrid, joint_ngram, pcfg, rules, svm_hmm
from segmenter.text.syllabifiers.base import Method, Treebank

METHODS: dict[str, type[Method]] = {
    "max-onset": rules.MaxOnset,
    "legality": rules.Legality,
    "sonority": rules.Sonority,
    "joint-ngram": joint_ngram.JointNgram,
    "svm-hmm": svm_hmm.SvmHmm,
    **dict.fromkeys(pcfg.GRAMMARS, pcfg.Pcfg),
    "hybrid": hybrid.Hybrid,
}
MAX_PHONES = 400

Word = Sequence[Syllable]


def checked_options(
    method: str, weighted: bool, k: int | None, theta: float | None, stress: bool
) -> dict[str, Any]:
    if method not in METHODS:
        raise SegmenterError(f"unknown method {method!r}; choose from {', '.join(METHODS)}")
    given = {
        name: value
        for name, value in (("k", k), ("theta", theta), ("stress", stress or None))
        if value is not None
    }
    if given and method != "joint-ngram":
        raise SegmenterError("k, theta and stress are for the method joint-ngram")
    if weighted and method not in pcfg.GRAMMARS:
        raise SegmenterError("word frequencies are for the pcfg methods")
    if not (1 <= given.get("k", 1) <= joint_ngram.MAX_K and 0 < given.get("theta", 1) < math.inf):
        raise SegmenterError(f"k must be from 1 to {joint_ngram.MAX_K}, and theta above 0")
    return {"method": method, **given}


def inventory_of(words: Iterable[Word], alphabet: str | None, vowels: Iterable[str] | None) -> Inventory:
    if alphabet and alphabet not in ALPHABETS:
        raise SegmenterError(f"unknown alphabet {alphabet!r}; choose from {', '.join(ALPHABETS)}")
    syllables = {syllable.phones for word in words for syllable in word}
    phones = {phone for syllable in syllables for phone in syllable}
    if len(phones) > MAX_PHONES:
        raise SegmenterError(f"the lexicon has over {MAX_PHONES} phones; are they apart by spaces?")
    vowels = vowels.split() if isinstance(vowels, str) else vowels
    inventory = Inventory.of(phones, vowels, alphabet)
    if inventory.vowels.isdisjoint(phones):
        raise SegmenterError("found no vowels in the lexicon; list them with --vowels")
    if vowels is None and (unread := [phone for phone, ipa in inventory.ipa.items() if not ipa]):
        raise SegmenterError(
            f"cannot tell whether these are vowels: {' '.join(unread[:10])}; list the vowels with --vowels"
        )
    return inventory


def learn(
    words: Sequence[Word], counts: Sequence[float], inventory: Inventory, options: dict[str, Any]
) -> Method:
    numbers = {phone: number for number, phone in enumerate(inventory.phones, 1)}
    phones, starts, stressed, bounds, weights = [], [], [], [0], []
    for word, count in zip(words, counts, strict=True):
        for index, (syllable_phones, stress) in enumerate(word):
            peak = next((at for at, phone in enumerate(syllable_phones) if phone in inventory.vowels), None)
            phones += [numbers[phone] for phone in syllable_phones]
            starts += [index > 0] + [False] * (len(syllable_phones) - 1)
            stressed += [stress == "1" and at == peak for at in range(len(syllable_phones))]
        if word:
            bounds.append(len(phones))
            weights.append(count)
    treebank = Treebank(*map(np.array, (phones, bounds, stressed, starts, weights)))
    method = METHODS[options["method"]]
    return method(inventory, *method.learn(inventory, treebank, options))
