"""Ogg files, which may be several streams one after another; libsndfile reads only the first."""

from pathlib import Path
from typing import BinaryIO

from segmenter.errors import SegmenterError
from segmenter.io.audio.blocks import truncated

_PAGE_HEAD = 27
_OPENS_STREAM, _ENDS_STREAM = 2, 4
_LONGEST_TAG = 4096  # some programs append one


def ogg_links(path: Path, file: BinaryIO, size: int) -> list[range]:
    """The bytes of each stream, or of each group of streams that play together."""
    starts, position, flags = [], 0, 0
    while position < size:
        file.seek(position)
        head = file.read(_PAGE_HEAD + 255)
        if not head.startswith(b"OggS") and flags & _ENDS_STREAM and size - position < _LONGEST_TAG:
            break
        if len(head) < _PAGE_HEAD:
            raise truncated(path)
        if not head.startswith(b"OggS"):
            raise SegmenterError(f"{path}: damaged: no Ogg page at byte {position}")
        if not position or (head[5] & _OPENS_STREAM and not flags & _OPENS_STREAM):
            starts.append(position)
        flags = head[5]
        position += _PAGE_HEAD + head[26] + sum(head[_PAGE_HEAD : _PAGE_HEAD + head[26]])
    if position > size or not flags & _ENDS_STREAM:
        raise truncated(path)
    return list(map(range, starts, [*starts[1:], position]))
