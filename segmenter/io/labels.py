"""Time-aligned labels in any format, or as an object."""

import os
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path
from typing import Any, Protocol

from segmenter.errors import SegmenterError
from segmenter.io.elan_reader import read_elan
from segmenter.io.elan_writer import elan_bytes
from segmenter.io.files import PathLike, beside, expand, file_stamp, refuse_existing, replacing
from segmenter.io.textgrid_objects import from_textgrid
from segmenter.io.textgrid_reader import read_textgrid
from segmenter.io.textgrid_writer import textgrid_bytes
from segmenter.io.timed_labels import UNITS, read_timed_labels
from segmenter.records import Segmentation, tiers_of_kind

GRID_SUFFIXES = frozenset({".textgrid", ".eaf"})  # of files with tiers
LABEL_SUFFIXES = GRID_SUFFIXES | set(UNITS)


class TextGridObject(Protocol):
    """A `textgrid.TextGrid`."""

    tiers: Any
    minTime: Any


Labels = Segmentation | TextGridObject | PathLike


def read_labels(path: PathLike) -> Segmentation:
    """Read a file of time-aligned labels.

    Parameters
    ----------
    path : path
        A TextGrid or an ELAN file; or TIMIT's or HTK's labels, which become a tier `phones`.

    Returns
    -------
    Segmentation

    Examples
    --------
    >>> segmenter.read_labels("out/example.TextGrid").syllables[0].label
    'L UW'
    """
    if is_elan(path):
        return read_elan(Path(path))
    return read_timed_labels(Path(path)) if Path(path).suffix.lower() in UNITS else read_textgrid(path)


def grid_path_beside(audio: object) -> Path | None:
    """The TextGrid or ELAN file with a recording's name. Samples have none."""
    if not isinstance(audio, str | os.PathLike):
        return None
    return _corrected_last(
        [path for suffix in (".TextGrid", ".eaf") if (path := beside(Path(audio), suffix))]
    )


def grid_beside(audio: object) -> Segmentation | None:
    path = grid_path_beside(audio)
    return read_labels(path) if path else None


def find_grids(sources: Iterable[PathLike], also: frozenset[str] = frozenset()) -> list[tuple[Path, Path]]:
    """As `expand`. Of a TextGrid and an ELAN file with one name, only one is listed."""
    found = expand(sources, GRID_SUFFIXES | also)
    by_name: dict[Path, list[Path]] = {}
    for path in sorted((path for path, _ in found if path.suffix.lower() in GRID_SUFFIXES), key=is_elan):
        by_name.setdefault(path.with_suffix(""), []).append(path)
    chosen = {_corrected_last(paths) for paths in by_name.values()}
    return [
        (path, relative)
        for path, relative in found
        if path in chosen or path.suffix.lower() not in GRID_SUFFIXES
    ]


def _corrected_last(paths: list[Path]) -> Path | None:
    """Of several, the newest that has syllables or phones; or else the first."""
    for path in sorted(paths, key=lambda path: -file_stamp(path)[2]) if len(paths) > 1 else ():
        with suppress(SegmenterError):
            if is_aligned(read_labels(path)):
                return path
    return paths[0] if paths else None


def is_aligned(grid: Segmentation) -> bool:
    return bool(tiers_of_kind(grid, "syllables") or tiers_of_kind(grid, "phones"))


def is_elan(path: PathLike) -> bool:
    return Path(path).suffix.lower() == ".eaf"


def label_bytes(grid: Segmentation, path: PathLike) -> Iterable[bytes]:
    """In the format that the path's ending names."""
    return [elan_bytes(grid, Path(path))] if is_elan(path) else textgrid_bytes(grid)


def write_labels(grid: Segmentation, path: PathLike, overwrite: bool) -> None:
    refuse_existing(path, overwrite)
    with replacing(path) as file:
        file.writelines(label_bytes(grid, path))


def is_label_object(labels: object) -> bool:
    return isinstance(labels, Segmentation) or (hasattr(labels, "tiers") and hasattr(labels, "minTime"))


def as_labels(labels: Labels) -> Segmentation:
    if isinstance(labels, Segmentation):
        return labels
    if isinstance(labels, str | os.PathLike):
        return read_labels(labels)
    if not is_label_object(labels):
        raise SegmenterError(
            f"labels must be a path, a Segmentation or a textgrid.TextGrid, not {type(labels).__name__}"
        )
    return from_textgrid(labels)


def is_textgrid_or_folder(path: PathLike) -> bool:
    return Path(path).is_dir() or Path(path).suffix.lower() in GRID_SUFFIXES
