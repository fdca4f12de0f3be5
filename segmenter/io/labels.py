"""Time-aligned labels in any format, or as an object."""

import os
from collections.abc import Iterable
from pathlib import Path
from typing import Any, Protocol

from segmenter.errors import SegmenterError
from segmenter.io.elan_reader import read_elan
from segmenter.io.elan_writer import elan_bytes
from segmenter.io.files import PathLike, refuse_existing, replacing
from segmenter.io.textgrid_objects import from_textgrid
from segmenter.io.textgrid_reader import read_textgrid
from segmenter.io.textgrid_writer import textgrid_bytes
from segmenter.io.timed_labels import UNITS, read_timed_labels
from segmenter.records import Segmentation

TEXTGRID_SUFFIXES = frozenset({".textgrid"})
LABEL_SUFFIXES = TEXTGRID_SUFFIXES | set(UNITS)


class TextGridObject(Protocol):
    """A `textgrid.TextGrid`."""

    tiers: Any
    minTime: Any


Labels = Segmentation | TextGridObject | PathLike


def read_labels(path: PathLike) -> Segmentation:
    """A TextGrid or an ELAN file; or TIMIT's or HTK's labels, as a tier `phones`."""
    if is_elan(path):
        return read_elan(Path(path))[0]
    return read_timed_labels(Path(path)) if Path(path).suffix.lower() in UNITS else read_textgrid(path)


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
    return Path(path).is_dir() or Path(path).suffix.lower() in TEXTGRID_SUFFIXES
