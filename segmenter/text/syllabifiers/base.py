"""What every syllabification method is given, and gives back."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any, cast

import numpy as np
from numba import njit
from numba.core import cpu

from segmenter.io.archive import Arrays
from segmenter.text.phones.inventory import Inventory
from segmenter.text.phones.onsets import Phones, split_at

EDGE = 0  # stands for what lies beyond a word; phones are numbered from 1

# For kernels that allocate nothing: counting references to their arrays would take most of their time.
# The option is private to numba; a release without it runs them slower, with the same results.
_LEAN: dict[str, Any] = {"_nrt": False} if hasattr(cpu.CPUTargetOptions, "_nrt") else {}
# Only other kernels call them, so they need no cache, nor the wrappers that are slow to compile.
lean_kernel: Any = cast(Any, njit)(no_cpython_wrapper=True, no_cfunc_wrapper=True, **_LEAN)


@dataclass(frozen=True)
class Words:
    """Phone strings laid end to end; word `i` is `bounds[i]:bounds[i + 1]`."""

    phones: np.ndarray
    bounds: np.ndarray
    stressed: np.ndarray


@dataclass(frozen=True)
class Treebank(Words):
    starts: np.ndarray  # true at the first phone of every syllable but a word's first
    weights: np.ndarray  # for each word


class Method(ABC):
    """Made from `fields` and `arrays`, which `learn` returns and a model file keeps."""

    def __init__(self, inventory: Inventory, fields: dict[str, Any], arrays: Arrays) -> None:
        self.inventory, self.fields, self.arrays = inventory, fields, arrays
        self.is_vowel = vowel_flags(inventory)

    @classmethod
    @abstractmethod
    def learn(
        cls, inventory: Inventory, treebank: Treebank, options: dict[str, Any]
    ) -> tuple[dict[str, Any], Arrays]: ...

    @abstractmethod
    def tag(self, words: Words) -> np.ndarray:
        """As `Treebank.starts`."""


class WordByWord(Method):
    @abstractmethod
    def starts(self, phones: Phones) -> list[int]: ...

    def tag(self, words: Words) -> np.ndarray:
        marks = np.zeros(len(words.phones), bool)
        for first, phones in zip(words.bounds.tolist(), spelled_out(words, self.inventory), strict=False):
            marks[[first + start for start in self.starts(phones)]] = True
        return marks


def vowel_flags(inventory: Inventory) -> np.ndarray:
    return np.array([False] + [phone in inventory.vowels for phone in inventory.phones])


def spelled_out(words: Words, inventory: Inventory) -> Iterator[Phones]:
    symbols = [inventory.phones[number - 1] for number in words.phones.tolist()]
    return (tuple(symbols[a:b]) for a, b in pairwise(words.bounds.tolist()))


def bracketed(treebank: Treebank, inventory: Inventory) -> Iterator[Sequence[Phones]]:
    marks = treebank.starts.tolist()
    for first, phones in zip(treebank.bounds.tolist(), spelled_out(treebank, inventory), strict=False):
        yield split_at(phones, [i for i in range(len(phones)) if marks[first + i]])


@lean_kernel
def mix(key: int, value: int) -> int:
    """One step of a 64-bit hash. Model files depend on it, so it must never change."""
    key = (key ^ value) * 6364136223846793005 + 1442695040888963407
    return key ^ (key >> 29)


@lean_kernel
def phone_at(word: np.ndarray, position: int) -> int:
    return word[position] if 0 <= position < len(word) else EDGE
