"""Finding a transcript's place in its recording, by where it shares runs of phones with what was heard.

The best chain of such runs may jump over any length of text or of speech, at one fixed cost.
"""

from collections import defaultdict
from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from phone_models.kernels import kernel
from phone_models.phoneset import PhoneSet
from segmenter.text.phones.alphabets import detect_alphabet, to_ipa

# These are compiled into the kernel, so they stand here and not in `thresholds`.
RUN = 6  # phones; shorter runs match everywhere
MIDDLE_OF_A_RUN = (2, 3, 4)  # where its phones are surest to be the right ones
_MOST_PLACES = 64  # of one run in the text, which bounds the time for a repetitive one
_REACH = 100  # phones between two runs that may follow each other without a jump: about a sentence
_MOST_DRIFT = 14  # phones by which the two sides may differ over that reach, through errors of hearing
# A chain gains 1 for each matched phone, and these are its costs.
_JUMP, _DRIFT, _DISTANCE = 14.0, 0.5, 0.05  # over two runs; for each phone of drift; for each of distance
# Phones that a recogniser confuses count as one.
_ALIKE = "pb tdʈɖ kɡqɣ fvθð sz ʃʒɕçx mnŋɲ l rɹʁɚɝ j w hʔ iɪey ɛæaɑʌəɐɨø ɔouʊ".split()


def broad_classes(phoneset: PhoneSet) -> dict[str, int]:
    return _broad_classes(tuple(phoneset.phones))


@lru_cache(maxsize=4)
def _broad_classes(phones: tuple[str, ...]) -> dict[str, int]:
    alphabet, classes = detect_alphabet(phones), {}
    for number, phone in enumerate(phones, len(_ALIKE)):
        letter = (to_ipa(phone, alphabet) or "?")[0]
        classes[phone] = next((at for at, letters in enumerate(_ALIKE) if letter in letters), number)
    return classes


def find_chains(heard: Sequence[int], written: Sequence[int]) -> list[np.ndarray]:
    """The stretches between jumps. Each has rows of where a run starts in `heard` and in `written`."""
    places = defaultdict(list)
    for at in range(len(written) - RUN + 1):
        places[tuple(written[at : at + RUN])].append(at)
    hits = [(-RUN, -RUN)]
    for at in range(len(heard) - RUN + 1):
        found = places.get(tuple(heard[at : at + RUN]), [])
        if len(found) > _MOST_PLACES:
            middle = int(np.searchsorted(found, at * len(written) / len(heard)))
            found = found[max(0, middle - _MOST_PLACES // 2) : middle + _MOST_PLACES // 2]
        hits += [(at, place) for place in reversed(found)]
    points = np.array([*hits, (len(heard), len(written))])
    before, jumped = _link(points + RUN + 1)
    chains: list[list[int]] = [[]]
    at = len(points) - 1
    while at:
        if jumped[at]:
            chains.append([])
        if at := before[at]:
            chains[-1].append(at)
    return [points[chain[::-1]] for chain in reversed(chains) if chain]


@kernel(nogil=True)
def _link(points: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Each point's best predecessor, and whether that is a jump. A Fenwick tree finds the best of all."""
    count = len(points)
    scores, before, jumped = np.zeros(count), np.zeros(count, np.int64), np.zeros(count, np.bool_)
    best_up_to = np.zeros(points[-1, 1] + 2, np.int64)
    for at in range(1, count):
        node, best = points[at, 1] - 1, 0
        while node > 0:
            best = best_up_to[node] if scores[best_up_to[node]] > scores[best] else best
            node -= node & -node
        gain = min(RUN, points[at, 0] - points[best, 0], points[at, 1] - points[best, 1])
        scores[at], before[at], jumped[at] = scores[best] - _JUMP + gain, best, True
        for other in range(at - 1, -1, -1):
            heard, written = points[at, 0] - points[other, 0], points[at, 1] - points[other, 1]
            if heard > _REACH:
                break
            nearer, drift = min(heard, written), abs(heard - written)
            score = scores[other] + min(RUN, nearer) - _DRIFT * drift - _DISTANCE * nearer
            if nearer > 0 and drift <= _MOST_DRIFT and score > scores[at]:
                scores[at], before[at], jumped[at] = score, other, False
        node = points[at, 1]
        while node < len(best_up_to):
            best_up_to[node] = at if scores[at] > scores[best_up_to[node]] else best_up_to[node]
            node += node & -node
    return before, jumped
