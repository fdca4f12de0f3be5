"""Files that are dropped on the page. They go straight to disk, and are whole or absent."""

import re
from collections.abc import AsyncIterator
from pathlib import Path

from starlette.concurrency import run_in_threadpool

from segmenter.app.folder import Folder
from segmenter.errors import SegmenterError
from segmenter.io import ledger
from segmenter.io.audio.recording import AUDIO_SUFFIXES
from segmenter.io.files import read_bytes, replacing, write_bytes
from segmenter.io.transcripts.finding import TRANSCRIPT_SUFFIXES

MOST_BYTES = {"recording": 8 << 30, "text": 256 << 20}  # ten hours of 48 kHz stereo, and their TextGrid
_TEXT_SUFFIXES = frozenset({".rttm", ".prf", *(suffix.lower() for suffix in TRANSCRIPT_SUFFIXES)})
_NOT_IN_A_NAME = re.compile(r"[\x00-\x1f\\]")


class ExistsError(SegmenterError):
    """It is replaced only if the user says so."""


class TooLargeError(SegmenterError):
    """It is over the limit for uploads."""


async def receive(
    folder: Folder, name: str, parts: AsyncIterator[bytes], announced: float, may_replace: bool
) -> str:
    """Returns where the earlier file is kept, if there was one. A recording is never replaced."""
    path = folder.path_of(name)
    is_recording = path.suffix.lower() in AUDIO_SUFFIXES
    if _NOT_IN_A_NAME.search(name) or not (is_recording or path.suffix.lower() in _TEXT_SUFFIXES):
        raise SegmenterError(f"{name}: neither a recording nor a transcript in a format that can be read")
    folder.check_neighbours(path)
    most = MOST_BYTES["recording" if is_recording else "text"]

    def check(size: float) -> None:
        if size > most:
            raise TooLargeError(
                f"{name}: larger than the limit of {most >> 20:,} MB; copy it into the folder"
            )
        if path.exists() and is_recording:
            raise SegmenterError(f"{name}: the folder has a recording of this name already")
        if path.exists() and not may_replace:
            raise ExistsError(f"{name} is in the folder already")

    check(announced)
    with replacing(path) as file:
        async for part in parts:
            await run_in_threadpool(file.write, part)
            check(file.tell())
        copy = ledger.keep_copy(ledger.look_at(path))
    return f"The earlier {path.name} is kept as {folder.name_of(copy)}." if copy else ""


def add_example(folder: Folder) -> str:
    """The wheel has its own copy; a checkout has the one in `examples`."""
    here = Path(__file__).parent
    source = next(place for place in (here / "example", here.parents[1] / "examples") if place.is_dir())
    for name in ("example.wav", "example.txt"):
        if not (target := folder.path_of(name)).exists():
            write_bytes(target, read_bytes(source / name))
    return "example.wav"
