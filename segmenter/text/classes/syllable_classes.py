"""Syllable classes, found by EM clustering (Müller, Möbius and Prescher 2000)."""

from collections.abc import Iterable, Sequence
from functools import lru_cache
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from segmenter.errors import SegmenterError
from segmenter.io.archive import Arrays, open_archive, require_text, write_archive
from segmenter.io.files import PathLike, file_stamp, refuse_existing
from segmenter.io.labels import Labels, as_labels
from segmenter.io.lexicon import Lexicon
from segmenter.records import Interval, Segmentation
from segmenter.speaker_tiers import with_tiers_above
from segmenter.text.classes.clustering import ITERATIONS, Mixture, Observation, fit_mixture, tabulate
from segmenter.text.classes.syllable_counts import (
    DIMENSIONS,
    count_syllables,
    observations,
    stress_name,
    words_in,
)
from segmenter.text.phones.alphabets import detect_alphabet, manners_of, phones_in_ipa
from segmenter.text.phones.inventory import Inventory
from segmenter.text.phones.structure import Syllable, parts, read_syllables
from segmenter.text.syllabifiers.word_counts import Frequencies

if TYPE_CHECKING:
    from matplotlib.figure import Figure

MAX_CLASSES = 1000
_KIND = "syllable-classes"
_POSITIONS = ("ONE", "INI", "MED", "FIN")


