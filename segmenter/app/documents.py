"""An open file of labels. The file is the only copy: each change is written before it counts."""

import os
import threading
import uuid
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from segmenter.errors import SegmenterError
from segmenter.io import ledger
from segmenter.io.files import file_stamp, replacing
from segmenter.io.labels import label_bytes, read_labels
from segmenter.records import Interval, Segmentation, Tier


class ChangedElsewhereError(SegmenterError):
    """The page's labels are no longer the file's."""


class Patch(NamedTuple):
    """In one tier, `removed` intervals from `first` on give way to `intervals`."""

    tier: int
    first: int
    removed: int
    intervals: tuple[Interval, ...]


Change = list[Patch] | Segmentation  # whole, if tiers come, go or are renamed


class _Step(NamedTuple):
    change: Change
    name: str
    place: tuple[float, float]


class Document:
    def __init__(self, path: Path) -> None:
        self.path, self.lock = path, threading.RLock()
        self.kept_copy: Path | None = None
        self._load()

    def _load(self) -> None:
        stamp = file_stamp(self.path)
        self.grid = read_labels(self.path)
        self._stamp, self.revision, self._has_saved = stamp, uuid.uuid4().hex, False
        self.done: list[_Step] = []
        self.undone: list[_Step] = []

    def refresh(self) -> None:
        """Takes over what another program has written."""
        with self.lock:
            if file_stamp(self.path) != self._stamp:
                self._load()

    def edit(self, revision: str, name: str, edit: Callable[[Segmentation], Segmentation]) -> Change:
        with self.lock:
            self._require(revision)
            before, after = self.grid, edit(self.grid)
            if forward := change_between(before, after):
                self._save(after)
                self.done.append(_Step(change_between(after, before), name, _place(forward, before)))
                self.undone.clear()
            return forward

    def step(self, revision: str, is_back: bool) -> _Step:
        """Undo or redo."""
        source, target = (self.done, self.undone) if is_back else (self.undone, self.done)
        with self.lock:
            self._require(revision)
            if not source:
                raise SegmenterError(f"there is nothing to {'undo' if is_back else 'redo'}")
            before = self.grid
            self._save(_changed(before, source[-1].change))
            target.append(source[-1]._replace(change=change_between(self.grid, before)))
            return source.pop()

    def _require(self, revision: str) -> None:
        if revision != self.revision or file_stamp(self.path) != self._stamp:
            raise ChangedElsewhereError(f"{self.path.name} was changed by another program or in another tab")

    def _save(self, grid: Segmentation) -> None:
        with replacing(self.path) as file:
            file.writelines(label_bytes(grid, self.path))
            file.flush()
            os.fsync(file.fileno())  # some disks say only now that they are full
            if not self._has_saved:
                self.kept_copy = ledger.keep_copy(ledger.look_at(self.path))
            self._require(self.revision)  # writing a long file leaves time for Praat to save
        self.grid, self._stamp, self._has_saved = grid, file_stamp(self.path), True
        self.revision = uuid.uuid4().hex


def change_between(before: Segmentation, after: Segmentation) -> Change:
    if [tier.name for tier in before.tiers] != [tier.name for tier in after.tiers]:
        return after
    pairs = enumerate(zip(before.tiers, after.tiers, strict=True))
    return [_patch(at, old, new) for at, (old, new) in pairs if old.intervals != new.intervals]


def _patch(at: int, old: Tier, new: Tier) -> Patch:
    a, b = old.intervals, new.intervals
    shorter = min(len(a), len(b))
    head = next((n for n in range(shorter) if a[n] is not b[n] and a[n] != b[n]), shorter)
    endings = range(1, shorter - head + 1)
    tail = next((n - 1 for n in endings if a[-n] is not b[-n] and a[-n] != b[-n]), shorter - head)
    return Patch(at, head, len(a) - head - tail, b[head : len(b) - tail])


def _changed(grid: Segmentation, change: Change) -> Segmentation:
    if isinstance(change, Segmentation):
        return change
    tiers = list(grid.tiers)
    for at, first, removed, intervals in change:
        old = tiers[at].intervals
        tiers[at] = replace(tiers[at], intervals=(*old[:first], *intervals, *old[first + removed :]))
    return replace(grid, tiers=tuple(tiers))


def _place(change: Change, before: Segmentation) -> tuple[float, float]:
    """Where a user can see it."""
    if isinstance(change, Segmentation):
        return before.start, before.end
    touched = [
        interval
        for at, first, removed, intervals in change
        for interval in (*intervals, *before.tiers[at].intervals[first : first + removed])
    ]
    touched = [interval for interval in touched if interval.label] or touched
    return min(interval.start for interval in touched), max(interval.end for interval in touched)
