"""What the hybrid method knows about one possible syllable boundary.

Model files hold weights by the hashes made here, so a change needs a new format version.
"""

from typing import NamedTuple

import numpy as np

from phone_models.kernels import kernel
from segmenter.text.syllabifiers.base import lean_kernel, mix, phone_at

MOST_FEATURES = 136
PRINCIPLES = 6  # the first features; their weights have fixed places, and a prior
_WORD, _BEGINNING, _ENDING, _ONSET, _CODA = range(1, 6)
_PROBES = 3
_LONGEST_PART, _LONGEST_WORD = 7, 14


class Knowledge(NamedTuple):
    is_vowel: np.ndarray
    manners: np.ndarray  # for each phone
    sonorous: np.ndarray  # for each three phones: may they be an onset? Shorter ones start with 0
    devoiced: np.ndarray  # each phone, or its voiceless partner: compounds change voicing at the seam
    lexicon: np.ndarray  # a Bloom filter of words, their beginnings and endings, onsets and codas


@lean_kernel
def _bit(lexicon: np.ndarray, key: int, probe: int) -> int:
    return (((key >> (16 * probe)) & 0x7FFFFFFF) * 8 * len(lexicon)) >> 31


@lean_kernel
def _has(lexicon: np.ndarray, key: int) -> int:
    for probe in range(_PROBES):
        bit = _bit(lexicon, key, probe)
        if not (lexicon[bit >> 3] >> (bit & 7)) & 1:
            return 0
    return 1


@lean_kernel
def _set(lexicon: np.ndarray, key: int) -> None:
    for probe in range(_PROBES):
        bit = _bit(lexicon, key, probe)
        lexicon[bit >> 3] |= 1 << (bit & 7)


@lean_kernel
def _run(key: int, word: np.ndarray, start: int, end: int) -> int:
    for position in range(start, end):
        key = mix(key, phone_at(word, position))
    return key


@kernel()
def remember(word: np.ndarray, known: Knowledge, whole_words: bool) -> None:
    vowels, lexicon = np.flatnonzero(known.is_vowel[word]), known.lexicon
    if len(vowels):
        _set(lexicon, _run(mix(0, _ONSET), word, 0, vowels[0]))
        _set(lexicon, _run(mix(0, _CODA), word, vowels[-1] + 1, len(word)))
    forward = backward = 1
    for size in range(1, len(word) + 1 if whole_words else 0):
        forward = mix(forward, known.devoiced[word[size - 1]])
        backward = mix(backward, known.devoiced[word[-size]] + 1000)
        for key, kind in ((forward, _BEGINNING), (backward, _ENDING)):
            if size <= _LONGEST_PART:
                _set(lexicon, mix(key, kind))
            if size == len(word):
                _set(lexicon, mix(key, _WORD))


@lean_kernel
def _known_parts(word: np.ndarray, cut: int, step: int, known: Knowledge) -> tuple[int, int, int]:
    """From the cut outwards: the longest known word, the longest known word's edge, and whether
    all that lies on that side is a word."""
    key, longest_word, longest_part, lexicon = 1, 0, 0, known.lexicon
    room = len(word) - cut if step > 0 else cut
    for size in range(1, min(room, _LONGEST_WORD) + 1):
        key = mix(
            key, known.devoiced[word[cut + size - 1]] if step > 0 else known.devoiced[word[cut - size]] + 1000
        )
        if longest_part == size - 1 and size <= _LONGEST_PART:
            longest_part += _has(lexicon, mix(key, _BEGINNING if step > 0 else _ENDING))
        if longest_part < min(size, _LONGEST_PART):
            break
        if _has(lexicon, mix(key, _WORD)):
            longest_word = size
    return min(longest_word, 7), longest_part, int(longest_word == room)


@lean_kernel
def _principles(word: np.ndarray, cut: int, right: int, known: Knowledge) -> tuple[int, int]:
    """Is the onset legal, and does it rise in sonority?"""
    size = right - cut
    legal = size == 0 or _has(known.lexicon, _run(mix(0, _ONSET), word, cut, right))
    first, second = word[right - 3] if size > 2 else 0, word[right - 2] if size > 1 else 0
    return int(legal), int(size == 0 or (size <= 3 and known.sonorous[first, second, word[right - 1]]))


