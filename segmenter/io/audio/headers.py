"""What libsndfile passes over in silence: truncation, and wrong lengths in WAV headers."""

import re
import struct
from pathlib import Path
from typing import BinaryIO

from segmenter.errors import SegmenterError
from segmenter.io.audio.blocks import Spliced, truncated

_UNKNOWN_LENGTH = 0x7FFF0000  # recorders that stream write this or more, or zero


def repaired(path: Path, file: BinaryIO, head: bytes, size: int) -> Spliced | None:
    """The file with a right header, if its own is wrong. One that cannot be read whole is refused."""
    if head.startswith(b"ajkg") or (head.startswith(b"NIST_1A") and b"shorten" in head):
        raise SegmenterError(f"{path}: shorten-compressed audio; convert it first, with sph2pipe or ffmpeg")
    if head[:4] == b"RIFF" and head[8:12] == b"WAVE":
        if wrong := _wrong_wav_length(path, file, head, size):
            offset, length = wrong
            patch = struct.pack("<I", min(length, 0xFFFFFFFF))
            return Spliced(file, [range(offset), patch, range(offset + len(patch), size)])
    elif _promised_size(head) > size + 1:
        raise truncated(path)
    return None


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
        fields = dict(re.findall(rb"(\w+) -i (\d{1,20})", head))
        samples = int(fields.get(b"sample_count", 0)) * int(fields.get(b"channel_count", 1))
        return 1024 + samples * int(fields.get(b"sample_n_bytes", 1))
    return 0
