"""Syllables as observations: onset, nucleus, coda, position in the word and stress."""

import os
from collections import defaultdict
from collections.abc import Container, Iterable, Sequence
from pathlib import Path

from segmenter.errors import SegmenterError
from segmenter.io.labels import find_grids, is_textgrid_or_folder, read_labels
from segmenter.io.lexicon import Lexicon, as_entries
from segmenter.records import Interval, Segmentation, group_within
from segmenter.speaker_tiers import each_voice
from segmenter.text.classes.clustering import Observation
from segmenter.text.phones.inventory import Inventory
from segmenter.text.phones.runs import syllable_phones
from segmenter.text.phones.structure import Syllable, parts, position_in_word, read_syllables
from segmenter.text.syllabifiers.learning import inventory_of
from segmenter.text.syllabifiers.word_counts import Frequencies, token_counts

DIMENSIONS = ("onset", "nucleus", "coda", "position", "stress")


def observations(word: Sequence[Syllable], vowels: Container[str]) -> list[Observation]:
    return [
        (*map(" ".join, parts(phones, vowels)), position_in_word(i, len(word)), stress_name(stress == "1"))
        for i, (phones, stress) in enumerate(word)
    ]


def stress_name(stressed: bool) -> str:
    return "STR" if stressed else "USTR"


def words_in(grid: Segmentation, syllable_tier: str, phone_tier: str) -> list[dict[Interval, Syllable]]:
    """Without a `words` tier, each syllable stands alone."""
    found = syllable_phones(grid, syllable_tier, phone_tier)
    read = {span: syllables[0] for span, phones in found if (syllables := read_syllables(phones))}
    if not grid.has_tier("words"):
        return [{span: syllable} for span, syllable in read.items()]
    groups = group_within(list(read), grid.tier("words").intervals)
    return [{span: read[span] for span in group} for group in groups if group]


def count_syllables(
    source: Lexicon,
    *,
    dimensions: int,
    frequencies: Frequencies | None = None,
    alphabet: str | None = None,
    vowels: Iterable[str] | None = None,
    syllable_tier: str = "syllables",
    phone_tier: str = "phones",
) -> tuple[dict[Observation, float], Inventory]:
    """Token counts from a lexicon or from TextGrids. Syllables with no nucleus are left out."""
    if dimensions not in (3, 5):
        raise SegmenterError("dimensions must be 3 or 5")
    path = Path(source) if isinstance(source, str | os.PathLike) else None
    if path and is_textgrid_or_folder(path):
        if frequencies is not None:
            raise SegmenterError(f"{path}: word frequencies are for a lexicon; TextGrids have their own")
        words = _spoken_words(path, dimensions, syllable_tier, phone_tier)
        weights = [1.0] * len(words)
    else:
        entries = as_entries(source)
        words = [read_syllables(entry.phones) for entry in entries]
        weights = token_counts([entry.spelling for entry in entries], frequencies)
    if not words:
        raise SegmenterError(f"{path or 'the lexicon'}: found no syllables")
    inventory = inventory_of(words, alphabet, vowels)
    counts: dict[Observation, float] = defaultdict(float)
    for word, weight in zip(words, weights, strict=True):
        for observation in observations(word, inventory.vowels):
            if observation[1]:
                counts[observation[:dimensions]] += weight
    return dict(counts), inventory


def _spoken_words(path: Path, dimensions: int, syllable_tier: str, phone_tier: str) -> list[list[Syllable]]:
    words = []
    voices = (
        voice for file, _ in find_grids([path]) for voice in each_voice(read_labels(file), syllable_tier)
    )
    for grid in voices:
        if dimensions == 5 and not grid.has_tier("words"):
            raise SegmenterError(f"{grid.source}: five dimensions need a tier `words`, as `align` writes")
        words += [list(word.values()) for word in words_in(grid, syllable_tier, phone_tier)]
    return words
