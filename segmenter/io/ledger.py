"""Which outputs are ours, unedited and current.

`.segmenter/NAME.json`, beside an output, maps the digests of what we wrote there to what each was
made from. It is written before the output and keeps the entry of the file being replaced, so a run
that is killed between the two leaves nothing unexplained.
"""

import hashlib
import json
import time
from collections.abc import Iterable
from functools import lru_cache
from itertools import count
from pathlib import Path
from typing import Any, NamedTuple

from segmenter.errors import SegmenterError
from segmenter.io.files import file_stamp, naming, read_bytes, write_bytes

FOLDER = ".segmenter"
_VERSION = 1
_BYTES_AT_ONCE = 1 << 16

Record = dict[str, Any]


def file_digest(path: Path) -> str:
    with naming(path), path.open("rb") as file:
        # `hashlib.file_digest` would clear a buffer that is larger than a short recording.
        return digest(iter(lambda: file.read(_BYTES_AT_ONCE), b""))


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


def options_of(output: Path) -> Record:
    """Those with which we last wrote it, even if it has been edited since."""
    options = next(reversed(_entries(output).values()), {}).get("options")
    return options if isinstance(options, dict) else {}


class Standing(NamedTuple):
    """An output at one moment. `record` is what we noted about this very content, if it is ours."""

    output: Path
    content: str | None
    record: Record | None
    was_ours: bool

    @property
    def protection(self) -> str | None:
        """Why it must not be replaced unasked."""
        if (self.record is not None and not self.record.get("in_place")) or not self.output.exists():
            return None
        cause = "was edited after it was written" if self.was_ours else "was not written by segmenter"
        cause = "holds your own labels" if self.record else cause
        return f"{self.output} {cause}; use --overwrite to replace it"


def look_at(output: Path) -> Standing:
    entries = _entries(output) if output.is_file() else {}
    content = file_digest(output) if entries else None
    return Standing(output, content, entries.get(content or ""), bool(entries))


def keep_copy(old: Standing) -> Path | None:
    """Call it before a file is replaced. If the file holds anything that we did not make, it is copied."""
    if not (old.protection and old.output.is_file()):
        return None
    stem = f"{old.output.stem} {time.strftime('%Y-%m-%d %H.%M.%S')}"
    names = (f"{stem}{f' ({number})' if number > 1 else ''}{old.output.suffix}" for number in count(1))
    copy = next(path for name in names if not (path := old.output.parent / FOLDER / "kept" / name).exists())
    write_bytes(copy, read_bytes(old.output))
    return copy


def where_kept(output: Path, copy: Path) -> str:
    return f"{output} was replaced; the earlier file is kept as {copy}"


def note(old: Standing, content_digest: str, record: Record) -> None:
    kept = {} if old.record is None else {old.content: old.record}
    try:
        text = json.dumps({"version": _VERSION, "outputs": kept | {content_digest: record}})
        write_bytes(_ledger(old.output), text.encode())
    except SegmenterError as error:
        raise SegmenterError(f"{old.output}: cannot be written ({error})") from error
