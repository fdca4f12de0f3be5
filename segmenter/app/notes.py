"""What the app keeps about a recording besides its labels, in `.segmenter/NAME.app.json` beside it."""

import json
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any

from segmenter.errors import SegmenterError
from segmenter.io import ledger
from segmenter.io.files import read_bytes, write_bytes

_KIND, _VERSION = "segmenter-app-notes", 1


@dataclass
class Notes:
    is_checked: bool = False
    labels: str | None = None  # the file that the user chose, of several
    settings: dict[str, Any] = field(default_factory=dict)  # as last chosen in the page
    spot_check: dict[str, Any] | None = None


def notes_path(recording: Path) -> Path:
    return recording.parent / ledger.FOLDER / f"{recording.name}.app.json"


def read_notes(path: Path) -> Notes:
    if not path.exists():
        return Notes()
    try:
        content = json.loads(read_bytes(path))
        if (content["kind"], content["version"]) != (_KIND, _VERSION):
            raise SegmenterError(f"{path}: written by a later release of segmenter; upgrade to read it")
        return Notes(**content["notes"])
    except (ValueError, LookupError, TypeError) as error:
        raise SegmenterError(f"{path}: damaged; remove it, which loses no labels") from error


def write_notes(path: Path, notes: Notes) -> None:
    write_bytes(path, json.dumps({"kind": _KIND, "version": _VERSION, "notes": asdict(notes)}).encode())