@lean_kernel
def cut_features(
    word: np.ndarray,
    vowels: np.ndarray,
    gap: int,
    cut: int,
    last_cut: int,
    known: Knowledge,
    keys: np.ndarray,
) -> int:
    """Fill `keys` for a syllable that starts at `cut`, after vowel number `gap`; return how many."""
    left, right = vowels[gap], vowels[gap + 1]
    legal, sonorous = _principles(word, cut, right, known)
    longer_legal = longer_sonorous = longer_either = 0
    for earlier in range(max(left + 1, right - 4), cut):
        also_legal, also_sonorous = _principles(word, earlier, right, known)
        longer_legal, longer_sonorous = longer_legal | also_legal, longer_sonorous | also_sonorous
        longer_either |= also_legal | also_sonorous
    legal_coda = _has(known.lexicon, _run(mix(0, _CODA), word, left + 1, cut))
    verdicts = (
        legal & ~longer_legal, sonorous & ~longer_sonorous, (legal | sonorous) & ~longer_either,
        legal, sonorous, legal_coda,
    )  # fmt: skip
    votes = 0
    for number, verdict in enumerate(verdicts):
        keys[number] = 2 * number + verdict
        votes = 2 * votes + verdict
    n = _window_features(word, cut, known, keys, PRINCIPLES)

    onset, coda = _run(11, word, cut, right), _run(12, word, left + 1, cut)
    sizes = 8 * min(cut - left - 1, 7) + min(right - cut, 7)
    before, after = min(gap, 3), min(len(vowels) - gap - 2, 3)
    first, second, place = word[left], word[right], 4 * before + after
    previous = word[vowels[gap - 1]] if gap else 0
    following = word[vowels[gap + 2]] if after else 0
    pair, both = mix(first, second + 1000), mix(coda, onset)
    forward, back = np.int64(1), np.int64(-1)  # literals would each get their own compiled copy
    word_after, start_after, all_after = _known_parts(word, cut, forward, known)
    word_before, end_before, all_before = _known_parts(word, cut, back, known)
    linked, _, all_linked = _known_parts(word, cut - 1, back, known)  # a word and an ending or link
    shared, _, all_shared = _known_parts(word, cut + 1, back, known)  # a double consonant said once
    syllable = _run(13, word, max(last_cut, cut - 8), cut)
    whole = 2 * all_before + all_after
    # Stress draws consonants, and is not given; the vowels and the word's ending hint at it.
    rhythm = mix(mix(after, sizes + 100), first)
    for number, key in enumerate((
        onset, coda, both, mix(coda, first), mix(onset, second), mix(both, first), mix(both, second),
        mix(both, pair), mix(onset, place), mix(mix(coda, first), place), mix(both, place),
        mix(mix(sizes, first + 100), place), mix(mix(sizes, second + 100), place), mix(pair, sizes),
        mix(mix(pair, sizes), place), mix(mix(pair, sizes), previous), mix(mix(pair, sizes), following),
        mix(mix(sizes, first + 100), previous), mix(rhythm, following), mix(sizes, place + 100),
        _run(rhythm, word, len(word) - 2, len(word)), _run(rhythm, word, len(word) - 3, len(word)),
        _run(mix(after, sizes + 100), word, len(word) - 3, len(word)),
        _run(mix(before, sizes + 100), word, 0, 3),
        _run(coda, word, max(cut - 12, -1), cut), _run(onset, word, cut, min(cut + 12, len(word) + 1)),
        votes, mix(votes, sizes + 100), mix(votes, first + 100), mix(votes, place + 100),
        mix(mix(votes, first + 100), second), mix(votes, whole + 100),
        mix(word_after, all_after + 100), mix(word_before, all_before + 100), mix(whole, sizes + 100),
        mix(mix(word_after, word_before + 100), whole), mix(start_after, end_before + 100),
        mix(mix(start_after, sizes + 100), after), mix(mix(end_before, sizes + 100), before),
        mix(onset, whole), mix(coda, whole), mix(mix(word_after, sizes + 100), all_after),
        mix(mix(word_before, sizes + 100), all_before), mix(mix(first, whole + 100), sizes),
        mix(mix(linked, all_linked + 100), word[cut - 1]),
        mix(mix(all_linked, word[cut - 1] + 100), all_after),
        mix(mix(shared, all_shared + 100), word_after), mix(word_after, end_before + 100),
        mix(word_before, start_after + 100), mix(mix(word_after, all_after + 100), int(cut == right)),
        syllable, mix(syllable, onset), mix(mix(syllable, onset), second),
        mix(_run(both, word, max(last_cut - 1, left - 4), last_cut), left - last_cut),
        _run(mix(both, 1), word, 0, 3), _run(mix(both, 2), word, len(word) - 3, len(word)),
        mix(mix(both, previous), first), mix(mix(both, following), second),
        mix(mix(word_after, all_after + 100), onset), mix(mix(word_before, all_before + 100), coda),
        int(word_after > 3) + 2 * int(word_before > 3), start_after + end_before,
    )):  # fmt: skip
        keys[n] = mix(key, number + 5000)
        n += 1
    return n


@lean_kernel
def diphthong_keys(word: np.ndarray, at: int) -> tuple[int, int, int]:
    """Features of the choice to leave two adjacent vowels, the second at `at`, in one syllable."""
    pair = _run(14, word, at - 1, at + 1)
    return pair, mix(pair, phone_at(word, at + 1)), mix(pair, phone_at(word, at - 2) + 1000)


@lean_kernel
def _window_features(word: np.ndarray, cut: int, known: Knowledge, keys: np.ndarray, n: int) -> int:
    """Runs across the cut: of phones, of consonants with the vowels made alike, and of manners."""
    for view, reach, longest in ((0, 5, 7), (1, 3, 5), (2, 3, 4)):
        leftwards = mix(view, 100)
        for left in range(reach + 1):
            key = mix(leftwards, 999)
            for right in range(min(reach, longest - left) + 1):
                if left + right > view // 2:
                    keys[n] = key
                    n += 1
                key = mix(key, _seen_as(phone_at(word, cut + right), view, known))
            leftwards = mix(leftwards, _seen_as(phone_at(word, cut - left - 1), view, known))
    return n


@lean_kernel
def _seen_as(phone: int, view: int, known: Knowledge) -> int:
    return known.manners[phone] if view == 2 else 998 if view == 1 and known.is_vowel[phone] else phone
