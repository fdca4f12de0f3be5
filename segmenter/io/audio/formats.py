"""Choosing the reader for an audio file, by its first bytes."""

from pathlib import Path
from typing import BinaryIO

from segmenter.errors import SegmenterError
from segmenter.io.audio.blocks import RawBlocks, Spliced, UnknownFormatError, open_sound, sound_blocks
from segmenter.io.audio.containers import container_blocks
from segmenter.io.audio.headers import repaired
from segmenter.io.audio.mp3 import mp3_blocks
from segmenter.io.audio.ogg import ogg_links

CONTAINER_SUFFIXES = frozenset(
    ".m4a .aac .mp4 .mov .mkv .webm .avi .wma .m4v .3gp .mpg .alac .mka .ogv "
    ".mts .m2ts .ts .flv .wmv .mpeg".split()
)
_SOUND_MARKS = (b"RIFF", b"RF64", b"riff", b"FORM", b"fLaC", b"NIST", b".snd", b"caff")


def file_blocks(path: Path, notes: list[str]) -> RawBlocks:
    """What the user should know of the file is added to `notes`."""
    if not (size := path.stat().st_size):
        raise SegmenterError(f"{path}: the file is empty")
    with path.open("rb") as file:
        head = file.read(1024)
        may_be_mp3 = head.startswith((b"ID3", b"\xff")) or path.suffix.lower() == ".mp3"
        if head[4:8] == b"ftyp" or path.suffix.lower() in CONTAINER_SUFFIXES:
            yield from container_blocks(path, file, notes)
        elif head.startswith(b"OggS"):
            for link in ogg_links(path, file, size):
                part = Spliced(file, [link])
                yield from _by_either(path, part if len(link) < size else None, part, notes)
        elif may_be_mp3 and not head.startswith(_SOUND_MARKS) and (blocks := mp3_blocks(path, file)):
            yield from blocks
        else:
            is_media = head.startswith((b"caff", b"\x1a\x45\xdf\xa3"))
            yield from _by_either(path, repaired(path, file, head, size), file if is_media else None, notes)


def _by_either(
    path: Path, source: Spliced | None, otherwise: BinaryIO | Spliced | None, notes: list[str]
) -> RawBlocks:
    """libsndfile reads `source`, or the path. If it does not know the codec, PyAV reads `otherwise`."""
    try:
        sound = open_sound(path, source)
    except UnknownFormatError:
        if otherwise is None:
            raise
        return container_blocks(path, otherwise, notes)
    return sound_blocks(path, sound)
