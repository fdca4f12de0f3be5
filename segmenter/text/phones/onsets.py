"""Onset maximisation, which every rule-based way to syllabify shares."""

from collections.abc import Callable, Container, Sequence
from itertools import pairwise
from typing import TypeVar

T = TypeVar("T")
Phones = tuple[str, ...]


def maximal_onsets(
    phones: Sequence[str], vowels: Container[str], is_legal: Callable[[Phones], bool], longest: int = 8
) -> list[int]:
    """Where each syllable after the first starts, when every onset is the longest legal one."""
    nuclei = [index for index, phone in enumerate(phones) if phone in vowels]
    starts = []
    for left, right in pairwise(nuclei):
        start = max(left + 1, right - longest)
        while start < right and not is_legal(tuple(phones[start:right])):
            start += 1
        starts.append(start)
    return starts


def split_at(items: Sequence[T], starts: Sequence[int]) -> list[tuple[T, ...]]:
    return [tuple(items[a:b]) for a, b in pairwise([0, *starts, len(items)]) if b > a]


def initial_cluster(phones: Sequence[str], vowels: Container[str]) -> Phones:
    """The consonants before the first vowel; none if there is no vowel."""
    return tuple(phones[: next((i for i, phone in enumerate(phones) if phone in vowels), 0)])
