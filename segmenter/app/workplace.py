"""All that a running app holds: the folder, the open labels and sounds, and the work under way."""

import threading
from collections import OrderedDict
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any, TypeVar

import soundfile

from segmenter.app.documents import Document
from segmenter.app.folder import Folder
from segmenter.app.notes import Notes, notes_path, read_notes, write_notes
from segmenter.app.results import Results
from segmenter.app.settings import options_of_labels
from segmenter.app.sounds import Sound
from segmenter.app.work import Work
from segmenter.errors import SegmenterError
from segmenter.io import ledger
from segmenter.io.files import file_stamp
from segmenter.io.labels import is_aligned, read_labels

_MOST_OPEN = 3  # recordings; an older one loses its undo steps, and nothing else
T = TypeVar("T")


class Workplace:
    def __init__(self, folder: Folder) -> None:
        self.folder, self.work = folder, Work()
        self.results: dict[tuple[Any, ...], Results] = {}  # only the latest
        self._documents: OrderedDict[Path, Document] = OrderedDict()
        self._sounds: OrderedDict[tuple[Any, ...], Sound] = OrderedDict()
        self._facts: dict[Path, tuple[tuple[int, ...], dict[str, Any]]] = {}
        self._documents_lock, self._sounds_lock, self._notes_lock = (threading.Lock() for _ in range(3))

    def close(self) -> None:
        self.work.cancel()

    def notes(self, name: str) -> Notes:
        return read_notes(self.folder.inside(notes_path(self.folder.recording(name))))

    @contextmanager
    def changing_notes(self, name: str) -> Iterator[Notes]:
        with self._notes_lock:
            yield (notes := self.notes(name))
            write_notes(notes_path(self.folder.recording(name)), notes)

    def label_files(self, name: str) -> list[Path]:
        """The one to show comes first: the user's choice, or else the newest."""
        chosen = self.notes(name).labels
        paths = [path for other in self.folder.labels[name] if (path := self.folder.path_of(other)).is_file()]
        return sorted(paths, key=lambda path: (self.folder.name_of(path) != chosen, -file_stamp(path)[2]))

    def labels_of(self, name: str) -> Path | None:
        """A file that has only a transcript does not count."""
        paths = self.label_files(name)
        return next((path for path in paths if self._facts_of(path)["is_aligned"]), None)

    def document(self, name: str, labels: str = "") -> Document:
        """A page that has labels open names their file, so that a newer one cannot take their place."""
        self.folder.recording(name)
        if not labels and (files := self.label_files(name)):
            self._opened(files[0])  # it is nearly always the one, and then it is read only once
        path = self.folder.path_of(labels) if labels in self.folder.labels[name] else self.labels_of(name)
        if not path:
            raise SegmenterError(f"{name} has no syllables yet")
        return self._opened(path)

    def _opened(self, path: Path) -> Document:
        with self._documents_lock:
            if path not in self._documents:
                self.folder.check_neighbours(path)
            return _recent(self._documents, path, lambda: Document(path))

    def sound(self, name: str) -> Sound:
        path = self.folder.recording(name)
        with self._sounds_lock:
            before = list(self._sounds.values())
            sound = _recent(self._sounds, (path, file_stamp(path)), lambda: Sound(path))
            for dropped in set(before) - set(self._sounds.values()):
                dropped.abandon()
            return sound

    def options(self, name: str, labels: Path) -> dict[str, Any]:
        return options_of_labels(ledger.options_of(labels), self.notes(name).settings, self.folder)

    def seconds(self, name: str) -> float | None:
        """By its header alone, which is quick, and good enough for a list or a progress bar."""
        with suppress(RuntimeError, OSError, ValueError, TypeError):
            return float(soundfile.info(self.folder.recording(name)).duration)
        return None

    def row(self, name: str) -> dict[str, Any]:
        """For the list of recordings."""
        try:
            labels = self.labels_of(name)
            facts = self._facts_of(labels) if labels else {"seconds": self.seconds(name)}
            return facts | {"has_labels": bool(labels), "is_checked": self.notes(name).is_checked}
        except SegmenterError as error:
            return {"problem": self.folder.shortened(error)}

    def _facts_of(self, path: Path) -> dict[str, Any]:
        stamp = file_stamp(path)
        if path not in self._facts or self._facts[path][0] != stamp:
            with self._documents_lock:
                document = self._documents.get(path)
            if document:
                document.refresh()
            grid = document.grid if document else read_labels(path)
            facts = {"seconds": grid.end - grid.start, "speakers": grid.speakers, "doubts": len(grid.doubts)}
            self._facts[path] = stamp, facts | {"is_aligned": is_aligned(grid)}
        return self._facts[path][1]


def _recent(held: OrderedDict[Any, T], key: Any, make: Callable[[], T]) -> T:
    if key not in held:
        held[key] = make()
    held.move_to_end(key)
    if len(held) > _MOST_OPEN:
        held.popitem(last=False)
    return held[key]
