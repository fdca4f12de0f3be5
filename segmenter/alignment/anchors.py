"""Finding a transcript's place in its recording, by where it shares runs of phones with what was heard.

The best chain of such runs may jump over any length of text or of speech, at one fixed cost.
"""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from phone_models.kernels import kernel
from phone_models.phoneset import PhoneSet
from segmenter.alignment.heard import Heard
from segmenter.text.languages.words import Word
from segmenter.text.phones.alphabets import detect_alphabet, to_ipa
from segmenter.text.phones.stand_ins import stand_ins_of

# These are compiled into the kernel, so they stand here and not in `thresholds`.
RUN = 6  # phones; shorter runs match everywhere
_MOST_PLACES = 32  # of one run in the text, which bounds the time for a repetitive one
_REACH = 100  # phones between two runs that may follow each other without a jump: about a sentence
_MOST_DRIFT = 14  # phones by which the two sides may differ over that reach, through errors of hearing
# A chain gains 1 for each matched phone, or 2 if the transcript's times expect it there. These are its costs.
_JUMP, _DRIFT, _DISTANCE = 14.0, 0.5, 0.05  # over two runs; for each phone of drift; for each of distance
# Phones that a recogniser confuses count as one.
_ALIKE = "pb tdʈɖ kɡqɣ fvθð sz ʃʒɕçx mnŋɲ l rɹʁɚɝ j w hʔ iɪey ɛæaɑʌəɐɨø ɔouʊ".split()


class Anchors(NamedTuple):
    """For each run of phones that was found: the word in which it starts, and its frames."""

    words: np.ndarray
    starts: np.ndarray
    ends: np.ndarray


def find_anchors(
    words: Sequence[Word], windows: np.ndarray, heard: Heard, phoneset: PhoneSet, span: range
) -> Anchors:
    """Inside the frames of `span`. `windows` has a row for each word: the frames in which it is expected."""
    classes, stand_ins = _broad_classes(phoneset), stand_ins_of(phoneset)
    by_word = [[classes[p] for label in word.usual_phones for p in stand_ins(label)] for word in words]
    word_of = np.repeat(np.arange(len(words)), [len(phones) for phones in by_word])
    inside = slice(*heard.phone_starts.searchsorted([span.start, span.stop]))
    starts, ends = heard.phone_starts[inside], heard.phone_ends[inside]
    by_unit = np.array([classes.get(unit.phone, 0) for unit in phoneset.units])

    def is_expected(at: np.ndarray, place: np.ndarray) -> np.ndarray:
        earliest, latest = windows[word_of[place]].T
        is_timed = (earliest > span.start) | (latest < span.stop)
        return np.asarray(is_timed & (earliest <= starts[at]) & (starts[at] <= latest))

    written = np.array([phone for phones in by_word for phone in phones], int)
    at, place = best_chain(by_unit[heard.units[inside]], written, is_expected)
    return Anchors(word_of[place], starts[at], ends[at + RUN - 1])


def _broad_classes(phoneset: PhoneSet) -> dict[str, int]:
    alphabet, classes = detect_alphabet(phoneset.phones), {}
    for number, phone in enumerate(phoneset.phones, len(_ALIKE)):
        letter = (to_ipa(phone, alphabet) or "?")[0]
        classes[phone] = next((at for at, letters in enumerate(_ALIKE) if letter in letters), number)
    return classes


def best_chain(
    heard: np.ndarray, written: np.ndarray, is_expected: Callable[[np.ndarray, np.ndarray], np.ndarray]
) -> tuple[np.ndarray, np.ndarray]:
    """Where each of its runs starts in `heard`, and where in `written`."""
    if min(len(heard), len(written)) < RUN:
        return np.zeros(0, int), np.zeros(0, int)
    at, place = _shared_runs(heard, written)
    gains = np.pad(1 + is_expected(at, place).astype(np.int8), 1, constant_values=1)
    # The chain runs from a point before both strings to a point after both. All are counted from 1.
    rows = np.concatenate([[-RUN], at, [len(heard)]], dtype=np.int32) + RUN + 1
    columns = np.concatenate([[-RUN], place, [len(written)]], dtype=np.int32) + RUN + 1
    before, chain = _link(rows, columns, gains), [len(rows) - 1]
    while chain[-1]:
        chain.append(before[chain[-1]])
    chosen = np.array(chain[-2:0:-1], int) - 1
    return at[chosen], place[chosen]


def _shared_runs(heard: np.ndarray, written: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """In the order of `heard`, and for each of its runs from the last place in `written` to the first."""
    powers = (max(heard.max(), written.max()) + 1) ** np.arange(RUN)
    codes = np.concatenate([sliding_window_view(phones, RUN) @ powers for phones in (heard, written)])
    runs = np.unique(codes, return_inverse=True)[1] * len(written)
    heard_runs, written_runs = np.split(runs, [len(heard) - RUN + 1])
    keys = np.sort(written_runs + np.arange(len(written_runs)))  # by run, and then by place
    first, end = keys.searchsorted(heard_runs), keys.searchsorted(heard_runs + len(written))
    on_diagonal = keys.searchsorted(heard_runs + np.arange(len(heard_runs)) * len(written) // len(heard))
    counts = np.minimum(end - first, _MOST_PLACES)
    end = np.clip(on_diagonal + _MOST_PLACES // 2, first + counts, end)
    chosen = np.repeat(end + counts.cumsum() - counts - 1, counts) - np.arange(counts.sum())
    return np.repeat(np.arange(len(heard_runs), dtype=np.int32), counts), (keys % len(written)).astype(
        np.int32
    )[chosen]


@kernel(nogil=True)
def _link(rows: np.ndarray, columns: np.ndarray, gains: np.ndarray) -> np.ndarray:
    """Each point's best predecessor. A Fenwick tree over the columns finds the best one to jump from."""
    scores, before = np.zeros(len(rows)), np.zeros(len(rows), np.int32)
    best_up_to = np.zeros(columns[-1] + 2, np.int32)
    last_on_diagonal = np.zeros(rows[-1] + columns[-1] + 2 * _MOST_DRIFT, np.int32)
    for at in range(1, len(rows)):
        node, best = columns[at] - 1, 0
        while node > 0:
            best = best_up_to[node] if scores[best_up_to[node]] > scores[best] else best
            node -= node & -node
        matched = min(RUN, rows[at] - rows[best], columns[at] - columns[best])
        scores[at], before[at] = scores[best] - _JUMP + gains[at] * matched, best
        diagonal = columns[at] - rows[at] + rows[-1] + _MOST_DRIFT
        for other in last_on_diagonal[diagonal - _MOST_DRIFT : diagonal + _MOST_DRIFT + 1]:
            heard, written = rows[at] - rows[other], columns[at] - columns[other]
            nearer, drift = min(heard, written), abs(heard - written)
            score = scores[other] + gains[at] * min(RUN, nearer) - _DRIFT * drift - _DISTANCE * nearer
            if nearer > 0 and heard <= _REACH and drift <= _MOST_DRIFT and score > scores[at]:
                scores[at], before[at] = score, other
        last_on_diagonal[diagonal], node = at, columns[at]
        while node < len(best_up_to):
            best_up_to[node] = at if scores[at] > scores[best_up_to[node]] else best_up_to[node]
            node += node & -node
    return before
