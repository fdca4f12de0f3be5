"""Syllabifying phones that have times."""

from segmenter.records import Interval
from segmenter.text.phones.onsets import split_at
from segmenter.text.phones.runs import clean_label, joined
from segmenter.text.syllabifiers.syllabifier import Syllabifier

_RUNS_AT_ONCE = 1000


def syllables_from(runs: list[list[Interval]], syllabifier: Syllabifier) -> list[Interval]:
    syllables: list[Interval] = []
    for first in range(0, len(runs), _RUNS_AT_ONCE):
        some = runs[first : first + _RUNS_AT_ONCE]
        all_starts = syllabifier._starts([[clean_label(phone.label) for phone in run] for run in some])
        for run, starts in zip(some, all_starts, strict=True):
            syllables += map(joined, split_at(run, starts))
    return syllables
