"""Syllabifying many runs of phones, and phones that have times."""

from collections.abc import Sequence

from segmenter.records import Interval
from segmenter.text.phones.runs import labels_of, syllables_at
from segmenter.text.syllabifiers.syllabifier import Syllabifier

_RUNS_AT_ONCE = 1000


def tagged_starts(
    runs: Sequence[Sequence[str]], tagger: Syllabifier, skip_unreadable: bool = False
) -> dict[int, list[int]]:
    """Where the syllables after the first start, by the run's number."""
    numbers = [number for number, run in enumerate(runs) if not skip_unreadable or tagger._reads(run)]
    starts: dict[int, list[int]] = {}
    for first in range(0, len(numbers), _RUNS_AT_ONCE):
        some = numbers[first : first + _RUNS_AT_ONCE]
        starts.update(zip(some, tagger._starts([runs[number] for number in some]), strict=True))
    return starts


def syllables_from(runs: list[list[Interval]], syllabifier: Syllabifier) -> list[Interval]:
    return syllables_at(runs, tagged_starts(labels_of(runs), syllabifier).values())
