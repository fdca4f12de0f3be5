"""`score`: files or folders against their references."""

import math
import os
import unicodedata
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

import numpy as np

from segmenter.analysis.scoring.comparison import Comparison, Settings, compare
from segmenter.analysis.scoring.measures import Estimate, estimates
from segmenter.errors import SegmenterError
from segmenter.io.files import find_files
from segmenter.io.labels import Labels, as_labels, find_grids
from segmenter.io.timed_labels import UNITS, read_master_labels
from segmenter.records import SILENCE_LABELS, Segmentation, speech_in

_MOST_STRETCH = 1.25  # 22,050 Hz taken for 16,000 gives 1.38


@dataclass(frozen=True)
class Scores:
    """Measures by name, for the corpus and for each file. Unpaired and failed files are not in them."""

    corpus: dict[str, Estimate]
    files: dict[str, dict[str, Estimate]]
    unpaired_references: list[str] = field(default_factory=list)
    unpaired_hypotheses: list[str] = field(default_factory=list)
    failures: list[str] = field(default_factory=list)


class Pair(NamedTuple):
    name: str
    reference: Labels
    hypothesis: Labels
    settings: Settings


Compared = tuple[Pair, Comparison | str]


def score(
    reference: Labels,
    hypothesis: Labels,
    *,
    reference_tier: str = "syllables",
    hypothesis_tier: str = "syllables",
    reference_phone_tier: str = "phones",
    hypothesis_phone_tier: str = "phones",
    silence: Iterable[str] = SILENCE_LABELS,
    tolerances_ms: Iterable[float] = (20, 50),
) -> Scores:
    """Compare labels with a reference, by their boundaries and their syllables.

    Parameters
    ----------
    reference, hypothesis : Segmentation or path
        Two label files, or two folders. In folders, files pair up by their names.
    reference_tier, hypothesis_tier : str
        The tiers of syllables.
    reference_phone_tier, hypothesis_phone_tier : str
        The tiers of phones.
    silence : list of str
        The labels that mean a pause.
    tolerances_ms : list of float
        How far apart two boundaries may lie, and still agree.

    Returns
    -------
    Scores

    Examples
    --------
    >>> segmenter.score("corrected/", "out/").corpus["syllable_f1_50ms"].value
    """
    settings = Settings(
        reference_tier, hypothesis_tier, reference_phone_tier, hypothesis_phone_tier,
        frozenset([silence] if isinstance(silence, str) else silence), tuple(tolerances_ms),
    )  # fmt: skip
    return score_with(reference, hypothesis, settings, lambda pairs: ((p, compare_pair(p)) for p in pairs))[0]


def problems_of(scores: Scores) -> list[str]:
    return [
        *(f"failed: {failure}" for failure in scores.failures),
        *(f"unpaired: {path} has no hypothesis" for path in scores.unpaired_references),
        *(f"unpaired: {path} has no reference" for path in scores.unpaired_hypotheses),
    ]


def compare_pair(pair: Pair) -> Comparison | str:
    try:
        reference, hypothesis = as_labels(pair.reference), as_labels(pair.hypothesis)
        _check_units(reference, hypothesis)
        return compare(reference, hypothesis, pair.settings)
    except SegmenterError as error:
        return str(error)


def _check_units(*sides: Segmentation) -> None:
    """Labels that do not state their unit must end about where the other side's do."""
    bare = next((side for side in sides if Path(side.source).suffix.lower() in UNITS), None)
    if bare is None:
        return
    speech_ends = [max((i.end for t in side.tiers for i in speech_in(t)), default=0.0) for side in sides]
    if all(max(ends) > _MOST_STRETCH * min(ends) > 0 for ends in ([side.end for side in sides], speech_ends)):
        raise SegmenterError(
            f"{bare.source}: the two sides last {sides[0].end:.3g} and {sides[1].end:.3g} s, so its times "
            f"may be in another unit than {UNITS[Path(bare.source).suffix.lower()][1]}"
        )


def score_with(
    reference: Labels, hypothesis: Labels, settings: Settings, run: Callable[[list[Pair]], Iterator[Compared]]
) -> tuple[Scores, list[tuple[Pair, Comparison]]]:
    if not settings.tolerances_ms or not all(0 <= ms < math.inf for ms in settings.tolerances_ms):
        raise SegmenterError("tolerances must be milliseconds, zero or more")
    pairs, only_reference, only_hypothesis = _pair_up(reference, hypothesis, settings)
    results = sorted(run(pairs), key=lambda result: result[0].name)
    failures = [result for _, result in results if isinstance(result, str)]
    compared = [(pair, result) for pair, result in results if not isinstance(result, str)]
    if not compared:
        raise SegmenterError(failures[0])
    names = dict.fromkeys(name for _, c in compared for name in c.totals)
    counts = {name: np.array([c.totals.get(name, 0.0) for _, c in compared]) for name in names}
    corpus = compared[0][1].measures
    if len(compared) > 1:
        corpus = estimates(counts, settings.tolerances_ms, max(c.largest_error for _, c in compared))
    files = {pair.name: comparison.measures for pair, comparison in compared}
    return Scores(corpus, files, only_reference, only_hypothesis, failures), compared


def _pair_up(
    reference: Labels, hypothesis: Labels, settings: Settings
) -> tuple[list[Pair], list[str], list[str]]:
    paths = [Path(side) for side in (reference, hypothesis) if isinstance(side, str | os.PathLike)]
    for path in paths:
        if not path.exists():
            raise SegmenterError(f"{path}: no such file or folder")
    folders = [path for path in paths if path.is_dir() or path.suffix.lower() == ".mlf"]
    if len(folders) == 1 and folders[0].is_file():
        entries = read_master_labels(folders[0])
        name = next((path.stem for path in paths if path != folders[0]), "")
        labels_found = entries.get(name) or as_labels(folders[0])
        is_reference = isinstance(reference, str | os.PathLike) and Path(reference) == folders[0]
        sides = (labels_found, hypothesis) if is_reference else (reference, labels_found)
        return [Pair(name or folders[0].stem, sides[0], sides[1], settings)], [], []
    if not folders:
        return [Pair(paths[0].stem if paths else "segmentation", reference, hypothesis, settings)], [], []
    if len(folders) == 1:
        raise SegmenterError(f"{folders[0]} is a folder and the other is not; give two files or two folders")
    ours, theirs = map(_label_files, folders)
    pairs = [Pair(name, path, theirs[name], settings) for name, path in ours.items() if name in theirs]
    if not pairs:
        raise SegmenterError(f"no label file has the same name in {reference} and {hypothesis}")
    return (
        pairs,
        [_shown(name, path) for name, path in ours.items() if name not in theirs],
        [_shown(name, path) for name, path in theirs.items() if name not in ours],
    )


def _shown(name: str, labels: Labels) -> str:
    return f"{name} in {labels.source}" if isinstance(labels, Segmentation) else str(labels)


def _label_files(folder: Path) -> dict[str, Labels]:
    """TextGrids and ELAN files; in a folder that has none, TIMIT's or HTK's files.

    A master label file is as a folder.
    """
    if folder.is_file():
        return {**read_master_labels(folder)}
    grids = [path for path, _ in find_grids([folder])]
    for suffix in (".phn", ".lab", ".rec"):
        if found := grids or find_files(folder, frozenset({suffix})):
            return {
                unicodedata.normalize("NFC", path.relative_to(folder).with_suffix("").as_posix()): path
                for path in found
            }
    return {}
