"""The CMU Pronouncing Dictionary, in ARPAbet."""

import gzip
from bisect import bisect_left
from collections.abc import Iterator, Mapping
from functools import cache

from segmenter.io.shipped import ENGLISH_DICTIONARY
from segmenter.text.phones.onsets import Phones


class CmuDictionary(Mapping[str, list[Phones]]):
    """Sorted lines of a word and its forms, apart by tabs. Searching them saves building a table."""

    def __init__(self) -> None:
        self._lines = gzip.decompress(ENGLISH_DICTIONARY.read_bytes()).decode().split("\n")

    def __getitem__(self, word: str) -> list[Phones]:
        at = bisect_left(self._lines, f"{word}\t")
        found, *forms = self._lines[min(at, len(self) - 1)].split("\t")
        if found != word:
            raise KeyError(word)
        return [tuple(form.split()) for form in forms]

    def beginning_with(self, letters: str) -> list[Phones]:
        """The first form of each such word."""
        first, end = (bisect_left(self._lines, letters + last) for last in ("", "\uffff"))
        return [tuple(line.split("\t")[1].split()) for line in self._lines[first:end]]

    def __iter__(self) -> Iterator[str]:
        return (line.partition("\t")[0] for line in self._lines)

    def __len__(self) -> int:
        return len(self._lines)


cmu_dictionary = cache(CmuDictionary)
