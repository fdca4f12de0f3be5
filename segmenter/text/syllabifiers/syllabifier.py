"""One interface to every way of syllabifying phone strings."""

from collections.abc import Iterable, Sequence
from functools import lru_cache
from itertools import accumulate, chain, pairwise
from pathlib import Path
from typing import Any

import numpy as np

from segmenter.errors import SegmenterError
from segmenter.io.archive import open_archive, write_archive
from segmenter.io.files import PathLike, file_stamp, refuse_existing
from segmenter.io.lexicon import Entry, Lexicon, as_entries
from segmenter.io.shipped import syllabifier_path
from segmenter.text.phones.alphabets import STRESS_MARKS, split_ipa, split_stress, to_ipa
from segmenter.text.phones.inventory import Inventory
from segmenter.text.phones.onsets import Phones, split_at
from segmenter.text.phones.structure import read_syllables
from segmenter.text.syllabifiers.base import Method, Words
from segmenter.text.syllabifiers.learning import MAX_PHONES, METHODS, checked_options, inventory_of, learn
from segmenter.text.syllabifiers.word_counts import Frequencies, token_counts

_KIND = "syllabifier"


class Syllabifier:
    """Cuts phone strings into syllables. Get one from `Syllabifier.load` or `Syllabifier.fit`."""

    def __init__(self, method: str, tagger: Method) -> None:
        self.method = method
        self._tagger, self._inventory = tagger, tagger.inventory
        self._numbers = {phone: n for n, phone in enumerate(self._inventory.phones, 1)}
        self._native: dict[str, int] = {}  # symbols met so far that are the model's own

    @staticmethod
    def load(model: PathLike = "en") -> "Syllabifier":
        """A shipped syllabifier (`en`, `en-running`, `de`, `nl`, `fr`) or a saved one."""
        path = syllabifier_path(model)
        return _read(path, file_stamp(path))

    @staticmethod
    def fit(
        lexicon: Lexicon,
        *,
        method: str = "hybrid",
        alphabet: str | None = None,
        vowels: Iterable[str] | None = None,
        frequencies: Frequencies | None = None,
        k: int | None = None,
        theta: float | None = None,
        stress: bool = False,
        seed: int = 0,
    ) -> "Syllabifier":
        """Learn from a lexicon file, or from (spelling, phones) pairs, with ` . ` between syllables.

        The alphabet and its vowels are detected unless given. `frequencies` is for the `pcfg-*`
        methods; `k`, `theta` and `stress` are for `joint-ngram`.
        """
        entries = as_entries(lexicon)
        inventory = inventory_of((read_syllables(e.phones) for e in entries), alphabet, vowels)
        choices = {"method": method, "frequencies": frequencies, "k": k, "theta": theta}
        return fit_with(entries, inventory, choices | {"stress": stress, "seed": seed})

    def save(self, path: PathLike, *, overwrite: bool = False) -> None:
        refuse_existing(path, overwrite)
        fields = {"method": self.method, **self._inventory.fields(), "parameters": self._tagger.fields}
        write_archive(path, _KIND, fields, self._tagger.arrays)

    def syllabify(self, phones: str | Sequence[str]) -> list[Phones]:
        """`"P AE1 K AH0 T"` gives `[("P", "AE1"), ("K", "AH0", "T")]`, in the input's own symbols."""
        return self.syllabify_all([phones])[0]

    def syllabify_all(self, strings: Iterable[str | Sequence[str]]) -> list[list[Phones]]:
        """As `syllabify`, and much quicker for many strings."""
        lines = [self._tokens(string) for string in strings]
        return [split_at(line, starts) for line, starts in zip(lines, self._starts(lines), strict=True)]

    def _tokens(self, string: str | Sequence[str]) -> Sequence[str]:
        tokens = string.split() if isinstance(string, str) else string
        if len(tokens) == 1 and not (self._inventory.own(tokens[0]) or to_ipa(tokens[0], "arpabet")):
            tokens = split_ipa(tokens[0], set(self._inventory.ipa.values())) or tokens
        return [token for token in tokens if token != "."] if "." in tokens else tokens

    def _starts(self, lines: Sequence[Sequence[str]]) -> list[list[int]]:
        """For each line, the tokens that open its syllables after the first."""
        numbers = [self._encode(line) for line in lines]
        flat = np.fromiter(chain.from_iterable(numbers), np.int64)
        line_bounds = np.array([0, *accumulate(map(len, numbers))])
        tokens = np.flatnonzero(flat)  # a stress mark is 0, and goes with the phone after it
        bounds = np.searchsorted(tokens, line_bounds)
        phones = flat[tokens]
        stressed = np.zeros(len(phones), bool)
        if self._tagger.fields.get("stress"):
            stressed[:] = [flag for line in lines for flag in self._stresses(line)]
        marks = self._tagger.tag(Words(phones, np.unique(bounds), stressed))
        vowels = np.diff(np.append(0, self._tagger.is_vowel[phones].cumsum())[bounds])
        marks &= np.repeat(vowels > 0, np.diff(bounds))
        opening = tokens[np.flatnonzero(marks) - 1] + 1
        cuts = np.searchsorted(opening, line_bounds)
        relative = (opening - np.repeat(line_bounds[:-1], np.diff(cuts))).tolist()
        return [relative[a:b] for a, b in pairwise(cuts.tolist())]

    def _reads(self, line: Sequence[str]) -> bool:
        return set(line) <= self._native.keys() or set(line) <= self._inventory.translations(line).keys()

    def _encode(self, line: Sequence[str]) -> list[int]:
        try:
            return [self._native[token] for token in line]
        except KeyError:
            symbols = [token for token in line if token not in STRESS_MARKS]
        found = self._inventory.translations(symbols)
        if unknown := next((symbol for symbol in symbols if symbol not in found), None):
            raise SegmenterError(f"unknown phone {unknown[:40]!r} for this syllabifier")
        self._native |= {s: self._numbers[in_model] for s in symbols if (in_model := self._inventory.own(s))}
        return [self._numbers[found[token]] if token in found else 0 for token in line]

    def _stresses(self, line: Sequence[str]) -> list[bool]:
        flags, pending = [], False
        for token, number in zip(line, self._encode(line), strict=True):
            pending |= (STRESS_MARKS.get(token) or split_stress(token)[1]) == "1"
            if number:
                flags.append(pending and bool(self._tagger.is_vowel[number]))
                pending &= not flags[-1]
        return flags

    def __repr__(self) -> str:
        return f"<Syllabifier: {self.method}, {len(self._numbers)} {self._inventory.alphabet} phones>"


def fit_with(entries: Sequence[Entry], inventory: Inventory, choices: dict[str, Any]) -> Syllabifier:
    """As `Syllabifier.fit`, for an inventory that may be wider than these entries."""
    method, frequencies = choices["method"], choices.get("frequencies")
    options = checked_options(
        method, frequencies is not None, choices.get("k"), choices.get("theta"), choices.get("stress", False)
    )
    counts = token_counts([entry.spelling for entry in entries], frequencies)
    words = [read_syllables(entry.phones) for entry in entries]
    return Syllabifier(method, learn(words, counts, inventory, options | {"seed": choices.get("seed", 0)}))


def as_syllabifier(choice: Syllabifier | PathLike) -> Syllabifier:
    return choice if isinstance(choice, Syllabifier) else Syllabifier.load(choice)


@lru_cache(maxsize=8)
def _read(path: Path, _stamp: object) -> Syllabifier:
    with open_archive(path, _KIND) as (fields, arrays):
        if len(fields["phones"]) > MAX_PHONES:
            raise ValueError("too many phones")
        method, inventory = fields["method"], Inventory.from_fields(fields)
        return Syllabifier(method, METHODS[method](inventory, dict(fields["parameters"]), arrays))
