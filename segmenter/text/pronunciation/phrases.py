"""Giving each word its own phones back, after a converter has read a whole phrase."""

import math

from rapidfuzz.distance import Levenshtein

from segmenter.text.pronunciation.marks import WORD_BREAK

_UNMARKED_CUT = 1.5  # in phones that differ: the cost of a cut where the converter wrote no break
_MOST_GROWTH = 6  # phones by which a word may be longer among others than alone


def shared_out(phrase: str, alone: list[str]) -> list[str] | None:
    """The cut of the phrase that is nearest to what the words give `alone`; None if there is none."""
    phones: list[str] = []
    breaks = {0}
    for item in phrase.split():
        if item == WORD_BREAK:
            breaks.add(len(phones))
        else:
            phones.append(item)
    breaks.add(len(phones))
    bare = _unstressed(phones)
    best: dict[int, tuple[float, list[int]]] = {0: (0.0, [0])}  # by where the last word ends: cost and cuts
    for word in alone:
        alone_phones = _unstressed([item for item in word.split() if item != WORD_BREAK])
        following: dict[int, tuple[float, list[int]]] = {}
        cheapest = min(cost for cost, _ in best.values())
        for start, (cost, cuts) in best.items():
            if cost > cheapest + 2 * _MOST_GROWTH:
                continue
            for end in range(start + 1, min(len(phones), start + len(alone_phones) + _MOST_GROWTH) + 1):
                total = cost + Levenshtein.distance(alone_phones, bare[start:end])
                total += 0 if end in breaks else _UNMARKED_CUT
                if total < following.get(end, (math.inf,))[0]:
                    following[end] = (total, [*cuts, end])
        if not (best := following):
            return None
    if len(phones) not in best:
        return None
    cuts = best[len(phones)][1]
    return [" ".join(phones[start:end]) for start, end in zip(cuts, cuts[1:], strict=False)]


def _unstressed(phones: list[str]) -> list[str]:
    return [phone.strip("ˈˌ-") for phone in phones]
