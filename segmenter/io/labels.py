"""Time-aligned labels: TextGrids, TIMIT `.phn` and HTK `.lab` files."""

import re
from dataclasses import replace
from pathlib import Path

from segmenter.errors import SegmenterError
from segmenter.io.files import PathLike, numbered_lines
from segmenter.io.textgrid_reader import read_textgrid
from segmenter.records import Interval, Segmentation, filled_tier

Labels = Segmentation | PathLike
TEXTGRID_SUFFIXES = frozenset({".textgrid"})
_TICKS_PER_SECOND = {".phn": 16_000, ".lab": 10_000_000}
LABEL_SUFFIXES = TEXTGRID_SUFFIXES | set(_TICKS_PER_SECOND)
_TIMED_LINE = re.compile(r"(\d{1,15})\s+(\d{1,15})\s+(\S+)")
_TIMIT_FOLDS = {
    "ax": "AH", "ax-h": "AH", "axr": "ER", "ix": "IH", "ux": "UW", "dx": "T", "nx": "N", "hv": "HH",
    "el": "L", "em": "M", "en": "N", "eng": "NG", "h#": "", "pau": "", "epi": "",
    "bcl": "B", "dcl": "D", "gcl": "G", "pcl": "P", "tcl": "T", "kcl": "K",
}  # fmt: skip
_RELEASES = {"bcl": "b", "dcl": "d jh", "gcl": "g", "pcl": "p", "tcl": "t ch", "kcl": "k"}


def read_labels(path: PathLike) -> Segmentation:
    """Any label file; `.phn` and `.lab` give one tier, `phones`."""
    suffix = Path(path).suffix.lower()
    if suffix not in _TICKS_PER_SECOND:
        return read_textgrid(path)
    intervals: list[Interval] = []
    for number, line in numbered_lines(path):
        if not (match := _TIMED_LINE.match(line)):
            raise SegmenterError(f"{path}: line {number}: expected START END LABEL, found {line[:40]!r}")
        start, end = (int(match[group]) / _TICKS_PER_SECOND[suffix] for group in (1, 2))
        if end < start or (intervals and start < intervals[-1].start):
            raise SegmenterError(f"{path}: line {number}: the times run backwards")
        intervals.append(Interval(start, end, match[3]))
    if not intervals:
        raise SegmenterError(f"{path}: the file is empty")
    end = intervals[-1].end
    if suffix == ".phn" and any(interval.label == "h#" for interval in intervals):
        intervals = _fold_timit(intervals)
    return Segmentation((filled_tier("phones", intervals, 0.0, end),), 0.0, end, str(path))


def as_labels(labels: Segmentation | PathLike) -> Segmentation:
    return labels if isinstance(labels, Segmentation) else read_labels(labels)


def is_textgrid_or_folder(path: PathLike) -> bool:
    return Path(path).is_dir() or Path(path).suffix.lower() in TEXTGRID_SUFFIXES


def has_times(path: Path) -> bool:
    """Whether a `.lab` file is HTK's kind, and not a plain transcript."""
    return next((bool(_TIMED_LINE.match(line)) for _, line in numbered_lines(path)), False)


def _fold_timit(intervals: list[Interval]) -> list[Interval]:
    """To ARPAbet: a closure joins its release, and a glottal stop whatever follows it."""
    folded: list[Interval] = []
    previous = ""
    for interval in intervals:
        joins = previous == "q" or interval.label in _RELEASES.get(previous, "").split()
        start = folded.pop().start if joins else interval.start
        previous = interval.label
        folded.append(replace(interval, start=start, label=_TIMIT_FOLDS.get(previous, previous.upper())))
    return folded
