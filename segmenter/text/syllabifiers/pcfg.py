"""Müller's five syllable grammars (2001, section 4.2).

Brackets leave each training word one parse, so a rule's probability is its relative frequency. A
grammar is written here as that parse: the rules that derive one syllable. No rule embeds a word in
a word, so the best unbracketed parse is found in one pass from left to right.
"""

import math
from collections import Counter
from collections.abc import Callable, Iterator
from functools import lru_cache
from typing import Any

from segmenter.io.archive import Arrays
from segmenter.text.phones.inventory import Inventory
from segmenter.text.phones.onsets import Phones
from segmenter.text.phones.structure import POSITION_BY_EDGES, parts, position_in_word, shape
from segmenter.text.syllabifiers.base import Treebank, WordByWord, bracketed

Rules = Iterator[tuple[str, str]]
Grammar = Callable[[Phones, frozenset[str], str], Rules]

_LONGEST_SYLLABLE = 10
_MOST_COUNTED = 12  # a longer word pays the same for each further syllable
_FURTHER_SYLLABLE = -1.0
# The paper has no parse where a rule is unseen; here such parses lose to all others.
_UNSEEN_RULE = -40.0
_NO_NUCLEUS_OR_TWO = -1000.0


def _treebank(phones: Phones, vowels: frozenset[str], position: str) -> Rules:
    yield "Syl", " ".join(phones)


def _phoneme(phones: Phones, vowels: frozenset[str], position: str) -> Rules:
    yield "Syl", " ".join("P" * len(phones))
    yield from (("P", phone) for phone in phones)


def _consonant_vowel(phones: Phones, vowels: frozenset[str], position: str) -> Rules:
    yield "Syl", " ".join(shape(phones, vowels))
    yield from zip(shape(phones, vowels), phones, strict=True)


def _structure(phones: Phones, vowels: frozenset[str], position: str) -> Rules:
    onset, nucleus, coda = parts(phones, vowels)
    yield "Syl", ("Onset " if onset else "") + "Nucleus" + (" Coda" if coda else "")
    yield "Nucleus", " ".join(nucleus)
    for part, member, cluster in (("Onset", "On", onset), ("Coda", "Cod", coda)):
        if cluster:
            yield part, " ".join([member] * len(cluster))
            yield from ((member, phone) for phone in cluster)


def _positional(phones: Phones, vowels: frozenset[str], position: str) -> Rules:
    onset, nucleus, coda = parts(phones, vowels)
    at = position.lower()
    yield ("Word" if at in ("one", "ini") else "Syl"), f"Syl.{at}" + (" Syl" if at in ("ini", "med") else "")
    yield f"Syl.{at}", (f"Onset.{at} " if onset else "") + f"Rhyme.{at}"
    yield f"Rhyme.{at}", f"Nucleus.{at}" + (f" Coda.{at}" if coda else "")
    yield f"Nucleus.{at}", " ".join(nucleus)
    for part, member, cluster in (("Onset", "On", onset), ("Coda", "Cod", coda)):
        if members := [f"{member}.{at}.{number}" for number in range(1, len(cluster) + 1)]:
            yield f"{part}.{at}", " ".join(members)
            yield from zip(members, cluster, strict=True)


GRAMMARS: dict[str, Grammar] = {
    "pcfg-treebank": _treebank,
    "pcfg-phoneme": _phoneme,
    "pcfg-cv": _consonant_vowel,
    "pcfg-structure": _structure,
    "pcfg-positional": _positional,
}


def _word_rule(syllables: int) -> tuple[str, str]:
    return "Word", " ".join(["Syl"] * min(syllables, _MOST_COUNTED))


class Pcfg(WordByWord):
    def __init__(self, inventory: Inventory, fields: dict[str, Any], arrays: Arrays) -> None:
        super().__init__(inventory, fields, arrays)
        self._grammar = GRAMMARS[fields["grammar"]]
        self._rules = {(left, right): math.log(p) for left, right, p in fields["rules"]}
        self._is_recursive = self._grammar is _positional
        self._knows_vowels = self._grammar not in (_treebank, _phoneme)
        self.syllable_score = lru_cache(maxsize=500_000)(self._syllable_score)

    @classmethod
    def learn(
        cls, inventory: Inventory, treebank: Treebank, options: dict[str, Any]
    ) -> tuple[dict[str, Any], Arrays]:
        grammar = GRAMMARS[options["method"]]
        counts: Counter[tuple[str, str]] = Counter()
        syllables: Counter[tuple[Phones, str]] = Counter()
        for word, weight in zip(bracketed(treebank, inventory), treebank.weights.tolist(), strict=True):
            if grammar is not _positional:
                counts[_word_rule(len(word))] += weight
            for index, syllable in enumerate(word):
                syllables[syllable, position_in_word(index, len(word))] += weight
        for (syllable, position), weight in syllables.items():
            for rule in grammar(syllable, inventory.vowels, position):
                counts[rule] += weight
        totals: Counter[str] = Counter()
        for (left, _), count in counts.items():
            totals[left] += count
        rules = [
            (left, right, count / totals[left]) for (left, right), count in sorted(counts.items()) if count
        ]
        return {"grammar": options["method"], "rules": rules}, {}

    def _syllable_score(self, phones: Phones, position: str) -> float:
        vowels = self.inventory.vowels
        rules = list(self._grammar(phones, vowels, position))
        seen = all(rule in self._rules for rule in rules)
        if (self._knows_vowels or not seen) and shape(phones, vowels).count("V") != 1:
            return _NO_NUCLEUS_OR_TWO * len(phones)
        # Of two parses with unseen rules, the one that leaves fewer phones unexplained wins.
        return sum(self._rules.get(rule, _UNSEEN_RULE - len(phones)) for rule in rules)

    def word_score(self, syllables: int) -> float:
        return 0.0 if self._is_recursive else self._rules.get(_word_rule(syllables), _UNSEEN_RULE)

    def starts(self, phones: Phones) -> list[int]:
        most = 1 if self._is_recursive else _MOST_COUNTED
        # For each end and number of syllables so far: the score, and the start and number before.
        best: list[dict[int, tuple[float, int, int]]] = [{0: (0.0, 0, 0)}]
        for end in range(1, len(phones) + 1):
            cell: dict[int, tuple[float, int, int]] = {}
            for start in range(max(0, end - _LONGEST_SYLLABLE), end):
                position = POSITION_BY_EDGES[start == 0][end == len(phones)]
                of_syllable = self.syllable_score(phones[start:end], position if self._is_recursive else "")
                for count, (score, _, _) in best[start].items():
                    score += of_syllable + (_FURTHER_SYLLABLE if count == _MOST_COUNTED else 0)
                    after = min(count + 1, most)
                    if after not in cell or score > cell[after][0] + 1e-9:
                        cell[after] = (score, start, count)
            best.append(cell)
        count = max(best[-1], key=lambda n: best[-1][n][0] + self.word_score(n))
        end, starts = len(phones), []
        while end:
            _, end, count = best[end][count]
            starts.append(end)
        return starts[-2::-1]
