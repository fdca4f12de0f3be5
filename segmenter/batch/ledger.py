"""Which outputs are ours, unedited and current.

`.segmenter/NAME.json`, beside an output, maps the digests of what we wrote there to what each was
made from. It is written before the output and keeps the entry of the file being replaced, so a run
that is killed between the two leaves nothing unexplained.
"""

import hashlib
import json
from collections.abc import Iterable
from functools import lru_cache
from pathlib import Path
from typing import Any

from segmenter.errors import SegmenterError
from segmenter.io.files import file_stamp, naming, write_bytes

FOLDER = ".segmenter"
_VERSION = 1

Record = dict[str, Any]


def file_digest(path: Path) -> str:
    with naming(path), path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def shared_file_digest(path: Path) -> str:
    """For a model or dictionary, which every item would otherwise read again."""
    return _cached_digest(path, file_stamp(path))


@lru_cache(maxsize=8)
def _cached_digest(path: Path, _stamp: object) -> str:
    return file_digest(path)


def digest(parts: Iterable[bytes]) -> str:
    running = hashlib.sha256()
    for part in parts:
        running.update(part)
    return running.hexdigest()


def _ledger(output: Path) -> Path:
    return output.parent / FOLDER / f"{output.name}.json"


def _entries(output: Path) -> dict[str, Record]:
    try:
        ledger = json.loads(_ledger(output).read_bytes())
        return (
            {key: dict(record) for key, record in ledger["outputs"].items()}
            if ledger["version"] == _VERSION
            else {}
        )
    except (OSError, ValueError, LookupError, TypeError, AttributeError):
        return {}  # the output then counts as the user's, and is safe


def record_of(output: Path) -> Record | None:
    """What we noted about this very content, or None if it is not ours as it stands."""
    return _entries(output).get(file_digest(output)) if output.is_file() else None


def why_protected(output: Path) -> str | None:
    record = record_of(output)
    if not output.exists() or (record is not None and not record.get("in_place")):
        return None
    cause = "was edited after it was written" if _entries(output) else "was not written by segmenter"
    cause = "holds your own labels" if record else cause
    return f"{output} {cause}; use --overwrite to replace it"


def note(output: Path, content_digest: str, record: Record) -> None:
    entries = _entries(output)
    present = file_digest(output) if entries and output.is_file() else None
    kept = {key: old for key, old in entries.items() if key == present}
    try:
        text = json.dumps({"version": _VERSION, "outputs": kept | {content_digest: record}})
        write_bytes(_ledger(output), text.encode())
    except SegmenterError as error:
        raise SegmenterError(f"{output}: cannot be written ({error})") from error
