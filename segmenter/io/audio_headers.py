"""What libsndfile passes over in silence: truncation, and wrong lengths in WAV headers."""

import io
import re
import struct
from pathlib import Path
from typing import Any, BinaryIO

from segmenter.errors import SegmenterError

_UNKNOWN_LENGTH = 0x7FFF0000  # recorders that stream write this or more, or zero
_OGG_LARGEST_PAGE = 65_307
_OGG_LAST_PAGE_FLAG = 4


class PatchedFile(io.FileIO):
    """A file that reads as if four of its bytes held another length."""

    def __init__(self, path: Path, offset: int, length: int) -> None:
        super().__init__(path)
        self._offset = offset
        self._patch = struct.pack("<I", min(length, 0xFFFFFFFF))

    def readinto(self, buffer: Any) -> int:
        start = self.tell()
        count = super().readinto(buffer) or 0
        for index, byte in enumerate(self._patch, self._offset - start):
            if 0 <= index < count:
                memoryview(buffer)[index] = byte
        return count


def open_checked(path: Path) -> BinaryIO:
    """Open an audio file, refusing one whose header shows that it cannot be read whole."""
    size = path.stat().st_size
    if size == 0:
        raise SegmenterError(f"{path}: the file is empty")
    with path.open("rb") as file:
        head = file.read(1024)
        if head.startswith(b"ajkg") or (head.startswith(b"NIST_1A") and b"shorten" in head):
            raise SegmenterError(
                f"{path}: shorten-compressed audio; convert it first, with sph2pipe or ffmpeg"
            )
        if head[:4] == b"RIFF" and head[8:12] == b"WAVE":
            if wrong := _wrong_wav_length(path, file, head, size):
                return PatchedFile(path, *wrong)
        elif _promised_size(head) > size + 1 or (head[:4] == b"OggS" and _ogg_is_cut(file, size)):
            raise truncated(path)
    return path.open("rb")


def truncated(path: Path) -> SegmenterError:
    return SegmenterError(f"{path}: truncated: the file ends before its audio does")


def _wrong_wav_length(path: Path, file: BinaryIO, head: bytes, size: int) -> tuple[int, int] | None:
    """Where the data chunk's length stands and what it should be, if it is wrong."""
    position = 12
    while True:
        file.seek(position)
        chunk = file.read(8)
        if len(chunk) < 8:
            raise truncated(path)
        length = int.from_bytes(chunk[4:], "little")
        position += 8
        if chunk[:4] == b"data":
            break
        position += length + length % 2
    present = size - position
    if length > present:
        # Two lengths that agree were right when they were written.
        riff_end = int.from_bytes(head[4:8], "little") + 8
        if length < _UNKNOWN_LENGTH and position + length <= riff_end < _UNKNOWN_LENGTH:
            raise truncated(path)
        return position - 4, present
    file.seek(position + length)
    after = file.read(9)
    if len(after) < 9 or _starts_chunk(after, present - length):
        return None
    return position - 4, present


def _starts_chunk(data: bytes, room: int) -> bool:
    return data.startswith((b"ID3", b"TAG")) or any(
        re.fullmatch(rb"[\w ]{4}", data[pad : pad + 4])
        and int.from_bytes(data[pad + 4 : pad + 8], "little") <= room
        for pad in (0, 1)
    )


def _promised_size(head: bytes) -> int:
    if head[:4] == b"FORM":
        promised = int.from_bytes(head[4:8], "big") + 8
        return promised if promised < 0x7F000000 else 0
    if head[:4] == b"RF64":
        return int.from_bytes(head[28:36], "little")
    if head.startswith(b"NIST_1A"):
        fields = dict(re.findall(rb"(\w+) -i (\d+)", head))
        samples = int(fields.get(b"sample_count", 0)) * int(fields.get(b"channel_count", 1))
        return 1024 + samples * int(fields.get(b"sample_n_bytes", 1))
    return 0


def _ogg_is_cut(file: BinaryIO, size: int) -> bool:
    file.seek(max(0, size - _OGG_LARGEST_PAGE))
    tail = file.read()
    page = tail[tail.rfind(b"OggS\0") :]
    if len(page) < 27 or not page[5] & _OGG_LAST_PAGE_FLAG:
        return True
    return len(page) < 27 + page[26] + sum(page[27 : 27 + page[26]])


def states_length(path: Path, file_format: str) -> bool:
    """Whether the frame count is the file's own word, not an estimate from the bit rate."""
    if file_format != "MP3":
        return True
    with path.open("rb") as file:
        return re.search(rb"Xing|Info", file.read(4096)) is not None
