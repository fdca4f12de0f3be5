"""The chosen folder: which recordings it holds, with which labels. Nothing outside it is ever named."""

import os
from collections import defaultdict
from pathlib import Path, PurePosixPath

from segmenter.errors import SegmenterError
from segmenter.io import ledger
from segmenter.io.audio.recording import AUDIO_SUFFIXES
from segmenter.io.files import beside, naming
from segmenter.io.labels import GRID_SUFFIXES
from segmenter.io.transcripts.finding import TRANSCRIPT_SUFFIXES

_MOST_FILES = 500_000  # that are looked at; a whole disk would never open


class Folder:
    """A file's `name` is its path below the folder, with forward slashes."""

    def __init__(self, root: Path) -> None:
        if root.is_file():
            raise SegmenterError(f"{root}: this is a file; give the folder that holds it")
        with naming(root):
            root.mkdir(parents=True, exist_ok=True)
        self.root = root.resolve()
        self.labels: dict[str, list[str]] = {}  # for each recording, as of the last `scan`
        self.owners: dict[str, str | None] = {}  # for each file of labels, its recording
        self.labels_without_sound = 0
        self.is_cut_short = False

    def inside(self, path: Path) -> Path:
        try:
            is_inside = path.resolve().is_relative_to(self.root)
        except (OSError, ValueError, RuntimeError):
            is_inside = False
        if not is_inside:
            raise SegmenterError(
                f"{path.name}: it lies outside the chosen folder, or links to a place that does"
            )
        return path

    def path_of(self, name: str) -> Path:
        parts = PurePosixPath(name).parts
        if not parts or any(part.startswith((".", "/")) for part in parts):
            raise SegmenterError(f"{name[:200]!r} is not the name of a file in the chosen folder")
        return self.inside(self.root.joinpath(*parts))

    def name_of(self, path: Path) -> str:
        return path.relative_to(self.root).as_posix()

    def shortened(self, message: object) -> str:
        """With its paths as the page knows them, below the folder."""
        return str(message).replace(f"{self.root}{os.sep}", "")

    def recording(self, name: str) -> Path:
        path = self.path_of(name)
        if name not in self.labels:
            self.scan()
        if name not in self.labels or not path.is_file():
            raise SegmenterError(f"{name}: no such recording in the chosen folder")
        return path

    def check_neighbours(self, path: Path) -> None:
        """The library reads the files that share this one's name, and keeps its records beside it."""
        records = path.parent / ledger.FOLDER
        neighbours = (beside(path, suffix) for suffix in (*TRANSCRIPT_SUFFIXES, ".rttm", ".phn"))
        for other in (path, records / "kept", records / f"{path.name}.json", *filter(None, neighbours)):
            self.inside(other)

    def scan(self) -> None:
        """A file of labels belongs to the recording of its name whose path is most like its own."""
        recordings: dict[str, list[str]] = defaultdict(list)
        grids = []
        for name in self._names():
            stem, suffix = os.path.splitext(name.rpartition("/")[2])
            if suffix.lower() in AUDIO_SUFFIXES:
                recordings[stem].append(name)
            elif suffix.lower() in GRID_SUFFIXES:
                grids.append((stem, name))
        labels: dict[str, list[str]] = {name: [] for names in recordings.values() for name in names}
        by_ending = {stem: _by_ending(names) for stem, names in recordings.items()}
        owners = [(_owner(name, by_ending.get(stem, {})), name) for stem, name in grids]
        for owner, name in owners:
            if owner:
                labels[owner].append(name)
        self.labels = dict(sorted(labels.items(), key=lambda item: item[0].casefold()))
        self.owners = {name: owner for owner, name in owners}
        self.labels_without_sound = sum(not owner for owner, _ in owners)

    def _names(self) -> list[str]:
        """Hidden files are passed over, and so are links to folders and links that lead outside."""
        names, waiting = list[str](), [""]
        while waiting and len(names) < _MOST_FILES:
            prefix = waiting.pop()
            try:
                entries = list(os.scandir(self.root / prefix))
            except OSError:
                continue
            for entry in entries:
                if entry.name.startswith("."):
                    continue
                if entry.is_dir(follow_symlinks=False):
                    waiting.append(f"{prefix}{entry.name}/")
                elif not entry.is_symlink() or Path(os.path.realpath(entry)).is_relative_to(self.root):
                    names.append(prefix + entry.name)
        self.is_cut_short = bool(waiting)
        return names


_Folders = tuple[str, ...]


def _by_ending(names: list[str]) -> dict[_Folders, list[str]]:
    """`a/b/x.wav` is listed under (a, b), (b) and ()."""
    found = defaultdict(list)
    for name in sorted(names, key=lambda name: (not name.lower().endswith(".wav"), name)):
        folders = tuple(name.split("/")[:-1])
        for first in range(len(folders) + 1):
            found[folders[first:]].append(name)
    return found


def _owner(labels: str, by_ending: dict[_Folders, list[str]]) -> str | None:
    """None if two recordings in different folders have an equal claim."""
    folders = labels.split("/")[:-1]

    def nearness(name: str) -> tuple[bool, int]:
        theirs = name.split("/")[:-1]
        return theirs == folders, len(os.path.commonprefix([theirs, folders]))

    endings = (tuple(folders[first:]) for first in range(len(folders) + 1))
    candidates = next((by_ending[ending] for ending in endings if ending in by_ending), [])
    best = max(map(nearness, candidates), default=None)
    nearest = [name for name in candidates if nearness(name) == best]
    return nearest[0] if len({name.rpartition("/")[0] for name in nearest}) == 1 else None