class SyllableClasses:
    """A probability for every syllable, and its class. Get one from `fit` or `load`.

    Classes are numbered from 0, the most probable first.
    """

    def __init__(self, inventory: Inventory, values: list[list[str]], mixture: Mixture) -> None:
        classes = len(mixture.priors)
        if len(values) not in (3, 5) or [s.shape for s in mixture.shares] != [
            (len(v), classes) for v in values
        ]:
            raise ValueError("the tables do not fit their values")
        self._inventory, self._values, self._mixture = inventory, values, mixture
        self._numbers = [{value: n for n, value in enumerate(column)} for column in values]

    @staticmethod
    def fit(
        source: Lexicon,
        *,
        classes: int = 12,
        dimensions: int = 3,
        frequencies: Frequencies | None = None,
        types: bool = False,
        restarts: int = 3,
        iterations: int = ITERATIONS,
        seed: int = 0,
        alphabet: str | None = None,
        vowels: Iterable[str] | None = None,
        syllable_tier: str = "syllables",
        phone_tier: str = "phones",
    ) -> "SyllableClasses":
        """Cluster the syllables of a lexicon, a TextGrid or a folder of TextGrids.

        Three dimensions are onset, nucleus and coda; five add position in the word and stress.
        With `types`, each distinct syllable counts once.
        """
        if not 1 <= classes <= MAX_CLASSES or min(restarts, iterations) < 1:
            raise SegmenterError(f"classes must be from 1 to {MAX_CLASSES}; restarts and iterations above 0")
        counts, inventory = count_syllables(
            source, dimensions=dimensions, frequencies=frequencies, alphabet=alphabet, vowels=vowels,
            syllable_tier=syllable_tier, phone_tier=phone_tier,
        )  # fmt: skip
        table = tabulate(dict.fromkeys(counts, 1.0) if types else counts)
        return SyllableClasses(
            inventory, table.values, fit_mixture(table, classes, restarts, iterations, seed)
        )

    @staticmethod
    def load(path: PathLike) -> "SyllableClasses":
        return _read(Path(path), file_stamp(path))

    def save(self, path: PathLike, *, overwrite: bool = False) -> None:
        refuse_existing(path, overwrite)
        write_archive(path, _KIND, *classes_state(self))

    def probability(
        self, syllable: str | Sequence[str], *, position: str | None = None, stressed: bool | None = None
    ) -> float:
        """0 if the onset, nucleus or coda was never seen.

        `position` is ONE, INI, MED or FIN. What is not given, by argument or stress mark, is summed over.
        """
        return float(self._joint(self._observe(syllable, position, stressed), 0.0).sum())

    def classify(
        self, syllable: str | Sequence[str], *, position: str | None = None, stressed: bool | None = None
    ) -> int:
        """The likeliest class, judged by the parts that the model has seen."""
        return int(self._joint(self._observe(syllable, position, stressed), 1.0).argmax())

    def add_tier(
        self,
        labels: Labels,
        *,
        syllable_tier: str = "syllables",
        phone_tier: str = "phones",
    ) -> Segmentation:
        """A copy with the tiers `classes` and `probabilities` above the syllables."""
        return with_tiers_above(
            as_labels(labels), syllable_tier, lambda voice: self._tiers(voice, syllable_tier, phone_tier)
        )

    def _tiers(self, grid: Segmentation, syllable_tier: str, phone_tier: str) -> dict[str, list[Interval]]:
        if taken := next(filter(grid.has_tier, ("classes", "probabilities")), None):
            raise SegmenterError(f"{grid.source}: already has a tier {taken!r}")
        words = words_in(grid, syllable_tier, phone_tier)
        has_stress = any(syllable.stress == "1" for word in words for syllable in word.values())
        known = (True, True, True, grid.has_tier("words"), has_stress)
        tiers: dict[str, list[Interval]] = {"classes": [], "probabilities": []}
        try:
            in_model, vowels = self._native(p for word in words for s in word.values() for p in s.phones)
        except SegmenterError as error:
            raise SegmenterError(f"{grid.source}: {error}") from None
        for word in words:
            native = [Syllable(tuple(in_model[phone] for phone in s.phones), s.stress) for s in word.values()]
            for span, full in zip(word, observations(native, vowels), strict=True):
                seen = [value if given else None for value, given in zip(full, known, strict=True)]
                tiers["classes"].append(Interval(span.start, span.end, str(self._joint(seen, 1.0).argmax())))
                tiers["probabilities"].append(
                    Interval(span.start, span.end, f"{self._joint(seen, 0.0).sum():.3g}")
                )
        return tiers

    def describe(self, *, top: int = 5, ipa: bool = False) -> str:
        """Each class with its probability and its likeliest values, as in the paper's figures 4 and 5."""
        from segmenter.text.classes.views import class_table

        return class_table(self._mixture.priors, self._likeliest(top, ipa))

    def plot(self, *, top: int = 5, ipa: bool = False) -> "Figure":
        """The same as a matplotlib figure."""
        from segmenter.text.classes.views import draw_classes

        return draw_classes(self._mixture.priors, self._likeliest(top, ipa))

    def _likeliest(self, top: int, ipa: bool) -> list[dict[str, list[tuple[str, float]]]]:
        def shown(dimension: int, value: str) -> str:
            spelled = phones_in_ipa(value, self._inventory.alphabet) if ipa and dimension < 3 else value
            return spelled or "NOP"

        return [
            {
                DIMENSIONS[d]: [
                    (shown(d, self._values[d][n]), float(shares[n, number]))
                    for n in np.argsort(-shares[:, number], kind="stable")[:top]
                    if shares[n, number] >= 0.0005
                ]
                for d, shares in enumerate(self._mixture.shares)
            }
            for number in range(len(self._mixture.priors))
        ]

    def _native(self, phones: Iterable[str]) -> tuple[dict[str, str], frozenset[str]]:
        """Our phone for each, or the phone itself if we have none like it; and the vowels among those."""
        distinct = set(phones)
        alphabet = detect_alphabet(distinct)
        manners = manners_of(distinct, alphabet)
        if alphabet == self._inventory.alphabet:  # a near phone must not lend its probability
            found = {phone: in_model for phone in distinct if (in_model := self._inventory.own(phone))}
        else:
            found = self._inventory.translations(distinct)
        if unknown := sorted(distinct - found.keys() - manners.keys()):
            raise SegmenterError(f"unknown phone {unknown[0][:40]!r}")
        new_vowels = {phone for phone in distinct - found.keys() if manners[phone] == "vowel"}
        return {phone: found.get(phone, phone) for phone in distinct}, self._inventory.vowels | new_vowels

    def _observe(
        self, syllable: str | Sequence[str], position: str | None, stressed: bool | None
    ) -> list[str | None]:
        tokens = tuple(syllable.split() if isinstance(syllable, str) else syllable)
        if len(read := read_syllables(tokens)) != 1:
            raise SegmenterError(f"{' '.join(tokens)[:60]!r} is not one syllable")
        if position not in (None, *_POSITIONS):
            raise SegmenterError(f"position must be one of {', '.join(_POSITIONS)}")
        if stressed is None and read[0].phones != tokens:
            stressed = read[0].stress == "1"
        native, vowels = self._native(read[0].phones)
        its_parts = parts([native[phone] for phone in read[0].phones], vowels)
        return [*map(" ".join, its_parts), position, None if stressed is None else stress_name(stressed)]

    def _joint(self, observation: Observation | Sequence[str | None], unseen: float) -> np.ndarray:
        """p(y, c) for each class. None is summed over; a value never seen counts as `unseen`."""
        joint = self._mixture.priors
        for value, numbers, shares in zip(observation, self._numbers, self._mixture.shares, strict=False):
            if value is not None:
                joint = joint * (shares[numbers[value]] if value in numbers else unseen)
        return joint

    def __repr__(self) -> str:
        return f"<SyllableClasses: {len(self._mixture.priors)} classes, {len(self._values)} dimensions>"


@lru_cache(maxsize=4)
def _read(path: Path, _stamp: object) -> SyllableClasses:
    with open_archive(path, _KIND) as (fields, arrays):
        return classes_from_state(fields, arrays)


def classes_state(model: SyllableClasses) -> tuple[dict[str, Any], Arrays]:
    arrays = {"priors": model._mixture.priors, **dict(zip(DIMENSIONS, model._mixture.shares, strict=False))}
    return model._inventory.fields() | {"values": model._values}, arrays


def classes_from_state(fields: dict[str, Any], arrays: Arrays) -> SyllableClasses:
    require_text(value for column in fields["values"] for value in column)
    priors, *shares = tables = [arrays[name] for name in ("priors", *DIMENSIONS[: len(fields["values"])])]
    if priors.ndim != 1 or not all(0 <= table.min() <= table.max() > 0 for table in tables):
        raise ValueError("not probabilities")
    return SyllableClasses(Inventory.from_fields(fields), fields["values"], Mixture(priors, shares))
