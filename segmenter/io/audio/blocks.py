"""Blocks of samples, and reading them with libsndfile."""

import io
import os
from bisect import bisect_right
from collections.abc import Generator, Sequence
from itertools import accumulate
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np
import soundfile

from segmenter.errors import SegmenterError

BLOCK_VALUES = 1 << 18
_UNKNOWN_FRAMES = 1 << 62

RawBlocks = Generator[tuple[np.ndarray, int], None, None]  # (samples, channels), and their rate


def as_float(samples: np.ndarray) -> np.ndarray:
    if samples.dtype.kind == "f" or samples.dtype.itemsize > 2:
        return samples.astype(np.float32, copy=False)  # wide integers have no usual full scale
    scaled = samples.astype(np.float32)
    scaled *= 0.5 ** (8 * samples.dtype.itemsize - 1)
    return scaled - 1 if samples.dtype.kind == "u" else scaled


def truncated(path: Path) -> SegmenterError:
    return SegmenterError(f"{path}: truncated: the file ends before its audio does")


class Spliced(io.RawIOBase):
    """Reads as a file made of new bytes and of stretches of `file`."""

    def __init__(self, file: BinaryIO, parts: Sequence[bytes | range]) -> None:
        self._file, self._parts, self._position = file, parts, 0
        self._starts = [0, *accumulate(map(len, parts))]

    def readable(self) -> bool:
        return True

    def seekable(self) -> bool:
        return True

    def seek(self, offset: int, whence: int = os.SEEK_SET) -> int:
        self._position = max(0, offset + (0, self._position, self._starts[-1])[whence])
        return self._position

    def readinto(self, buffer: Any) -> int:
        view, filled = memoryview(buffer).cast("B"), 0
        while filled < len(view) and self._position < self._starts[-1]:
            number = bisect_right(self._starts, self._position) - 1
            skipped = self._position - self._starts[number]
            part = self._parts[number][skipped : skipped + len(view) - filled]
            if isinstance(part, range):
                self._file.seek(part.start)
                part = self._file.read(len(part))
            if not part:
                break
            view[filled : filled + len(part)] = part
            filled, self._position = filled + len(part), self._position + len(part)
        return filled


class UnknownFormatError(SegmenterError):
    """libsndfile cannot open it."""


def open_sound(path: Path, source: Spliced | None = None) -> soundfile.SoundFile:
    # A name is read in C: quicker, and Ctrl-C is not lost inside a callback.
    name = str(path) if os.name == "nt" else os.fsencode(path)
    try:
        return soundfile.SoundFile(name if source is None else source)
    except (soundfile.LibsndfileError, TypeError) as error:
        reason = getattr(error, "error_string", "no header").rstrip(".")
        raise UnknownFormatError(f"{path}: not audio in a known format ({reason})") from error


def sound_blocks(path: Path, sound: soundfile.SoundFile) -> RawBlocks:
    frames, kind = 0, "int16" if sound.subtype == "PCM_16" else "float32"  # libsndfile converts slowly
    # soundfile seeks after every read, which restarts an MP3 decoder and fails in a FLAC of unknown length.
    sound.seekable = lambda: False
    with sound:
        try:
            while len(block := sound.read(BLOCK_VALUES // sound.channels, kind, always_2d=True)):
                frames += len(block)
                yield as_float(block), sound.samplerate
        except soundfile.LibsndfileError as error:
            raise SegmenterError(f"{path}: truncated or damaged ({error.error_string})") from error
        if sound.samplerate / 10 < sound.frames - frames < _UNKNOWN_FRAMES:
            raise truncated(path)
